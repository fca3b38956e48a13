// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "check/check.hpp"
#include "report/json.hpp"

namespace lp55 {

/// What each engine does, the LEDs that are lit, and the current. `pin_remark` follows the line of
/// an engine that waits for the TRIG pin.
std::string summary_text(const Scenario& scenario, const Board& board, const CheckResult& result,
                         std::string_view pin_remark = "");
Json summary_json(const Scenario& scenario, const CheckResult& result);

std::string state_text(const Scenario& scenario, const Board& board, const MachineState& state);
Json state_json(const Scenario& scenario, const Board& board, Ticks time,
                const MachineState& state);

} // namespace lp55
