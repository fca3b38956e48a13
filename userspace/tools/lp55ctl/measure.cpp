// SPDX-License-Identifier: GPL-2.0-only
// The commands that measure the chip and its LEDs.
#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "board/current_limit.hpp"
#include "device/conformance/conformance.hpp"
#include "report/json.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/lp55ctl/actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::ctl {
namespace {

Current experiment_current(Job& job) {
    Current current{10};
    for (const Led led : all_leds)
        current = std::min(current, current_limit(job.device().board(), led,
                                                  job.arguments.current("max-current")));
    return current;
}

} // namespace

int self_test(Job& job) {
    job.operands(0, 0, "selftest");
    const auto faults = job.device().self_test();
    if (job.wants_json())
        cli::print_json(
            Json::object({{"passed", faults.empty()}, {"faults", Json::array(faults)}}));
    else
        cli::print(faults.empty() ? "OK\n" : join(faults, "\n") + "\n");
    return faults.empty() ? 0 : cli::exit_failure;
}

int temperature(Job& job) {
    job.operands(0, 0, "temperature");
    const int celsius = job.direct_device("temperature").celsius();
    if (job.wants_json())
        cli::print_json(Json::object({{"celsius", celsius}}));
    else
        cli::print(fmt::format("{} °C\n", celsius));
    return 0;
}

int voltages(Job& job) {
    job.operands(0, 0, "voltages");
    const Voltages volts = job.direct_device("voltages").voltages();
    std::string text;
    Json json = Json::object({});
    const auto add = [&](const std::string& key, const std::string& label, double value) {
        text += fmt::format("{:9} {:.2f} V\n", label, value);
        json.add({{key, std::round(value * 100) / 100}});
    };
    add("VDD", "VDD", volts.supply);
    add("VOUT", "VOUT", volts.pump);
    for (const Led led : all_leds)
        if (volts.leds[led])
            add(fmt::format("D{}", led.number()), job.device().board().full_label(led),
                *volts.leds[led]);
    if (job.wants_json())
        cli::print_json(json);
    else
        cli::print(text);
    if (volts.leds == decltype(volts.leds)())
        cli::report(
            Severity::note,
            {Diag::engine_busy,
             "cannot measure the LED voltages while an engine is running; stop the engines first"});
    return 0;
}

int test_model(Job& job) {
    job.operands(0, 0, "conformance");
    DirectDevice& device = job.direct_device("conformance");
    for (const auto& engine : device.status().engines)
        if (engine.activity != EngineActivity::empty && job.restart() == Restart::forbidden)
            throw Error({Diag::needs_restart,
                         "the chip has programs loaded, and the conformance tests would erase them",
                         "use --restart to allow that"},
                        EBUSY);

    const auto heading = fmt::format("lp55kit {} on {}", cli::version(), describe(device));
    if (!job.wants_json())
        cli::print(heading + "\n");
    const TerminationSignals signals;
    const auto results =
        conformance::run(device.bus(), device.address(), device.chip(), job.host.clock,
                         experiment_current(job), [&](const conformance::Result& result) {
                             if (!job.wants_json())
                                 cli::print(describe(result) + "\n");
                             if (wait_readable({signals.fd()}, 0)[0] && signals.take() != 0)
                                 throw Error("interrupted; the chip is in standby", EINTR);
                         });

    std::map<std::string, std::size_t> counts;
    Json experiments = Json::array();
    for (const auto& result : results) {
        const char* verdict = !result.conclusive ? "untested"
                              : result.agrees    ? "agree"
                                                 : "disagree";
        ++counts[verdict];
        experiments.push_back(Json::object({{"name", result.name},
                                            {"verdict", verdict},
                                            {"guess", result.assumption},
                                            {"expected", result.expected},
                                            {"observed", result.observed}}));
    }
    if (job.wants_json())
        cli::print_json(Json::object({{"setup", heading}, {"experiments", experiments}}));
    else
        cli::print(fmt::format("{} agree, {} disagree, {} untested\n", counts["agree"],
                               counts["disagree"], counts["untested"]));
    return counts["disagree"] == 0 ? 0 : cli::exit_failure;
}

} // namespace lp55::ctl
