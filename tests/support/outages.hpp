// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tests/support/rig.hpp"

namespace lp55::test {

/// More transfers than any operation makes.
inline constexpr std::size_t endless = 1'000'000;

struct Operation {
    std::function<void()> prepare;
    /// Returns the errno.
    std::function<int()> attempt;
    /// Is called when the bus is back.
    std::function<void()> check;
};

/// Begins an outage of `length` transfers at each transfer of the operation in turn. The transfers
/// fail in each of the three ways by turns. Returns how many transfers the operation has.
std::size_t sweep_outages(const Rig& rig, std::size_t length, const Operation& operation);

/// The lengths of outage to try: 1 to 8 transfers, and an endless one.
inline auto outage_lengths() {
    return testing::ValuesIn(std::vector<std::size_t>{1, 2, 3, 4, 5, 6, 7, 8, endless});
}

} // namespace lp55::test
