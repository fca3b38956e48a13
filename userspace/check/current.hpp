// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "check/check.hpp"

namespace lp55 {

CurrentDraw measure_current(const Scenario& scenario, const Board& board,
                            const CheckResult& result);

} // namespace lp55
