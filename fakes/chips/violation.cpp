// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/violation.hpp"

#include "base/clock.hpp"

#include <fmt/format.h>

namespace lp55::fakes {
namespace {

std::string_view explain(Rule rule) {
    switch (rule) {
    case Rule::run_to_load:
        return "an engine went from run mode to load or direct control mode without being disabled "
               "first";
    case Rule::memory_outside_load:
        return "program memory was accessed outside load mode";
    case Rule::access_while_busy:
        return "the register was accessed while the chip was busy";
    case Rule::access_in_standby:
        return "the register was accessed in standby or during start-up";
    case Rule::no_such_page:
        return "the selected page does not exist";
    case Rule::pc_outside_hold:
        return "a program counter was accessed while its engine was not in hold mode";
    case Rule::start_while_running:
        return "a running engine's start address was written";
    case Rule::burst_over_pwm:
        return "auto-increment does not work in the PWM registers";
    }
    return "";
}

} // namespace

std::string Violation::describe() const {
    return fmt::format("at {}, register 0x{:02x}: {}", format_duration(time), index, explain(rule));
}

} // namespace lp55::fakes
