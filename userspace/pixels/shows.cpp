// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/shows.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace lp55::pixels {
namespace {

class Still final : public Show {
public:
    explicit Still(Frame picture) : picture_(std::move(picture)) {}

    void render(Duration /*time*/, Frame& frame) override {
        for (int y = 0; y < frame.size().height; ++y)
            for (int x = 0; x < frame.size().width; ++x)
                frame.at(x, y) = picture_.contains(x, y) ? picture_.at(x, y) : Pixel();
    }
    std::optional<Duration> next_change() const override { return std::nullopt; }

private:
    Frame picture_;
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

class Raw final : public Show {
public:
    Raw(int fd, Size size, Duration frame_time)
        : fd_(fd), frame_bytes_(3 * size.area()), frame_time_(frame_time), picture_(size) {}

    void render(Duration time, Frame& frame) override {
        // A file is played at the frame rate, less any frames that the output was too slow for. A
        // source that was late itself does not have to make up for that.
        if (was_starved_)
            due_ = std::max(due_, time - time % frame_time_);
        for (; has_frame() && due_ <= time; due_ += frame_time_)
            take_frame();
        was_starved_ = !has_frame() && due_ <= time;
        frame = picture_;
    }

    std::optional<Duration> next_change() const override {
        return has_frame() ? std::optional(due_) : std::nullopt;
    }

    int input_fd() const override {
        const auto frames_ahead = std::clamp<std::size_t>(largest_area / frame_bytes_, 1, 8);
        return unread_.size() < frames_ahead * frame_bytes_ ? fd_ : -1;
    }

    void take_input() override {
        const std::string more = read_some(fd_);
        unread_ += more;
        if (!more.empty())
            return;
        fd_ = -1;
        if (const std::size_t rest = unread_.size() % frame_bytes_; rest != 0)
            throw Error(fmt::format("standard input ends {} into a frame, which has {}: three "
                                    "for each of {}x{} pixels",
                                    counted(rest, "byte"), frame_bytes_, picture_.size().width,
                                    picture_.size().height));
    }

private:
    bool has_frame() const { return unread_.size() >= frame_bytes_; }

    void take_frame() {
        const auto* byte = reinterpret_cast<const std::uint8_t*>(unread_.data());
        for (int y = picture_.size().height - 1; y >= 0; --y)
            for (Pixel& pixel : picture_.row(y)) {
                pixel = {byte[0], byte[1], byte[2], 255};
                byte += 3;
            }
        unread_.erase(0, frame_bytes_);
    }

    int fd_;
    std::size_t frame_bytes_;
    Duration frame_time_;
    Frame picture_;
    std::string unread_;
    Duration due_{};
    bool was_starved_ = false;
};

} // namespace

std::unique_ptr<Show> still_show(Frame picture) {
    return std::make_unique<Still>(std::move(picture));
}

std::unique_ptr<Show> wiring_show(std::vector<Point> points, Duration each) {
    return std::make_unique<Wiring>(std::move(points), each);
}

std::unique_ptr<Show> raw_show(int fd, Size size, Duration frame_time) {
    return std::make_unique<Raw>(fd, size, frame_time);
}

} // namespace lp55::pixels
