// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55load/command.hpp"

#include "check/check.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/lp55load/report.hpp"

namespace lp55 {
namespace {

/// What `lp55sim --check` finds. None of it stops a load: the host or an engine that is already
/// running may do what the programs alone do not.
Diagnostics findings_for(Device& device, ProgramSet programs) {
    // Loading should not keep a phone waiting for a proof.
    constexpr std::size_t budget = 200'000;
    for (Assignment& each : programs.assignments)
        if (!each.leds && each.program.reads_row)
            each.leds = device.status().engines[each.engine].leds.value_or(LedMask::all());
    const Board board = device.chip().is_basic() ? basic_board(device.chip()) : device.board();
    auto findings = check({lay_out(programs), 0, {}}, board, budget).findings;
    for (auto& finding : findings)
        finding.severity = std::min(finding.severity, Severity::warning);
    return findings;
}

} // namespace

int run_lp55load(const std::vector<std::string>& words, const Host& host) {
    const cli::Command command{
        "lp55load",
        R"(Usage: lp55load [OPTION]... engineN FILE [--leds LEDS] [engineN FILE [--leds LEDS]]...
  or:  lp55load [OPTION]... IMAGE
  or:  lp55load [OPTION]... MCE.INI --pattern NAME
Load programs into an LP55xx, verify them by reading the chip back, and start them together.

A FILE is source, or anything else that lp55asm reads; - is standard input. Engines that are not
named keep running. An IMAGE has start addresses of its own, and takes the whole chip.
)",
        cli::with_device_options(
            {cli::leds_option,
             cli::starts_option,
             cli::from_option,
             cli::pattern_option,
             cli::section_option,
             {"current", "MA",
              "for the programs' LEDs; by default unchanged, or 5 on a chip that was in standby"},
             {"no-run", "", "load, and leave the engines disabled"},
             {"no-verify", "", "do not read the chip back"},
             {"dry-run", "", "check the programs and the device, and write nothing"},
             {"json", "", "report in JSON"}}),
        R"(Examples:
  lp55load engine1 prog.hex
  lp55load engine1 fade.hex --leds r,g engine2 blink.hex --leds b
  echo 9d8040ff7e0040007e000000 | lp55load engine3 - --leds D1
  lp55load --device i2c:1:0x32 --current 2 scanner.hex

LP55_SYSFS replaces /sys. With no hardware, put 'lp55fake --report --' before the command.
)"};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        cli::ProgramArguments files(arguments);
        const auto current = arguments.value("current");
        const LoadOptions options{
            .run = !arguments.has("no-run"),
            .verify = !arguments.has("no-verify"),
            .dry_run = arguments.has("dry-run"),
            .current =
                current ? std::optional(cli::to_current(*current, "--current")) : std::nullopt,
            .max_current = cli::max_current(arguments)};
        const auto device = open_device(host, cli::device_choice(arguments));

        files.set_board(device->board());
        ProgramSet programs = files.read(&device->chip());
        files.choose_leds(programs, device->board());
        const Diagnostics findings = findings_for(*device, programs);
        cli::report(findings);

        const LoadReport report = device->load(programs, options);
        for (const auto& warning : report.warnings)
            cli::report(command.name, Severity::warning, warning);
        cli::print(arguments.has("json") ? load_report_json(*device, report, options, findings)
                                         : load_report_text(*device, report, options));
        return 0;
    });
}

} // namespace lp55
