// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "preview/bins.hpp"
#include "preview/previews.hpp"

namespace lp55::preview {

/// A preview that is drawn bin by bin.
class BinnedSink : public SampleSink {
public:
    BinnedSink(OutputFile& file, Subject shown, std::size_t count)
        : output(file), subject(std::move(shown)),
          binner_(subject.length, count, [this](const Bin& bin) { draw(bin); }) {}
    BinnedSink(const BinnedSink&) = delete;
    BinnedSink& operator=(const BinnedSink&) = delete;

    void add(const Sample& sample) final { binner_.add(sample); }
    void finish(Ticks /*length*/) final {
        binner_.finish();
        close();
    }

protected:
    virtual void draw(const Bin& bin) = 0;
    virtual void close() = 0;

    OutputFile& output;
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
