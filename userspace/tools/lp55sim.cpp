// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "base/strings.hpp"
#include "mce/pattern.hpp"
#include "report/check_report.hpp"
#include "report/simulation.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/program_arguments.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <list>

namespace {

using namespace lp55;
using namespace std::chrono_literals;

Pulses read_pulses(const cli::Arguments& arguments) {
    Pulses pulses;
    for (const auto& list : arguments.values("trig"))
        for (const auto text : split(list, ','))
            pulses.times.push_back(std::chrono::round<Ticks>(cli::to_duration(text, "--trig")));
    std::ranges::sort(pulses.times);
    if (const auto every = arguments.duration("trig-every"))
        pulses.every = std::chrono::round<Ticks>(*every);
    if (pulses.every == Ticks::zero())
        throw UsageError({Diag::invalid_time, "--trig-every must be at least 0.5ms"});
    return pulses;
}

Simulation read_simulation(const cli::Arguments& arguments) {
    const cli::ProgramArguments files(arguments, engine1);
    const auto choice = cli::board_choice(arguments);
    SimulationOptions options{.read = cli::read_options(arguments),
                              .current = arguments.current("current"),
                              .dimming = cli::dimming(arguments).value_or(Dimming::linear),
                              .variable_d = arguments.level("variable-d").value_or(0),
                              .pulses = read_pulses(arguments),
                              .length = arguments.ticks("for"),
                              .budget = arguments.number("budget", ~0U).value_or(default_budget)};
    options.read.chip = choice.chip;
    options.read.board = choice.context();
    if (arguments.has("no-limit"))
        options.max_steps.reset();
    if (options.budget > default_budget && isatty(STDERR_FILENO) != 0)
        cli::report(Severity::note,
                    {Diag::information,
                     fmt::format("searching up to {} steps for a cycle", options.budget)});
    return files.names_pattern() ? Simulation(files.read_pattern(choice.chip), options)
                                 : Simulation(files.inputs(), options);
}

const PreviewFormat& format_for(const std::string& path) {
    return preview_format_for(path == "-" ? ".csv" : path);
}

/// No old file is replaced until all are complete.
void write_previews(Simulation& simulation, const std::vector<std::string>& paths) {
    std::list<OutputFile> files;
    std::vector<Simulation::Drawing> drawings;
    drawings.reserve(paths.size());
    for (const auto& path : paths)
        drawings.push_back({format_for(path), files.emplace_back(path)});
    simulation.draw(drawings);
    for (OutputFile& file : files)
        file.commit();
}

std::string summary(Simulation& simulation) {
    return summary_text(simulation.scenario(), simulation.board(), simulation.check(),
                        cli::trigger_pin_remark);
}

void mention_findings(Simulation& simulation) {
    if (const auto count = simulation.check().findings.size(); count > 0)
        cli::report(Severity::note, {Diag::information, fmt::format("run with --check to see {}",
                                                                    counted(count, "finding"))});
}

void play(Simulation& simulation) {
    struct Interrupted {};
    cli::print(summary(simulation) + (simulation.plays_for_ever() ? "\nCtrl-C stops it.\n" : "\n"));
    mention_findings(simulation);

    const TerminationSignals signals;
    SystemClock clock;
    const Duration began = clock.now();
    OutputFile out("-");
    try {
        simulation.play(out, cli::wants_colour(STDOUT_FILENO), [&](Ticks until) {
            const auto left = std::chrono::ceil<std::chrono::milliseconds>(
                began + std::chrono::ceil<Duration>(until) - clock.now());
            if (wait_readable({signals.fd()}, static_cast<int>(std::max(left, 0ms).count()))[0])
                throw Interrupted{};
        });
    } catch (const Interrupted&) {
        signals.take();
    }
    cli::print("\n");
}

/// Prints the one thing that standard output is asked for.
void print_result(Simulation& simulation, const cli::Arguments& arguments,
                  cli::ProgressLine& progress) {
    OutputFile out("-");
    if (arguments.has("csv")) {
        simulation.draw({{format_for("-"), out}});
    } else if (arguments.has("trace")) {
        simulation.write_trace(out);
    } else if (const auto at = arguments.duration("at")) {
        const auto time = std::chrono::ceil<Ticks>(*at);
        const MachineState state = simulation.state_at(time);
        progress.erase();
        if (arguments.has("json"))
            cli::print_json(state_json(simulation.scenario(), simulation.board(), time, state));
        else
            out.write(state_text(simulation.scenario(), simulation.board(), state));
    } else if (arguments.has("json")) {
        CheckResult result = simulation.check();
        result.findings = cli::with_option_hints(result.findings);
        cli::print_json(summary_json(simulation.scenario(), result));
    } else if (arguments.has("check")) {
        out.write(summary(simulation));
    } else if (!arguments.has("output") && isatty(STDOUT_FILENO) != 0) {
        play(simulation);
    } else if (!arguments.has("output")) {
        simulation.check_length();
        out.write(summary(simulation) + "\n");
        simulation.draw_chart(out, false);
        out.flush();
        progress.erase();
        mention_findings(simulation);
    }
    out.commit();
    progress.erase();
}

int simulate_as_asked(const cli::Arguments& arguments) {
    const auto paths = arguments.values("output");
    const bool streams =
        arguments.has("csv") || arguments.has("trace") || std::ranges::count(paths, "-") > 0;
    if (arguments.has("csv") + arguments.has("trace") +
            (arguments.has("at") || arguments.has("json")) + std::ranges::count(paths, "-") >
        1)
        throw UsageError(
            "only one of --csv, --trace, and --at or --json can write to standard output");
    std::ranges::for_each(paths, format_for);

    Simulation simulation = read_simulation(arguments);
    cli::report(simulation.diagnostics());
    // Progress would run into what goes to the terminal, as the output of a pipe well may.
    cli::ProgressLine progress;
    if (!streams || lseek(STDOUT_FILENO, 0, SEEK_CUR) >= 0)
        simulation.on_progress = [&](Ticks now, Ticks length) {
            progress.show(
                fmt::format("simulated {} of {}", format_duration(now), format_duration(length)));
        };
    if (!paths.empty())
        write_previews(simulation, paths);
    progress.erase();

    // In JSON, the summary has the findings already, and a state carries them as diagnostics.
    const bool checks = arguments.has("check");
    if (checks && arguments.has("json") && arguments.has("at"))
        cli::report(simulation.check().findings);
    print_result(simulation, arguments, progress);
    const bool has_drawn =
        streams || !paths.empty() ||
        !(checks || arguments.has("json") || arguments.has("at") || isatty(STDOUT_FILENO) != 0);
    if (const auto note = has_drawn ? simulation.shortfall() : std::nullopt)
        cli::report(Severity::note, *note);
    if (checks && !arguments.has("json"))
        cli::report(simulation.check().findings);
    return checks && has_errors(simulation.check().findings) ? cli::exit_failure : 0;
}

} // namespace

