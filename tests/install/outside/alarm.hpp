// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <lp55kit/device.hpp>

inline void raise_alarm(lp55kit::Device& device) {
    const auto blink = lp55kit::Program::from_text(R"(
        mux_map_next
again:  set_pwm 255
        wait 0.25
        set_pwm 0
        wait 0.25
        branch 0, again)");
    device.load(lp55kit::engine1, blink, "r");
}
