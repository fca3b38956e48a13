// SPDX-License-Identifier: GPL-2.0-only
#include "report/simulation.hpp"

#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "mce/pattern.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

using namespace std::chrono_literals;

constexpr auto preview_formats = std::to_array<PreviewFormat>({
    {".svg", preview::svg, false},
#ifdef LP55_HAS_GIF
    {".gif", preview::gif, true},
#endif
    {".vcd", preview::vcd, false},
    {".csv", preview::csv, false},
});

std::string title_of(const ProgramSet& programs) {
    const auto base_name = [](const std::string& path) { return path.substr(path.rfind('/') + 1); };
    std::vector<std::string> names;
    names.reserve(programs.assignments.size());
    for (const auto& assignment : programs.assignments)
        names.push_back(base_name(assignment.program.name));
    return programs.image ? base_name(programs.image->name) : join(names, ", ");
}

} // namespace

const PreviewFormat& preview_format_for(std::string_view name) {
    std::vector<std::string> extensions;
    for (const auto& format : preview_formats) {
        if (lower_case(name).ends_with(format.extension))
            return format;
        extensions.emplace_back(format.extension);
    }
    throw UsageError(
        {Diag::unknown_format,
         fmt::format("unknown output format for '{}'; the file name must end in one of: {}", name,
                     join(extensions, " "))});
}

Simulation::Simulation(const std::vector<ProgramInput>& inputs, const SimulationOptions& options)
    : options_(options) {
    ReadPrograms read = read_programs(inputs, options.read, engine1);
    diagnostics_ = std::move(read.warnings);
    title_ = title_of(read.programs);
    choose_board(*read.programs.chip, read.named_board);
    choose_leds(read.programs, inputs, board_);
    set_up(read.programs);
}

Simulation::Simulation(const mce::Pattern& pattern, const SimulationOptions& options)
    : options_(options), title_(pattern.name) {
    choose_board(*pattern.programs.chip, pattern.section->board());
    set_up(pattern.programs);
}

void Simulation::choose_board(const Chip& chip, const std::optional<Board>& implied) {
    const Board* given = options_.read.board.board;
    if (given == nullptr && implied)
        given = &*implied;
    const bool fits = given != nullptr && given->fits(chip);
    if (given != nullptr && !fits && given->knows_wiring)
        throw UsageError({Diag::chip_not_on_board,
                          fmt::format("the board '{}' has LEDs on outputs that the {} lacks",
                                      given->name, chip.title)});
    board_ = by_engine(fits ? *given : bare_board(chip), chip);
    board_.dimming = options_.dimming;
    for (auto& led : board_.leds)
        led.current = options_.current.value_or(led.current);
}

void Simulation::set_up(const ProgramSet& given) {
    ProgramSet programs = given;
    const Chip& chip = *programs.chip;
    for (auto& [engine, program, leds] : programs.assignments) {
        if (leds && chip.is_basic())
            throw UsageError(
                {Diag::not_on_this_chip,
                 fmt::format("the {} has no LED mux, so an engine's LEDs cannot be selected",
                             chip.title)});
        if (leds || !program.reads_row || !program.changes_levels)
            continue;
        // A program that maps its LED row must have something in it to be seen.
        leds = LedMask(Led::from_index(engine.index()));
        diagnostics_.emplace_back(
            Severity::note, whole_file(program.name),
            Problem{Diag::no_leds_chosen,
                    fmt::format("no LEDs are selected for engine{}, so it is shown on {}",
                                engine.number(), board_.describe_outputs(*leds))});
    }
    if (options_.pulses.any() && !chip.has_trigger_pin())
        throw UsageError(
            {Diag::not_on_this_chip, fmt::format("the {} has no TRIG pin", chip.title)});
    scenario_ = {lay_out(programs), options_.variable_d, options_.pulses};
}

const CheckResult& Simulation::check() {
    if (!checked_)
        checked_ = lp55::check(scenario_, board_, options_.budget);
    return *checked_;
}

Ticks Simulation::length(bool once) {
    if (options_.length)
        return *options_.length;
    Ticks natural = check().length();
    if (std::ranges::all_of(check().behaviours, [](const Behaviour& each) {
            return each.group.steady_from.has_value();
        }))
        natural = std::max<Ticks>(natural + natural / 8, 1s);
    else if (!once && natural < 3s)
        natural *= 2;
    return std::min<Ticks>(natural, 60s);
}

std::optional<Problem> Simulation::shortfall() {
    if (options_.length || (check().is_proven() && check().length() <= length()))
        return std::nullopt;
    return Problem{Diag::preview_cut_short,
                   fmt::format("the output covers only the first {} of {}{}",
                               format_duration(length()), check().is_proven() ? "" : "more than ",
                               format_duration(check().length()))};
}

Progress Simulation::progress(Ticks length) const {
    return [this, length, limit = StepLimit(length, options_.max_steps)](Ticks now,
                                                                         std::uint64_t steps) {
        limit.check(now, steps);
        if (on_progress)
            on_progress(now, length);
    };
}

void Simulation::check_length() {
    struct Discard final : SampleSink {
        void add(const Sample& /*sample*/) override {}
    } discard;
    StepLimit(length(), options_.max_steps).dry_run([&](const Progress& watch) {
        simulate(scenario_, length(), discard, watch);
    });
}

void Simulation::draw(const std::vector<Drawing>& drawings) {
    check_length();
    std::vector<preview::Sink> sinks;
    for (const auto& [format, output] : drawings) {
        const LedMask lit = format.make == preview::svg ? check().lit : LedMask();
        sinks.push_back(format.make(
            output, {board_, title_, length(format.loops), lit.empty() ? board_.wired() : lit}));
    }
    for (std::size_t i = 0; i < drawings.size(); ++i) {
        const Ticks shown = length(drawings[i].format.loops);
        simulate(scenario_, shown, *sinks[i], progress(shown));
        drawings[i].output.flush();
    }
}

void Simulation::draw_chart(ByteSink& output, bool in_colour) {
    simulate(scenario_, length(),
             *preview::strip_chart(output, {board_, title_, length(), {}, in_colour}),
             progress(length()));
}

bool Simulation::plays_for_ever() {
    return !options_.length && !check().comes_to_rest();
}

void Simulation::play(ByteSink& output, bool in_colour, const std::function<void(Ticks)>& wait) {
    const Ticks shown = plays_for_ever()
                            ? Ticks(24h * 365)
                            : options_.length.value_or(check().length() + long_step * 2);
    simulate(scenario_, shown,
             *preview::live(output, {board_, title_, shown, {}, in_colour}, wait));
}

void Simulation::write_trace(ByteSink& output) {
    StepLimit(length(), options_.max_steps).dry_run([&](const Progress& watch) {
        trace_instructions(
            scenario_, length(), [](Ticks, Engine, Address) {}, watch);
    });
    const Image& image = scenario_.layout.image;
    const auto write_line = [&](Ticks time, Engine engine, Address address) {
        output.write(
            fmt::format("{:12.3f}  {:<6}  0x{:02x}     {:04x}  {}\n",
                        std::chrono::duration<double, std::milli>(time).count(), engine.number(),
                        address.index(), image.at(address),
                        describe_instruction(image, address, image.starts[engine].value())));
    };
    output.write("          ms  engine  address  word  instruction\n");
    trace_instructions(scenario_, length(), write_line, progress(length()));
}

MachineState Simulation::state_at(Ticks time) {
    return lp55::state_at(scenario_, time, progress(time));
}

} // namespace lp55
