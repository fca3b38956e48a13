// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic_codes.hpp"
#include "base/error.hpp"

#include <string>

namespace lp55 {

/// What a diagnostic or an Error says, wherever it occurs.
struct Problem {
    Diag code = Diag::failed;
    std::string message;
    /// The remedy. It names no command-line option, since not every caller has a command line; a
    /// front end knows from the code which of its options or controls apply.
    std::string hint = {};
    /// What the remedy would give to such an option, such as a device's name.
    std::string suggested_value = {};

    /// The message, and then the hint.
    std::string text() const { return hint.empty() ? message : message + "; " + hint; }

    /// Returns the same problem, with `context` in front of its message.
    Problem within(const std::string& context) const {
        return {code, context + message, hint, suggested_value};
    }
};

} // namespace lp55
