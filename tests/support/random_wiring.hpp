// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tests/support/wiring.hpp"

namespace lp55::test {

/// Chips whose nodes come in any order, with gaps, clashing names, multi-led nodes and twins. The
/// first `lp5523s` are LP5523s and LP55231s, and one of each other kind follows. None has what
/// crashes the stock driver.
std::vector<Wiring> random_wirings(unsigned seed, std::size_t lp5523s);

} // namespace lp55::test
