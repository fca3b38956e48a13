// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "preview/bins.hpp"
#include "preview/previews.hpp"

namespace lp55::preview {

/// A preview that is drawn bin by bin.
class BinnedSink : public SampleSink {
public:
    BinnedSink(ByteSink& sink, Subject shown, std::size_t count)
        : output(sink), subject(std::move(shown)),
          binner_(subject.length, count, [this](const Bin& bin) { draw(bin); }) {}
    BinnedSink(const BinnedSink&) = delete;
    BinnedSink& operator=(const BinnedSink&) = delete;

    /// Pictures show light, which on a logarithmic chip is not proportional to the level.
    void add(const Sample& sample) final {
        Sample light = sample;
        if (subject.board.dimming != Dimming::linear)
            for (Level& level : light.levels.values)
                level = std::max<Level>(
                    level != 0,
                    level_for_duty(duty_cycle(level, subject.board.dimming), Dimming::linear));
        binner_.add(light);
    }
    void finish(Ticks /*length*/) final {
        binner_.finish();
        close();
    }

protected:
    virtual void draw(const Bin& bin) = 0;
    virtual void close() = 0;

    ByteSink& output;
    const Subject subject;

private:
    Binner binner_;
};

/// How many frames of `interval` fill `length`.
inline std::size_t frame_count(Ticks length, Duration interval) {
    return static_cast<std::size_t>(
        std::max(1.0, std::chrono::duration<double>(length) / interval + 0.5));
}

} // namespace lp55::preview
