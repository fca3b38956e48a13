// SPDX-License-Identifier: GPL-2.0-only
#include "device/diagnosis.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <functional>

namespace lp55 {

std::vector<std::string> diagnose(const DeviceStatus& status, const Board& board) {
    if (!status.enabled)
        return {"the chip is in standby; loading a program or setting a brightness starts it"};

    std::vector<std::string> notes;
    if (status.needs_external_clock)
        notes.emplace_back("the engines move only if there is a clock on the CLK pin");
    for (const Engine engine : all_engines) {
        const auto& each = status.engines[engine];
        if (each.occupation == Occupation::loading)
            notes.push_back(fmt::format("engine{0} is in load, which holds up all three; mend that "
                                        "with 'lp55ctl stop engine{0}'",
                                        engine.number()));
    }

    const auto note_leds = [&](const std::function<bool(const LedStatus&)>& suffers,
                               const std::string& cause) {
        LedMask leds;
        for (const auto& led : status.leds)
            if (suffers(led))
                leds |= LedMask(led.output);
        if (!leds.empty())
            notes.push_back(fmt::format("{}: {}", board.describe(leds), cause));
    };
    note_leds([](const auto& led) { return led.current == Current(); },
              "dark, because the current is 0; give some with 'lp55ctl set current'");
    note_leds([](const auto& led) { return led.switched_off; },
              "dark, because the output is switched off in the OUTPUT ON registers");
    note_leds([](const auto& led) { return led.lacks_supply; },
              "dark if fed by the charge pump, which is off");
    for (const Fader fader : all_faders)
        if (status.faders && (*status.faders)[fader] == 0)
            note_leds([&](const auto& led) { return led.fader == fader; },
                      fmt::format("dark, because master fader {0} is 0; raise it with 'lp55ctl set "
                                  "fader{0} 255'",
                                  fader.number()));
    for (const auto& led : status.leds)
        if (!led.trigger.empty())
            notes.push_back(fmt::format("{}: also driven by the kernel trigger '{}'",
                                        board.label(led.output), printable(led.trigger)));
    return notes;
}

} // namespace lp55
