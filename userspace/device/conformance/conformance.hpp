// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/board.hpp"
#include "bus/i2c.hpp"

#include <functional>
#include <string>
#include <vector>

/// Experiments that put the assumptions of Documentation/model.md to a chip.
namespace lp55::conformance {

struct Result {
    std::string name;
    std::string assumption;
    std::string expected;
    std::string observed;
    /// Nothing that was observed contradicts the assumption.
    bool agrees = false;
    /// False if this bus could not put the question. Then `observed` says why, and `agrees` is
    /// true.
    bool conclusive = true;
};

using Progress = std::function<void(const Result&)>;

/// Runs every experiment, each from a reset and with `current` on all outputs, and tells `progress`
/// of each result. Whatever the chip was playing is lost.
///
/// The chip is left dark and in standby with its earlier currents, also if a transfer fails or
/// `progress` throws. Throws Error for a chip that is not of the LP5523's family.
std::vector<Result> run(I2cBus& bus, I2cAddress address, const Chip& chip, Clock& clock,
                        Current current, const Progress& progress);

/// The verdict and the observed values on one line. A result that does not simply agree has more
/// lines, with the assumption and the expected values. There is no final newline.
std::string describe(const Result& result);

} // namespace lp55::conformance
