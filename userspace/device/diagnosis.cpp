// SPDX-License-Identifier: GPL-2.0-only
#include "device/diagnosis.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <functional>

namespace lp55 {

std::vector<Problem> diagnose(const DeviceStatus& status, const Board& board) {
    if (!status.enabled)
        return {{Diag::chip_in_standby, "the chip is in standby, so every LED is off",
                 "load a program or set a brightness to enable it"}};

    std::vector<Problem> notes;
    if (status.needs_external_clock)
        notes.push_back({Diag::needs_external_clock,
                         "the chip is configured for an external clock, so "
                         "programs run only if there is a clock on the CLK pin"});
    for (const Engine engine : all_engines) {
        const auto& each = status.engines[engine];
        if (each.activity == EngineActivity::loading)
            notes.push_back(
                {Diag::engine_left_in_load,
                 fmt::format("engine{} was left in load mode, which pauses all three engines",
                             engine.number()),
                 fmt::format("run 'lp55ctl stop engine{}' to resume the others", engine.number())});
    }

    const auto note_leds = [&](const std::function<bool(const LedStatus&)>& suffers,
                               const Problem& cause) {
        LedMask leds;
        for (const auto& led : status.leds)
            if (suffers(led))
                leds |= LedMask(led.output);
        if (!leds.empty())
            notes.push_back(cause.within(board.describe(leds) + " "));
    };
    note_leds([](const auto& led) { return led.current == Current(); },
              {Diag::led_dark, "cannot light, because the current is set to 0",
               "set the current with 'lp55ctl set current'"});
    note_leds([](const auto& led) { return led.switched_off; },
              {Diag::led_dark,
               "cannot light, because the output is disabled in the chip's OUTPUT ON registers"});
    note_leds([](const auto& led) { return led.lacks_supply; },
              {Diag::led_dark,
               "cannot light if supplied by the charge pump, because the charge pump is off"});
    note_leds([](const auto& led) { return led.is_unidentified; },
              {Diag::led_unidentified,
               "can be controlled only by programs, because sysfs does not show which LED class "
               "device drives which output",
               "run as root, or give each LED node a unique chan-name"});
    for (const auto& led : status.leds)
        if (const Current rating = board.find(led.output)->max_current;
            rating != Current() && led.current > rating)
            notes.push_back({Diag::led_overdriven,
                             fmt::format("{} is set to {} mA, which is above its rating of {} mA",
                                         board.label(led.output), led.current->milliamps(),
                                         rating.milliamps())});
    for (const Fader fader : all_faders)
        if (status.faders && (*status.faders)[fader] == 0)
            note_leds([&](const auto& led) { return led.fader == fader; },
                      {Diag::led_dark,
                       fmt::format("cannot light, because master fader {} is at 0", fader.number()),
                       fmt::format("raise it with 'lp55ctl set fader{} 255'", fader.number())});
    for (const auto& led : status.leds)
        if (!led.trigger.empty())
            notes.push_back({Diag::kernel_trigger,
                             fmt::format("{} is also driven by the kernel's '{}' trigger",
                                         board.label(led.output), printable(led.trigger))});
    return notes;
}

} // namespace lp55
