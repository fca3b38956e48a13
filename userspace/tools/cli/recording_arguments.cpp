// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/recording_arguments.hpp"

#include "assembler/resemblance.hpp"
#include "base/strings.hpp"
#include "board/named_chip.hpp"
#include "mce/lone_pattern.hpp"
#include "recording/csv.hpp"
#include "recording/period.hpp"
#include "recording/record.hpp"
#include "tools/cli/idle_options.hpp"
#include "tools/cli/program_arguments.hpp"

#include <algorithm>

namespace lp55::cli {
namespace {

/// --chip is for the output, and so may --name be.
Arguments for_input(const Arguments& arguments, bool names_output) {
    auto items = arguments.items();
    std::erase_if(items, [&](const Arguments::Item& item) {
        return item.option == "chip" || (names_output && item.option == "name");
    });
    return Arguments(std::move(items));
}

std::vector<recording::Time> to_periods(std::string_view text) {
    std::vector<recording::Time> periods;
    for (const auto field : split(text, ','))
        periods.emplace_back(to_duration(trim(field), "--period"));
    return periods;
}

} // namespace

bool names_engines(const Arguments& arguments) {
    const auto operands = arguments.operands();
    return operands.size() > 1 && parse_engine_word(operands.front());
}

CompilerInput::CompilerInput(const Arguments& arguments, bool names_output)
    : arguments_(for_input(arguments, names_output)) {
    if (!names_engines(arguments)) {
        const Source& source = lone_file_.emplace(Source::read(arguments.operands().at(0)));
        is_csv_ = !arguments.has("from") && recording::is_csv(source);
        if (!is_csv_ && !is_program(source))
            language_ = std::make_shared<const Source>(source);
    }
    if (!is_csv_)
        warn_of_idle(arguments_, {"period"}, "a CSV recording");
    if (is_csv_ || language_) {
        warn_of_idle(arguments_, {"name"}, "-f mce");
        warn_of_idle(arguments_, {"from-chip", "leds", "starts", "pattern", "section"},
                     "a program that is recorded and recompiled");
    }
}

/// What is not clearly a program is taken for the pattern language, and gets its errors.
bool CompilerInput::is_program(const Source& source) const {
    if (const auto format = arguments_.value("from"))
        return find_format(*format).name != "lp";
    const Format* by_name = format_for_path(source.name());
    if (compiler::is_language(source))
        return by_name != nullptr && by_name->name == "c";
    if (arguments_.has("pattern") || !mce::lone_pattern_lines(source).empty() ||
        (by_name != nullptr && by_name->name != "sysfs"))
        return true;
    // "wait 1s" and "end" are both, and any text might be assembly.
    if (std::ranges::any_of(formats(), [&](const Format& format) {
            return format.name != "src" && format.recognises(source);
        }))
        return !trim(source.text()).empty();
    try {
        compiler::compile(std::make_shared<const Source>(source));
        return false;
    } catch (const SourceError&) {
        return resemblance_to_assembly(source).is_assembly();
    }
}

CompilerInput::Recorded CompilerInput::record(const compiler::Options& options) const {
    if (is_csv_ && lone_file_) {
        auto once = recording::read_csv(*lone_file_);
        const auto periods = arguments_.value("period");
        return {periods ? with_periods(std::move(once), to_periods(*periods), options.tolerance)
                        : once};
    }
    const auto name = arguments_.value("from-chip");
    const Chip* chip = name ? &named_chip(*name) : nullptr;
    ProgramArguments files(arguments_, engine1);
    if (lone_file_)
        files.remember(*lone_file_);
    const Board plain = bare_board(lp5523);
    const BoardContext context{options.board.board != nullptr ? options.board.board : &plain};
    const ProgramSet programs = files.names_pattern()
                                    ? files.read_pattern(chip).programs
                                    : files.read_and_choose_leds(chip, context).programs;
    Diagnostics diagnostics;
    Recorded recorded{recording::record(programs, diagnostics), programs.chip};
    report(diagnostics);
    if (recorded.recording.tracks.empty() && chip == nullptr && !programs.chip->is_basic())
        report(Severity::note, {Diag::maybe_other_chip, "the program may be for another chip",
                                "if so, use --from-chip lp5521 or --from-chip lp5562"});
    return recorded;
}

} // namespace lp55::cli
