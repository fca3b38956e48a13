// SPDX-License-Identifier: GPL-2.0-only
#include "report/pattern_report.hpp"

#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "report/check_report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::mce {
namespace {

using namespace std::chrono_literals;

std::string_view screen_on_in_words(int screen_on) {
    constexpr auto meanings = std::to_array<std::string_view>({
        "only while the display is off",
        "also while the display is on",
        "while the display is off, also in the acting-dead state",
        "also while the display is on, and in the acting-dead state",
        "while the display is off, or in the acting-dead state",
        "always, even with the LED switched off",
    });
    const auto index = static_cast<std::size_t>(screen_on);
    return index < meanings.size() ? meanings[index] : "out of range";
}

std::string timeout_in_words(const Pattern& pattern) {
    return pattern.timeout == 0s ? "none" : fmt::format("{} s", pattern.timeout.count());
}

std::string blink_in_words(const Blink& blink) {
    if (blink.on == 0ms)
        return "dark";
    if (blink.off == 0ms)
        return fmt::format("steady, at level {} of 15", blink.level);
    return fmt::format("{} ms on and {} ms off, at level {} of 15", blink.on.count(),
                       blink.off.count(), blink.level);
}

std::vector<std::string> remarks(const Definition& definition) {
    std::vector<std::string> all;
    if (!definition.pattern)
        all.push_back("malformed: " + printable(definition.findings.front().message));
    else if (!definition.pattern->extension.empty())
        all.emplace_back("extended");
    if (!definition.is_listed)
        all.emplace_back("not listed");
    return all;
}

std::string disassembly(const Pattern& pattern, const Assignment& assignment) {
    return disassemble({pattern.name, pattern.programs.chip, assignment.program.words, {}, {}});
}

Json definition_json(const Definition& definition) {
    Json json = Json::object({{"name", definition.entry.key},
                              {"file", definition.entry.source->name()},
                              {"line", definition.entry.line},
                              {"value", definition.entry.value},
                              {"listed", definition.is_listed},
                              {"valid", definition.pattern.has_value()},
                              {"findings", to_json(definition.findings)}});
    if (!definition.pattern)
        return json;
    const Pattern& pattern = *definition.pattern;
    json.add({{"priority", pattern.priority},
              {"screen_on", pattern.screen_on},
              {"timeout_s", pattern.timeout.count()},
              {"extended", !pattern.extension.empty()}});
    if (const auto& blink = pattern.blink)
        json.add({{"blink", Json::object({{"on_ms", blink->on.count()},
                                          {"off_ms", blink->off.count()},
                                          {"level", blink->level}})}});
    return json;
}

std::string light_in_words(const Pattern& pattern, SimulationBudget& budget) {
    if (pattern.blink)
        return blink_in_words(*pattern.blink);
    const auto result = budget.check(pattern);
    return result ? pattern.section->board().describe(result->lit) : "not run";
}

std::size_t count_errors(const ConfigReport& report) {
    return static_cast<std::size_t>(
        std::ranges::count(report.findings, Severity::error, &Diagnostic::severity));
}

} // namespace

std::string caption(const Definition& definition) {
    auto parts = remarks(definition);
    if (const auto& pattern = definition.pattern)
        parts.insert(parts.begin(),
                     fmt::format("priority {}, ScreenOn {}, timeout {}", pattern->priority,
                                 pattern->screen_on, timeout_in_words(*pattern)));
    return join(parts, ", ");
}

std::string pattern_list_text(const PatternSet& set, SimulationBudget& budget) {
    const auto heading = fmt::format("[{}]", set.section->name);
    constexpr std::size_t widest = 48;
    std::size_t width = heading.size();
    for (const auto& definition : set.definitions)
        width = std::max(width, std::min(definition.entry.key.size(), widest));
    std::string text = fmt::format("{:<{}}  priority  ScreenOn  timeout  light\n", heading, width);
    for (const auto& definition : set.definitions) {
        text += fmt::format("{:<{}}", printable(definition.entry.key), width);
        if (const auto& pattern = definition.pattern)
            text += fmt::format("  {:>8}  {:>8}  {:>7}  {}", pattern->priority, pattern->screen_on,
                                timeout_in_words(*pattern), light_in_words(*pattern, budget));
        const auto said = remarks(definition);
        text += said.empty() ? "\n" : "  (" + join(said, ", ") + ")\n";
    }
    for (const auto& rule : set.rules)
        text +=
            printable(fmt::format("rule: {} = {}", rule.result, join(rule.needed, " + "))) + "\n";
    return text;
}

