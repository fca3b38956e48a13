// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/shows.hpp"

#include "pixels/resize.hpp"

#include <algorithm>
#include <array>

namespace lp55::pixels {
namespace {

class ClipShow final : public Show {
public:
    explicit ClipShow(Clip clip) : clip_(std::move(clip)) {}

    void render(Duration time, Frame& frame) override {
        time_ = time;
        crop(clip_.frame_at(time), frame);
    }
    std::optional<Duration> next_change() const override { return clip_.next_change(time_); }
    Duration moves_until() const override { return clip_.length(); }

private:
    Clip clip_;
    Duration time_{};
};

class FittedShow final : public Show {
public:
    FittedShow(std::shared_ptr<Show> show, Size size) : show_(std::move(show)), picture_(size) {}

    void render(Duration time, Frame& frame) override {
        show_->render(time, picture_);
        fit(picture_, frame);
        work_ += picture_.size().area() + frame.size().area();
    }
    std::optional<Duration> next_change() const override { return show_->next_change(); }
    Duration moves_until() const override { return show_->moves_until(); }
    std::uint64_t work() const override { return show_->work() + work_; }
    int input_fd() const override { return show_->input_fd(); }
    void take_input() override { show_->take_input(); }

private:
    std::shared_ptr<Show> show_;
    Frame picture_;
    std::uint64_t work_ = 0;
};

class Wiring final : public Show {
public:
    Wiring(std::vector<Point> points, Duration each) : points_(std::move(points)), each_(each) {}

    void render(Duration time, Frame& frame) override {
        constexpr std::array<Pixel, 3> colours{
            {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}}};
        step_ = static_cast<std::size_t>(time / each_);
        std::ranges::fill(frame.pixels(), Pixel());
        if (step_ < points_.size())
            frame.at(points_[step_].x, points_[step_].y) = colours[step_ % colours.size()];
    }

    std::optional<Duration> next_change() const override {
        return step_ < points_.size() ? std::optional(each_ * static_cast<Duration::rep>(step_ + 1))
                                      : std::nullopt;
    }

    Duration moves_until() const override { return each_ * std::ssize(points_); }

private:
    std::vector<Point> points_;
    Duration each_;
    std::size_t step_ = 0;
};

} // namespace

std::unique_ptr<Show> clip_show(Clip clip) {
    return std::make_unique<ClipShow>(std::move(clip));
}

std::unique_ptr<Show> fitted_show(std::shared_ptr<Show> show, Size size) {
    return std::make_unique<FittedShow>(std::move(show), size);
}

std::unique_ptr<Show> wiring_show(std::vector<Point> points, Duration each) {
    return std::make_unique<Wiring>(std::move(points), each);
}

} // namespace lp55::pixels
