// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55sim/setup.hpp"

#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "compiler/parser.hpp"
#include "patterns/pattern.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/program_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace lp55 {
namespace {

/// The first board that a file in the pattern language names.
const Board& board_of(const ProgramSet& programs) {
    std::vector<Origin> origins = programs.image ? programs.image->origins : std::vector<Origin>();
    for (const auto& assignment : programs.assignments)
        origins.insert(origins.end(), assignment.program.origins.begin(),
                       assignment.program.origins.end());
    SharedSource seen;
    for (const auto& [source, text] : origins)
        if (source && std::exchange(seen, source) != source && compiler::is_language(*source))
            if (const Board* board = compiler::board_named_in(*source))
                return *board;
    return find_board("plain");
}

Board read_board(const cli::Arguments& arguments, const ProgramSet& programs,
                 const mce::Section* section) {
    const Chip& chip = *programs.chip;
    const auto name = arguments.value("board");
    if (name && chip.is_basic() && lower_case(*name) != "plain")
        throw UsageError(fmt::format(
            "the board '{}' has nine LEDs, but the {} has one for each engine", *name, chip.title));
    Board board = section != nullptr && !name ? section->board()
                  : chip.is_basic()           ? basic_board(chip)
                  : name                      ? find_board(*name)
                                              : board_of(programs);

    if (const auto text = arguments.value("current")) {
        double milliamps = -1;
        const auto [rest, failure] =
            std::from_chars(text->data(), text->data() + text->size(), milliamps);
        const auto unit = lower_case(trim(rest));
        if (!(milliamps >= 0 && milliamps <= 25.5) || !(unit.empty() || unit == "ma"))
            throw UsageError(fmt::format("--current takes 0 to 25.5 mA; not '{}'", *text));
        for (auto& led : board.leds)
            led.current = {static_cast<std::uint8_t>(std::lround(milliamps * 10))};
    }
    return board;
}

Pulses read_pulses(const cli::Arguments& arguments, const Chip& chip) {
    Pulses pulses;
    for (const auto& list : arguments.values("trig")) {
        for (const auto text : split(list, ',')) {
            const auto time = parse_duration(text);
            if (!time)
                throw UsageError(
                    fmt::format("--trig takes times such as 500ms,2s; not '{}'", text));
            pulses.times.push_back(std::chrono::round<Ticks>(*time));
        }
    }
    std::ranges::sort(pulses.times);
    if (const auto every = arguments.duration("trig-every"))
        pulses.every = std::chrono::round<Ticks>(*every);
    if (pulses.every == Ticks::zero())
        throw UsageError("--trig-every must be at least 0.5ms");
    if (pulses.any() && !chip.has_trigger_pin())
        throw UsageError(fmt::format("the {} has no TRIG pin", chip.title));
    return pulses;
}

/// A program that maps its LED row must have something in it to be seen.
void choose_missing_leds(ProgramSet& programs, const Board& board) {
    for (auto& [engine, program, leds] : programs.assignments) {
        if (leds && programs.chip->is_basic())
            throw UsageError(fmt::format("the {} has no LED mux, so --leds cannot be used",
                                         programs.chip->title));
        if (leds || !program.reads_row || !program.changes_levels)
            continue;
        leds = LedMask(Led::from_index(engine.index()));
        cli::report("lp55sim", Severity::note,
                    fmt::format("engine{} has no --leds, so it is shown on {}", engine.number(),
                                board.describe_outputs(*leds)));
    }
}

std::string base_name(const std::string& path) {
    return path.substr(path.rfind('/') + 1);
}

} // namespace

std::vector<cli::Option> setup_options() {
    return {cli::leds_option,
            cli::starts_option,
            cli::chip_option,
            cli::from_option,
            cli::pattern_option,
            cli::section_option,
            {"board", "BOARD",
             "n900, sparkfun (three RGB LEDs) or plain (D1..D9); by default what the file names, "
             "or else plain"},
            {"current", "MA", "each LED's current at full level (5)"},
            {"variable-d", "N", "the value of variable D (0)"},
            {"trig", "TIMES", "pulse the TRIG pin at these times, such as 500ms,2s"},
            {"trig-every", "TIME", "pulse the TRIG pin at this interval"}};
}

Setup read_setup(const cli::Arguments& arguments) {
    const cli::ProgramArguments files(arguments);
    const auto pattern =
        files.names_pattern() ? std::optional(files.read_pattern(nullptr)) : std::nullopt;
    ProgramSet programs = pattern ? pattern->programs : files.read(nullptr, engine1);
    const Chip& chip = *programs.chip;

    Setup setup;
    setup.board = read_board(arguments, programs, pattern ? pattern->section : nullptr);
    files.choose_leds(programs, setup.board);
    choose_missing_leds(programs, setup.board);

    setup.scenario = {lay_out(programs),
                      static_cast<std::uint8_t>(arguments.number("variable-d", 255).value_or(0)),
                      read_pulses(arguments, chip)};
    std::vector<std::string> names;
    for (const auto& assignment : programs.assignments)
        names.push_back(base_name(assignment.program.name));
    setup.title = pattern          ? pattern->name
                  : programs.image ? base_name(programs.image->name)
                                   : join(names, ", ");
    return setup;
}

} // namespace lp55
