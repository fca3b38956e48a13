// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "base/problem.hpp"
#include "isa/engine.hpp"
#include "isa/led.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55kit {

// from_number() takes any number, and a caller's may be wrong.

inline lp55::Engine checked(lp55::Engine engine) {
    if (engine.index() >= lp55::Engine::count)
        throw lp55::Error({lp55::Diag::out_of_range, "invalid engine number; expected 1 to 3"},
                          EINVAL);
    return engine;
}

inline lp55::Led checked(lp55::Led led) {
    if (led.index() >= lp55::Led::count)
        throw lp55::Error({lp55::Diag::unknown_led, "invalid LED number; expected 1 to 9"}, EINVAL);
    return led;
}

} // namespace lp55kit
