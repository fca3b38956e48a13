// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/trace.hpp"

#include <string>

namespace lp55 {

inline constexpr std::string_view csv_header = "ms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n";

/// The time is rounded to a microsecond.
std::string csv_row(const Sample& sample);

std::string to_csv(const Trace& trace);

} // namespace lp55
