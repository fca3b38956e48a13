// SPDX-License-Identifier: GPL-2.0-only
#include "report/compile_report.hpp"

#include "base/strings.hpp"
#include "check/check.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {

Diagnostics compile_notes(const compiler::Compiled& compiled) {
    // An assumption shows in the first rounds, so there is no need to find the whole cycle.
    constexpr std::size_t budget = 100'000;
    Diagnostics notes = compiled.notes;
    // Some instructions run only for some values of D.
    for (const std::uint8_t d : {std::uint8_t{0}, std::uint8_t{255}}) {
        const Scenario scenario{
            {compiled.image, {}, compiled.image.words.size()}, d, {{}, std::nullopt, true}};
        for (const Diagnostic& finding : check(scenario, compiled.board, budget).findings)
            if (finding.code == Diag::relies_on_assumption &&
                std::ranges::count(notes, finding.message, &Diagnostic::message) == 0)
                notes.push_back(finding);
    }
    return notes;
}

std::string compile_report_text(const compiler::Compiled& compiled) {
    const auto at = [](std::size_t line) {
        return line == 0 ? "" : fmt::format(", at line {}", line);
    };
    const auto& accuracy = compiled.accuracy;
    std::string text;
    for (const Engine engine : compiled.image.engines())
        text += fmt::format("engine{}   {}, LEDs {}\n", engine.number(),
                            counted(compiled.code_words[engine], "word"),
                            compiled.board.describe(compiled.leds[engine]));
    return text + fmt::format("memory    {} of {} words\ntime      worst error {}{}\n"
                              "level     worst error {} in a fade{}\n",
                              compiled.words_used(), compiled.image.chip->memory_words,
                              format_duration(accuracy.worst_time), at(accuracy.worst_time_line),
                              accuracy.worst_level, at(accuracy.worst_level_line));
}

Json compile_report_json(const compiler::Compiled& compiled) {
    Json engines = Json::array();
    for (const Engine engine : compiled.image.engines())
        engines.push_back(Json::object({{"engine", engine.number()},
                                        {"words", compiled.code_words[engine]},
                                        {"leds", compiled.leds[engine].digits()}}));
    const std::chrono::duration<double, std::milli> worst_time = compiled.accuracy.worst_time;
    return Json::object({{"chip", compiled.image.chip->name},
                         {"engines", engines},
                         {"words_used", compiled.words_used()},
                         {"words_total", compiled.image.chip->memory_words},
                         {"worst_time_error_ms", worst_time.count()},
                         {"worst_level_error", compiled.accuracy.worst_level}});
}

} // namespace lp55
