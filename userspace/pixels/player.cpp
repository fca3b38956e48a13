// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/player.hpp"

#include "base/error.hpp"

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
        do
            present();
        while (move_on());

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
        if (shown_ == frame_)
            return;
        for (Output* output : outputs_)
            output->show(frame_, time_);
        shown_ = frame_;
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
            const auto left =
                due ? std::optional(std::max(*due - now(), Duration())) : std::nullopt;
            if (options_.wait(left, show_.input_fd()))
                show_.take_input();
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
