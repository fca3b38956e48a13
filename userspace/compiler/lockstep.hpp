// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstddef>

namespace lp55::compiler {

/// Marks an endless loop that keeps in step with other engines' loops by counting ticks.
struct Lockstep {
    std::size_t group = 0;      ///< The loops that have a period in common.
    std::size_t iterations = 1; ///< Of this loop, in that period.

    bool operator==(const Lockstep&) const = default;
};

} // namespace lp55::compiler
