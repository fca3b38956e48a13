// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55load/command.hpp"

#include "check/check.hpp"
#include "device/discovery.hpp"
#include "device/sysfs_loader.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/lp55load/report.hpp"

namespace lp55 {
namespace {

/// What `lp55sim --check` finds. None of it stops a load: the host or an engine that is already
/// running may do what the programs alone do not.
Diagnostics findings_for(const SysfsChip& device, ProgramSet programs) {
    // Loading should not keep a phone waiting for a proof.
    constexpr std::size_t budget = 200'000;
    for (auto& assignment : programs.assignments)
        if (!assignment.leds)
            assignment.leds = device.leds(assignment.engine);
    auto findings = check({lay_out(programs), 0, {}}, device.board(), budget).findings;
    for (auto& finding : findings)
        finding.severity = std::min(finding.severity, Severity::warning);
    return findings;
}

} // namespace

int run_lp55load(const std::vector<std::string>& words, Sysfs& sysfs, Clock& clock) {
    const cli::Command command{
        "lp55load",
        R"(Usage: lp55load [OPTION]... engineN FILE [--leds LEDS] [engineN FILE [--leds LEDS]]...
  or:  lp55load [OPTION]... IMAGE
Load programs into an LP5523, verify them by reading the chip back, and start them together.

A FILE is source, or anything else that lp55asm reads; - is standard input. Engines that are not
named keep running. An IMAGE has start addresses of its own, and takes the whole chip.
)",
        {cli::leds_option,
         cli::starts_option,
         cli::from_option,
         {"device", "DEVICE", "a name such as 2-0032, or a sysfs path; needed with several chips"},
         {"no-run", "", "load, and leave the engines disabled"},
         {"no-verify", "", "do not read the chip back"},
         {"dry-run", "", "check the programs and the device, and write nothing"},
         {"json", "", "report in JSON"}},
        R"(Examples:
  lp55load engine1 prog.hex
  lp55load engine1 fade.hex --leds r,g engine2 blink.hex --leds b
  echo 9d8040ff7e0040007e000000 | lp55load engine3 - --leds D1

LP55_SYSFS replaces /sys. With no hardware, put 'lp55fake --report --' before the command.
)"};

    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        const cli::ProgramArguments files(arguments);
        const LoadOptions options{.run = !arguments.has("no-run"),
                                  .verify = !arguments.has("no-verify"),
                                  .dry_run = arguments.has("dry-run")};
        const SysfsChip device = open_chip(sysfs, arguments.value("device").value_or(""));
        ProgramSet programs = files.read(&device.chip());
        files.choose_leds(programs, device.board());

        const Diagnostics findings = findings_for(device, programs);
        cli::report(findings);

        const LoadReport report = load_programs(device, programs, options, clock);

        for (const auto& warning : report.warnings)
            cli::report(command.name, Severity::warning, warning);
        cli::print(arguments.has("json") ? load_report_json(device, report, options, findings)
                                         : load_report_text(device, report, options));
        return 0;
    });
}

} // namespace lp55
