// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/trace.hpp"

#include <functional>

namespace lp55 {

/// What one LED did in a stretch of time, such as a picture's column or a film's frame.
struct LevelRange {
    Level first = 0;
    Level last = 0;
    Level low = 0;
    Level high = 0;
    double mean = 0;
    Level dip = 0; ///< The most by which it fell and then rose again.
};

using Bin = PerLed<LevelRange>;

/// Cuts time into `count` equal bins, so that a picture's size does not depend on the trace's.
class Binner {
public:
    Binner(Ticks length, std::size_t count, std::function<void(const Bin&)> deliver);

    void add(const Sample& sample);
    void finish();

private:
    void advance_to(double time);

    double width_;
    std::size_t count_;
    std::function<void(const Bin&)> deliver_;
    std::size_t delivered_ = 0;
    double now_ = 0;
    Levels levels_;
    Bin bin_;
    Levels troughs_; ///< The lowest since the bin's high.
    bool bin_is_empty_ = true;
};

} // namespace lp55
