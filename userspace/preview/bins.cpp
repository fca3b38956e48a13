// SPDX-License-Identifier: GPL-2.0-only
#include "preview/bins.hpp"

#include <algorithm>

namespace lp55 {

Binner::Binner(Ticks length, std::size_t count, std::function<void(const Bin&)> deliver)
    : width_(static_cast<double>(std::max(length, Ticks{1}).count()) / static_cast<double>(count)),
      count_(count), deliver_(std::move(deliver)) {}

void Binner::add(const Sample& sample) {
    advance_to(static_cast<double>(sample.time.count()));
    levels_ = sample.levels;
}

void Binner::finish() {
    advance_to(width_ * static_cast<double>(count_));
}

void Binner::advance_to(double time) {
    while (now_ < time && delivered_ < count_) {
        const double edge = width_ * static_cast<double>(delivered_ + 1);
        const double until = std::min(time, edge);
        for (const Led led : all_leds) {
            const Level level = levels_[led];
            LevelRange& spread = bin_[led];
            Level& trough = troughs_[led];
            if (bin_is_empty_) {
                spread = {level, level, level, level, 0};
                trough = level;
            }
            const auto dip = static_cast<Level>(
                std::max<int>(spread.dip, std::min(spread.high, level) - trough));
            trough = level >= spread.high ? level : std::min(trough, level);
            spread = {spread.first,
                      level,
                      std::min(spread.low, level),
                      std::max(spread.high, level),
                      spread.mean + level * (until - now_) / width_,
                      dip};
        }
        now_ = until;
        bin_is_empty_ = until == edge;
        if (bin_is_empty_) {
            ++delivered_;
            deliver_(bin_);
        }
    }
}

} // namespace lp55
