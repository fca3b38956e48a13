// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55load/command.hpp"

#include "base/strings.hpp"
#include "report/load_report.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include <fmt/format.h>

namespace lp55 {
namespace {

std::string engine_line(const LoadedEngine& loaded, const Board& board) {
    return fmt::format("engine{}   {}: {}{}{}, LEDs {}\n", loaded.engine.number(),
                       printable(loaded.name), counted(loaded.words, "word"),
                       loaded.start ? fmt::format(" at 0x{:02x}", loaded.start->index()) : "",
                       loaded.has_row ? " and an LED row" : "", board.describe(loaded.leds));
}

std::string verification_text(const Device& device, const LoadReport& report) {
    switch (report.verification) {
    case Verification::done:
        return counted(report.words_verified, "word") + " read back from the chip";
    case Verification::impossible:
        return fmt::format(
            "nothing: could not verify, because the {} driver cannot read the chip back",
            device.chip().family == Family::lp5523 ? "stock" : device.chip().title);
    case Verification::skipped:
        break;
    }
    return "nothing (--no-verify)";
}

std::string report_text(const Device& device, const LoadReport& report,
                        const LoadOptions& options) {
    std::string text = fmt::format("device    {}\n", describe(device));
    for (const auto& loaded : report.engines)
        text += engine_line(loaded, device.board());
    for (const Engine engine : report.left_running)
        text += fmt::format("engine{}   keeps running\n", engine.number());
    text +=
        fmt::format("memory    {} of {} words{}\n", report.words_used, device.chip().memory_words,
                    report.left_running.empty() ? "" : ", besides what keeps running");
    if (options.dry_run)
        return text + "state     unchanged (--dry-run)\n";
    return text + fmt::format("verified  {}\nstate     {}\n", verification_text(device, report),
                              report.started ? "running" : "disabled; 'lp55ctl run' starts it");
}

} // namespace

int run_lp55load(const std::vector<std::string>& words, const Host& host) {
    const cli::Command command{
        "lp55load",
        R"(Usage: lp55load [OPTION]... engineN FILE [--leds LEDS] [engineN FILE [--leds LEDS]]...
  or:  lp55load [OPTION]... IMAGE
  or:  lp55load [OPTION]... MCE.INI --pattern NAME
Load programs into an LP55xx LED chip, verify them by reading them back, and start them together.

FILE is one engine's program, as source or in any other format that lp55asm reads; - is standard
input. Engines that are not specified keep running. An IMAGE contains the programs and start
addresses of all engines, and replaces the whole program memory.

If LP55_SYSFS is set, it is used instead of /sys. To run without hardware, put
'lp55fake --report --' before the command.
)",
        cli::with_device_options(
            {cli::leds_option,
             cli::starts_option,
             cli::from_option,
             cli::name_option,
             cli::pattern_option,
             cli::section_option,
             cli::tolerance_option,
             {"current", "MA",
              "set the current of the programs' LEDs, in mA (default: unchanged, or the board's "
              "value if the chip was in standby)"},
             {"no-run", "", "load the programs, but leave the engines disabled"},
             {"no-verify", "", "do not verify the programs by reading them back"},
             {"dry-run", "", "check the programs and the device without writing anything"},
             {"json", "", "print the report as JSON"}}),
        R"(Examples:
  lp55load engine1 prog.hex
  lp55load engine1 fade.hex --leds r,g engine2 blink.hex --leds b
  echo 9d8040ff7e0040007e000000 | lp55load engine3 - --leds D1
  lp55load --device i2c:1:0x32 --current 2 scanner.hex
)"};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        const cli::ProgramArguments files(arguments);
        const DeviceChoice choice = cli::device_choice(arguments);
        LoadOptions options{.run = !arguments.has("no-run"),
                            .verify = !arguments.has("no-verify"),
                            .dry_run = arguments.has("dry-run"),
                            .current = arguments.current("current"),
                            .max_current = choice.currents.users_limit};
        const auto device = open_device(host, choice);

        const auto [programs, warnings, named_board, is_compiled] =
            files.read_and_choose_leds(&device->chip(), device->board_context());
        if (named_board)
            device->respect_limits_of(*named_board);
        options.knows_engine_order = is_compiled;
        const Diagnostics findings =
            cli::with_option_hints(check_before_loading(*device, programs));
        cli::report(findings);

        LoadReport report = device->load(programs, options);
        for (auto& warning : report.warnings) {
            cli::report(Severity::warning, warning);
            warning = cli::with_option_hints(warning);
        }
        if (arguments.has("json"))
            cli::print_json(load_report_json(*device, report, options, findings));
        else
            cli::print(report_text(*device, report, options));
        return 0;
    });
}

} // namespace lp55