int main(int argc, char** argv) {
    const std::vector<cli::Option> options{
        {"check", "", "summarize the program's behaviour and report its errors"},
        {"output,o", "FILE",
         "write a timeline (.svg), an animation (.gif), a waveform (.vcd) or levels (.csv); - is "
         "the same as --csv"},
        {"csv", "", "print the LED levels as CSV, with one row for each change"},
        {"trace", "", "print each instruction as it is executed"},
        {"at", "TIME", "print the state of the engines and LEDs at this time"},
        {"json", "", "print the summary and the diagnostics, or the state for --at, as JSON"},
        {"for", "TIME",
         "how long to simulate (default: until the program ends or repeats, up to 60s)"},
        {"no-limit", "", "allow --for or --at to take more than 1000000000 simulation steps"},
        {"budget", "STEPS",
         "stop searching for the program's cycle after this many steps (default: 5000000)"},
        cli::leds_option,
        cli::starts_option,
        cli::chip_option,
        cli::from_option,
        cli::name_option,
        cli::pattern_option,
        cli::section_option,
        cli::tolerance_option,
        cli::board_option(),
        cli::board_chip_option,
        {cli::dimming_option.name, cli::dimming_option.value_name,
         "the dimming curve for pictures and currents: linear (default), or log as on an LP5521 or "
         "LP5562 under Linux"},
        {"current", "MA", "each LED's current at full level, in mA (default: the board's, or 5)"},
        {"variable-d", "N", "the value of variable D (default: 0)"},
        {"trig", "TIMES", "pulse the TRIG pin at these times, such as 500ms,2s"},
        {"trig-every", "TIME", "pulse the TRIG pin at this interval"}};
    const cli::Command command{
        "lp55sim",
        R"(Usage: lp55sim [OPTION]... engineN FILE [--leds LEDS] [engineN FILE [--leds LEDS]]...
  or:  lp55sim [OPTION]... IMAGE
  or:  lp55sim [OPTION]... MCE.INI --pattern NAME
Simulate programs for an LP55xx LED chip, check them for errors, and draw their LED output.

FILE is one engine's program, and an IMAGE contains the programs of all engines. Either can be
source or any other format that lp55asm reads; - is standard input. By default, lp55sim animates
the LEDs if standard output is a terminal, and otherwise prints a summary.

With --check, the exit status is 1 if the program cannot work as written.
)",
        options,
        R"(Examples:
  lp55sim prog.src --board n900
  lp55sim --check engine1 fade.hex --leds D1,D2
  lp55sim prog.src --for 20s -o prog.svg
)"};
    return cli::run(command, {argv + 1, argv + argc}, simulate_as_asked);
}
