// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"

namespace lp55::cli {

/// Libraries know nothing of the command line. This rewrites a hint to name the options that help.
Problem with_option_hints(Problem problem);
Diagnostics with_option_hints(Diagnostics diagnostics);

/// The remark for a summary in which an engine waits for the TRIG pin.
inline constexpr std::string_view trigger_pin_remark =
    " (use --trig or --trig-every to simulate pulses)";

} // namespace lp55::cli
