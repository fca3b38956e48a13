// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "check/findings.hpp"
#include "program/layout.hpp"

namespace lp55 {

/// What can be found without running: it holds whatever variable D and the TRIG pin do.
void check_code(const Layout& layout, Findings& findings);

} // namespace lp55
