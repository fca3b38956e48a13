// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/raw_show.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

/// Tells a live source from one that is only held back by its reader. The first goes on delivering
/// frames although there is room for more, and the second fills all the room at once.
class LivenessDetector {
public:
    explicit LivenessDetector(Duration frame_time) : longest_gap_(frame_time + 100ms) {}

    bool is_live() const { return is_live_; }

    void note_arrival(Duration time, bool found_queue_empty, bool left_queue_full) {
        is_held_back_ = left_queue_full || (is_held_back_ && !found_queue_empty);
        if (is_held_back_ || !last_arrival_ || time - *last_arrival_ > longest_gap_)
            flowing_since_ = time;
        last_arrival_ = time;
        is_live_ |= time - flowing_since_ >= 150ms;
    }

private:
    Duration longest_gap_;
    std::optional<Duration> last_arrival_;
    Duration flowing_since_{};
    bool is_held_back_ = false;
    bool is_live_ = false;
};

class RawShow final : public Show {
public:
    RawShow(int fd, Size size, Clock& clock, RawOptions options)
        : fd_(fd), frame_bytes_(3 * size.area()), clock_(clock), options_(std::move(options)),
          capacity_(std::clamp<std::size_t>(4 * max_area / frame_bytes_, 2,
                                            options_.dropping == FrameDropping::never ? 8 : 256)),
          detector_(options_.frame_time), picture_(size) {}

    void render(Duration time, Frame& frame) override {
        // A file is played at the frame rate, less any frames that the output was too slow for. A
        // source that was late itself does not have to make up for that.
        if (was_starved_ || drops_frames())
            due_ = std::max(due_, time - time % options_.frame_time);
        for (; !queue_.empty() && due_ <= time; due_ += options_.frame_time)
            take_frame();
        was_starved_ = queue_.empty() && due_ <= time;
        frame = picture_;
    }

    std::optional<Duration> next_change() const override {
        return queue_.empty() ? std::nullopt : std::optional(due_);
    }

    int input_fd() const override { return is_full() ? -1 : fd_; }

    /// Takes all that is waiting, since a slow output may leave time for only one call a frame.
    void take_input() override {
        const bool was_empty = queue_.empty();
        do
            read_once();
        while (input_fd() >= 0 && wait_readable({fd_}, 0)[0]);
        detector_.note_arrival(clock_.now(), was_empty, is_full());
        if (drops_frames())
            keep_newest_frame();
    }

private:
    bool is_full() const { return queue_.size() >= capacity_; }

    bool drops_frames() const {
        return options_.dropping == FrameDropping::always ||
               (options_.dropping == FrameDropping::if_live && detector_.is_live());
    }

    void read_once() {
        const std::string bytes = read_some(fd_);
        for (std::string_view rest = bytes; !rest.empty();) {
            const auto part = rest.substr(0, frame_bytes_ - incomplete_.size());
            incomplete_ += part;
            rest.remove_prefix(part.size());
            if (incomplete_.size() == frame_bytes_)
                queue_.push_back(std::exchange(incomplete_, {}));
        }
        if (!bytes.empty())
            return;
        fd_ = -1;
        if (!incomplete_.empty())
            throw Error({Diag::incomplete_frame,
                         fmt::format("standard input ends {} into a frame",
                                     counted(incomplete_.size(), "byte")),
                         fmt::format("a frame of {}x{} pixels needs {} bytes",
                                     picture_.size().width, picture_.size().height, frame_bytes_)});
    }

    void keep_newest_frame() {
        constexpr std::uint64_t many = 50;
        for (; queue_.size() > 1; queue_.pop_front())
            if (++dropped_ == many && options_.dropping == FrameDropping::if_live)
                options_.report_dropping();
    }

    void take_frame() {
        const auto* byte = reinterpret_cast<const std::uint8_t*>(queue_.front().data());
        for (int y = picture_.size().height - 1; y >= 0; --y)
            for (Pixel& pixel : picture_.row(y)) {
                pixel = {byte[0], byte[1], byte[2], 255};
                byte += 3;
            }
        queue_.pop_front();
    }

    int fd_;
    std::size_t frame_bytes_;
    Clock& clock_;
    RawOptions options_;
    std::size_t capacity_; ///< Of the queue, in frames.
    LivenessDetector detector_;
    Frame picture_;
    std::deque<std::string> queue_;
    std::string incomplete_;
    Duration due_{};
    bool was_starved_ = false;
    std::uint64_t dropped_ = 0;
};

} // namespace

std::unique_ptr<Show> raw_show(int fd, Size size, Clock& clock, RawOptions options) {
    return std::make_unique<RawShow>(fd, size, clock, std::move(options));
}

} // namespace lp55::pixels