void write_pattern_list_json(const PatternSet& set, const Diagnostics& diagnostics,
                             ByteSink& output) {
    const auto rule_json = [](const CombinationRule& rule) {
        return Json::object({{"result", rule.result}, {"needed", Json::array(rule.needed)}});
    };
    const std::string rest = Json::object({{"section", set.section->name},
                                           {"patterns", Json::array()},
                                           {"rules", Json::array(set.rules, rule_json)},
                                           {"diagnostics", to_json(diagnostics)}})
                                 .text();
    const std::size_t gap = rest.find("[]") + 1;
    output.write(rest.substr(0, gap));
    for (const auto& definition : set.definitions) {
        const std::string pattern = definition_json(definition).text();
        for (const auto line : split(trim(pattern), '\n')) {
            output.write("\n    ");
            output.write(line);
        }
        output.write(&definition != &set.definitions.back() ? "," : "\n  ");
    }
    output.write(rest.substr(gap));
}

PatternDetails::PatternDetails(const PatternSet& set, const std::string& name)
    : pattern(set.find(name)),
      definition(*std::ranges::find(set.definitions, name,
                                    [](const Definition& each) { return each.entry.key; })) {
    if (!pattern.blink)
        checked = check_programs(pattern);
}

std::string pattern_text(const PatternDetails& details, std::string_view pin_remark) {
    const auto& [pattern, definition, checked] = details;
    std::string text = fmt::format(
        "pattern   {}{}\nplace     {}:{}, in [{}] ({})\npriority  {} (the lowest number shows)\n"
        "ScreenOn  {} ({})\ntimeout   {}\n",
        printable(pattern.name), definition.is_listed ? "" : ", which is not listed",
        printable(definition.entry.source->name()), definition.entry.line, pattern.section->name,
        pattern.section->phone, pattern.priority, pattern.screen_on,
        screen_on_in_words(pattern.screen_on), timeout_in_words(pattern));
    if (!pattern.extension.empty())
        text += fmt::format("extended  {}; only lp55d plays it\n", pattern.extension);
    if (!checked)
        return text + "light     " + blink_in_words(pattern.blink.value()) + "\n";

    const Board board = pattern.section->board();
    text += summary_text({lay_out(pattern.programs), 0, {}}, board, *checked, pin_remark);
    for (const auto& assignment : pattern.programs.assignments)
        text += fmt::format("\n; engine{}{}\n{}", assignment.engine.number(),
                            assignment.leds ? ", LEDs " + board.describe(*assignment.leds) : "",
                            disassembly(pattern, assignment));
    return text;
}

Json pattern_json(const PatternDetails& details) {
    const Pattern& pattern = details.pattern;
    Json json = definition_json(details.definition).add({{"section", pattern.section->name}});
    if (!details.checked)
        return json;
    const auto program_json = [&](const Assignment& assignment) {
        return Json::object({{"engine", assignment.engine.number()},
                             {"words", assignment.program.words.size()},
                             {"disassembly", disassembly(pattern, assignment)}});
    };
    return json.add(
        {{"summary", summary_json({lay_out(pattern.programs), 0, {}}, *details.checked)},
         {"programs", Json::array(pattern.programs.assignments, program_json)}});
}

std::string config_report_text(const Config& config, const ConfigReport& report) {
    const std::size_t errors = count_errors(report);
    return fmt::format("{} in {}: {}, {}\n", counted(report.patterns, "pattern"),
                       counted(config.files.size(), "file"), counted(errors, "error"),
                       counted(report.findings.size() - errors, "warning"));
}

Json config_report_json(const Config& config, const ConfigReport& report) {
    return Json::object(
        {{"ok", count_errors(report) == 0},
         {"files",
          Json::array(config.files, [](const KeyFile& file) { return file.source->name(); })},
         {"patterns", report.patterns},
         {"findings", to_json(report.findings)}});
}

} // namespace lp55::mce
