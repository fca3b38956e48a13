// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "check/check.hpp"

#include <string>

namespace lp55 {

std::string summary_text(const Scenario& scenario, const Board& board, const CheckResult& result);
std::string summary_json(const Scenario& scenario, const CheckResult& result);

} // namespace lp55
