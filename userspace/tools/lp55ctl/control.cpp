// SPDX-License-Identifier: GPL-2.0-only
// The commands that change what the chip does.
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/diagnosis.hpp"
#include "device/engine_names.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/lp55ctl/actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::ctl {
namespace {

std::optional<Fader> to_fader(std::string_view text) {
    const auto number = parse_unsigned(text);
    if (number && *number >= 1 && *number <= Fader::count)
        return Fader::from_number(*number);
    return std::nullopt;
}

std::vector<Engine> engines_but(Device& device, std::initializer_list<EngineActivity> skipped) {
    const DeviceStatus status = device.status();
    std::vector<Engine> engines;
    for (const Engine engine : all_engines)
        if (std::ranges::count(skipped, status.engines[engine].activity) == 0)
            engines.push_back(engine);
    return engines;
}

/// Says why a brightness that was just set may not show.
void warn_of_obstacles(Device& device, const std::vector<Led>& leds) {
    DeviceStatus status = device.status();
    for (const Engine engine : all_engines) {
        const auto& each = status.engines[engine];
        const bool is_active =
            each.activity == EngineActivity::running || each.activity == EngineActivity::held;
        for (const Led led : leds)
            if (is_active && each.leds.value_or(LedMask()).contains(led))
                cli::report(Severity::warning,
                            {Diag::engine_busy,
                             fmt::format("engine{} is driving {}, and overrides this brightness",
                                         engine.number(), device.board().label(led))});
    }
    status.needs_external_clock = false;
    std::erase_if(status.leds,
                  [&](const LedStatus& led) { return std::ranges::count(leds, led.output) == 0; });
    for (const auto& note : diagnose(status, device.board()))
        cli::report(Severity::warning, note);
}

void set_brightness(Job& job, const std::string& names, const std::string& value) {
    const Level level = cli::to_level(value, "the brightness");
    const auto leds = job.device().board().parse_leds(names).leds();
    for (const Led led : leds)
        job.device().check_brightness(led, level);
    for (const Led led : leds)
        job.device().set_brightness(led, level);
    if (level > 0)
        warn_of_obstacles(job.device(), leds);
}

void set_current(Job& job, const std::string& names, const std::string& value) {
    const Current current = cli::to_current(value, "set current");
    const auto limit = job.arguments.current("max-current");
    const auto leds = job.device().board().parse_leds(names).leds();
    for (const Led led : leds)
        job.device().check_current(led, current, limit);
    for (const Led led : leds)
        job.device().set_current(led, current, limit);
}

void assign_fader(Job& job, const std::string& names, const std::string& value) {
    const auto fader = to_fader(value);
    if (!fader && lower_case(value) != "none")
        throw UsageError(fmt::format("invalid fader '{}'; expected 1, 2, 3 or none", value));
    const auto leds = job.device().board().parse_leds(names).leds();
    for (const Led led : leds)
        job.device().assign_fader(led, fader);
    if (fader)
        warn_of_obstacles(job.device(), leds);
}

void run_again(Device& device, const std::vector<Engine>& engines) {
    if (const auto restarted = device.run_again(engines); !restarted.empty())
        cli::report(
            Severity::note,
            {Diag::engines_restarted,
             fmt::format("this driver cannot tell whether a program has ended, so {} started again",
                         name_engines(restarted))});
}

} // namespace

int run(Job& job) {
    if (const auto named = job.engines(); !named.empty()) {
        run_again(job.device(), named);
        return 0;
    }
    const auto engines =
        engines_but(job.device(), {EngineActivity::empty, EngineActivity::loading});
    try {
        run_again(job.device(), engines);
    } catch (const Error& error) {
        // A driver's files do not tell which engines have a program until they are tried.
        if (error.code() != ENOEXEC)
            throw;
    }
    if (engines_but(job.device(),
                    {EngineActivity::empty, EngineActivity::loading, EngineActivity::stopped})
            .empty())
        throw Error({Diag::no_program, "no engine has a program", "load one with lp55load"},
                    ENOEXEC);
    return 0;
}

int stop(Job& job) {
    const auto engines = job.engines();
    job.device().stop(engines.empty() ? std::vector(all_engines.begin(), all_engines.end())
                                      : engines);
    return 0;
}

int set(Job& job) {
    constexpr std::string_view usage =
        "set brightness LEDS LEVEL, set current LEDS MA, set fader "
        "LEDS N|none, set faderN LEVEL, set dimming linear|log, or set d VALUE";
    const auto words = job.operands(2, 3, usage);
    const auto what = lower_case(words[0]);
    const auto fader = what.starts_with("fader") ? to_fader(what.substr(5)) : std::nullopt;
    if (words.size() == 3 && what == "brightness") {
        set_brightness(job, words[1], words[2]);
    } else if (words.size() == 3 && what == "current") {
        set_current(job, words[1], words[2]);
    } else if (words.size() == 3 && what == "fader") {
        assign_fader(job, words[1], words[2]);
    } else if (words.size() == 2 && fader) {
        const Level level = cli::to_level(words[1], "the fader level");
        job.device().set_fader(*fader, level);
    } else if (words.size() == 2 && what == "dimming") {
        const Dimming dimming = cli::to_dimming(words[1]);
        job.device().set_dimming(dimming);
    } else if (words.size() == 2 && what == "d") {
        const std::uint8_t value = cli::to_level(words[1], "variable D");
        job.device().set_variable_d(value);
    } else {
        throw UsageError(fmt::format("wrong arguments; usage: lp55ctl {}", usage));
    }
    return 0;
}

} // namespace lp55::ctl
