// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "isa/engine.hpp"
#include "isa/led.hpp"

#include <fmt/core.h>

#include <cerrno>

namespace lp55kit {

// from_number() takes any number, and a caller's may be wrong.

inline lp55::Engine checked(lp55::Engine engine) {
    if (engine.index() >= lp55::Engine::count)
        throw lp55::Error("there is no such engine; they are numbered from 1 to 3", EINVAL);
    return engine;
}

inline lp55::Led checked(lp55::Led led) {
    if (led.index() >= lp55::Led::count)
        throw lp55::Error("there is no such LED; they are numbered from 1 to 9", EINVAL);
    return led;
}

} // namespace lp55kit
