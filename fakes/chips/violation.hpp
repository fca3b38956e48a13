// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/ticks.hpp"

#include <string>

namespace lp55::fakes {

/// Something that the datasheet forbids.
enum class Rule {
    run_to_load,
    memory_outside_load,
    access_while_busy,
    access_in_standby,
    no_such_page,
    pc_outside_hold,
    start_while_running,
    burst_over_pwm,
};

struct Violation {
    Rule rule;
    unsigned index; ///< Of the register.
    Ticks time;

    std::string describe() const;
};

} // namespace lp55::fakes
