// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tools/cli/command_line.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

namespace lp55::cli {

/// Warns of each of `options` that is given, since they are only for `purpose`.
inline void warn_of_idle(const Arguments& arguments,
                         std::initializer_list<std::string_view> options,
                         std::string_view purpose) {
    for (const auto option : options)
        if (arguments.has(option))
            report(Severity::warning, {Diag::option_ignored,
                                       fmt::format("--{} has no effect here; it applies only to {}",
                                                   option, purpose)});
}

} // namespace lp55::cli
