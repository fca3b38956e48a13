// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/violation.hpp"

#include "base/clock.hpp"

#include <fmt/core.h>

namespace lp55::fakes {
namespace {

std::string_view explain(Rule rule) {
    switch (rule) {
    case Rule::run_to_load:
        return "an engine left run for load or direct control without being disabled first";
    case Rule::memory_outside_load:
        return "program memory was used outside load mode";
    case Rule::access_while_busy:
        return "the register was used while the chip was busy";
    case Rule::access_in_standby:
        return "the register was used in standby or during start-up";
    case Rule::no_such_page:
        return "the selected page does not exist";
    case Rule::pc_outside_hold:
        return "a program counter was used while its engine was not in hold";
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
