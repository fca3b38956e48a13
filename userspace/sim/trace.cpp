// SPDX-License-Identifier: GPL-2.0-only
#include "sim/trace.hpp"

namespace lp55 {

void Trace::record(Ticks time, const Levels& levels) {
    if (samples_.back().time == time)
        samples_.pop_back();
    if (samples_.empty() || samples_.back().levels != levels)
        samples_.push_back({time, levels});
}

void Trace::play(Ticks length, SampleSink& sink) const {
    for (const auto& sample : samples_)
        sink.add(sample);
    sink.finish(length);
}

LedMask Trace::lit() const {
    LedMask mask;
    for (const auto& sample : samples_)
        for (const Led led : all_leds)
            if (sample.levels[led] != 0)
                mask |= LedMask(led);
    return mask;
}

} // namespace lp55
