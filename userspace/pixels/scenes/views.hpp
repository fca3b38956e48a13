// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/view.hpp"

/// To add a type of view, write its file and give it a row in views.cpp.
namespace lp55::pixels {

struct EpxFile;

std::unique_ptr<View> make_canvas(Stage& stage);
std::unique_ptr<View> make_epx(Stage& stage);
std::unique_ptr<View> play_epx(Stage& stage, EpxFile file);
std::unique_ptr<View> make_image(Stage& stage);
std::unique_ptr<View> make_life(Stage& stage);
std::unique_ptr<View> make_lightspot(Stage& stage);
std::unique_ptr<View> make_scroller(Stage& stage);
std::unique_ptr<View> make_sequencer(Stage& stage);
std::unique_ptr<View> make_text(Stage& stage);
std::unique_ptr<View> make_torch(Stage& stage);

/// Reads a number, or names such as "repeatX|clipY" and "appendRight".
unsigned read_sides(const Node& node);

/// A view whose content is a buffer of the content's size.
class BufferedView : public View {
public:
    using View::View;
    ~BufferedView() override;

    void draw_content(int x, int y, Row out) override;

protected:
    Frame& buffer() { return buffer_; }
    /// Returns true if that has made a new, clear buffer.
    bool fit_buffer();

private:
    Frame buffer_;
};

/// Counts the steps of something that happens at an interval.
class IntervalTimer {
public:
    explicit IntervalTimer(Duration its_interval) : interval(its_interval) {}

    Duration interval;

    void start(Duration time) { last_ = time; }
    /// How many have become due since the last call.
    std::int64_t take(Duration time) {
        const auto due = (time - last_) / interval;
        last_ += due * interval;
        return due;
    }
    Duration next() const { return last_ + interval; }

private:
    Duration last_{};
};

} // namespace lp55::pixels
