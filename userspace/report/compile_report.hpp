// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "report/json.hpp"

namespace lp55 {

/// How the program was made, and the assumptions of the model that it relies on.
Diagnostics compile_notes(const compiler::Compiled& compiled);

/// The words and LEDs of each engine, and how accurate the program is.
std::string compile_report_text(const compiler::Compiled& compiled);
Json compile_report_json(const compiler::Compiled& compiled);

} // namespace lp55
