// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/led.hpp"
#include "isa/ticks.hpp"

#include <vector>

namespace lp55 {

/// The levels of all LEDs from some moment on.
struct Sample {
    Ticks time{};
    Levels levels;

    bool operator==(const Sample&) const = default;
};

/// Takes samples in the order of their times, the first at time zero.
class SampleSink {
public:
    virtual ~SampleSink() = default;
    virtual void add(const Sample& sample) = 0;
    virtual void finish(Ticks /*length*/) {}
};

/// What the LEDs did: a sample at time zero, and one for each tick in which a level changed.
class Trace {
public:
    explicit Trace(const Levels& initial = {}) : samples_{{Ticks::zero(), initial}} {}

    /// `time` must not go backwards. Of several records in one tick, the last counts.
    void record(Ticks time, const Levels& levels);

    const std::vector<Sample>& samples() const { return samples_; }
    void play(Ticks length, SampleSink& sink) const;

    /// The LEDs that were ever lit.
    LedMask lit() const;

    bool operator==(const Trace&) const = default;

private:
    std::vector<Sample> samples_;
};

} // namespace lp55
