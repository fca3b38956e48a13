// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/player.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::pixels {
namespace {

class Player {
public:
    Player(Show& show, Size size, const std::vector<Output*>& outputs, Clock& clock,
           const PlayOptions& options)
        : show_(show), outputs_(outputs), clock_(clock), options_(options), frame_(size),
          is_live_(std::ranges::any_of(outputs, &Output::is_live)), began_(clock.now()) {}

    void play() {
        if (!is_live_)
            take_all_input();
        present();
        // The first frame fills the caches, and says little about the others.
        const std::uint64_t first_work = work();
        while (move_on()) {
            present();
            if (!is_live_)
                check_work_ahead(work() - first_work);
        }

        const Duration end = options_.length.value_or(time_ + options_.frame_time);
        for (Output* output : outputs_)
            if (options_.length && output->is_live())
                output->darken();
            else
                output->finish(end);
    }

private:
    void present() {
        show_.render(time_, frame_);
        ++frame_count_;
        if (shown_ == frame_)
            return;
        for (Output* output : outputs_)
            output->show(frame_, time_);
        shown_ = frame_;
        shown_at_ = time_;
    }

    std::optional<Duration> next_refresh() const {
        std::optional<Duration> next;
        for (const Output* output : outputs_)
            if (const auto interval = output->refresh_interval())
                next = std::min(next.value_or(Duration::max()), shown_at_ + *interval);
        return next;
    }

    /// Waits until `due` at most, and meanwhile takes input and refreshes the outputs that need it.
    void idle(std::optional<Duration> due) {
        const auto refresh = next_refresh();
        if (refresh && now() >= *refresh) {
            shown_at_ = now();
            for (Output* output : outputs_)
                if (output->refresh_interval())
                    output->show(frame_, shown_at_);
            return;
        }
        if (refresh)
            due = std::min(due.value_or(Duration::max()), *refresh);
        const auto left = due ? std::optional(std::max(*due - now(), Duration())) : std::nullopt;
        if (options_.wait(left, show_.input_fd()))
            show_.take_input();
    }

    std::uint64_t work() const {
        constexpr std::uint64_t cost_of_a_frame = 100;
        std::uint64_t sum =
            show_.work() + frame_count_ * (cost_of_a_frame + frame_.size().area() / 2);
        for (const Output* output : outputs_)
            sum += output->work();
        return sum;
    }

    /// The rest of a recording is taken to cost as much a second as what has been made.
    void check_work_ahead(std::uint64_t done) const {
        constexpr std::uint64_t enough_to_tell = 10'000'000;
        constexpr double max_work = 1e10;
        if (done < enough_to_tell)
            return;
        const std::chrono::duration<double> affordable =
            time_ * (max_work / static_cast<double>(done));
        const Duration end = options_.length.value_or(options_.longest_recording);
        if (end - time_ > affordable && show_.moves_until() - time_ > affordable)
            throw Error(
                {Diag::recording_too_long,
                 fmt::format(
                     "this recording would exceed the limit of ten billion samples after {}",
                     format_duration(affordable)),
                 "use a shorter time, a lower frame rate or a smaller size"});
    }

    /// What a file shows must not depend on how fast its input comes.
    void take_all_input() {
        while (show_.input_fd() >= 0)
            if (options_.wait(std::nullopt, show_.input_fd()))
                show_.take_input();
    }

    /// Returns false at the end.
    bool move_on() {
        // Frames keep to a grid, so that what is rendered does not depend on the host's speed.
        const Duration earliest = (time_ / options_.frame_time + 1) * options_.frame_time;
        if (!is_live_) {
            options_.wait(Duration::zero(), -1);
            take_all_input();
        }
        for (;;) {
            auto due = show_.next_change();
            if (due)
                due = std::max(*due, earliest);
            const bool is_over = options_.length && (!due || *due >= *options_.length);
            if (is_over)
                due = options_.length;
            if (!due && show_.input_fd() < 0)
                return false;
            if (!is_live_) {
                if (!options_.length && *due >= options_.longest_recording)
                    return false;
                time_ = due.value();
                return !is_over;
            }
            idle(due);
            if (due && now() >= *due) {
                time_ = now();
                return time_ < options_.length.value_or(Duration::max());
            }
        }
    }

    Duration now() const { return clock_.now() - began_; }

    Show& show_;
    const std::vector<Output*>& outputs_;
    Clock& clock_;
    const PlayOptions& options_;
    Frame frame_;
    std::optional<Frame> shown_;
    bool is_live_;
    Duration began_;
    Duration time_{};
    Duration shown_at_{};
    std::uint64_t frame_count_ = 0;
};

} // namespace

void play(Show& show, Size size, const std::vector<Output*>& outputs, Clock& clock,
          const PlayOptions& options) {
    try {
        Player(show, size, outputs, clock, options).play();
    } catch (...) {
        for (Output* output : outputs) {
            try {
                output->darken();
            } catch (const Error&) {
                continue; // The first failure is the one to tell.
            }
        }
        throw;
    }
}

} // namespace lp55::pixels
