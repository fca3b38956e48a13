// SPDX-License-Identifier: GPL-2.0-only
#include "recording/fit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace lp55::recording {
namespace {

using compiler::Curve;
using compiler::Ease;

/// CSV has times to the microsecond.
constexpr Time rounding{0.01};
/// A fade that is too fast for single steps is made with a jump about this often.
constexpr Time jump_interval{1};

class Fitter {
public:
    Fitter(const Signal& signal, const FitOptions& options) : signal_(signal), options_(options) {}

    std::vector<Segment> segments() const {
        std::vector<Segment> found;
        for (std::size_t first = 0; first < signal_.size();) {
            std::optional<Segment> fade;
            std::size_t last = end_of_run(first);
            while (last > first && !(fade = any_fade(first, last)))
                --last;
            if (last > first + 1 && begins_slower_ramp(last))
                if (const auto shorter = any_fade(first, last - 1)) {
                    fade = shorter;
                    --last;
                }
            found.push_back(
                fade.value_or(Segment{time(first), {}, before(first), signal_[first].level}));
            first = last + 1;
        }
        return found;
    }

private:
    Time time(std::size_t change) const { return signal_[change].time; }
    Level before(std::size_t change) const {
        return change == 0 ? Level{0} : signal_[change - 1].level;
    }
    int step(std::size_t change) const { return signal_[change].level - before(change); }

    std::size_t end_of_run(std::size_t first) const {
        std::size_t last = first;
        while (last + 1 < signal_.size() && (step(last + 1) > 0) == (step(first) > 0))
            ++last;
        return last;
    }

    /// The first step of a ramp comes just when the ramp before would have made its next one.
    bool begins_slower_ramp(std::size_t change) const {
        if (change + 1 >= signal_.size() || step(change + 1) != step(change) ||
            options_.resolution > Time::zero())
            return false;
        const Time interval = time(change + 1) - time(change);
        return change + 2 < signal_.size() &&
               abs(time(change + 2) - time(change + 1) - interval) < rounding &&
               step(change + 2) == step(change) &&
               interval > time(change) - time(change - 1) + rounding;
    }

    std::optional<Segment> any_fade(std::size_t first, std::size_t last) const {
        const Level from = before(first);
        const Level to = signal_[last].level;
        if (last == first + 1 && std::abs(to - from) > 2)
            return std::nullopt;
        const Time room = last + 1 < signal_.size() ? time(last + 1) - time(first) : Time::max();
        constexpr std::size_t fewest_for_a_curve = 8;
        for (const Ease ease : {Ease::linear, Ease::both, Ease::in, Ease::out}) {
            if (ease != Ease::linear && (!options_.eases || last - first < fewest_for_a_curve))
                break;
            const Curve curve{from, to, ease};
            // Where a curve ends flat, its last step says little about its length.
            for (const std::size_t anchor : {last, last - (last - first) / 4}) {
                const Time length =
                    std::min(room, (time(anchor) - time(first)) /
                                       curve.time_of(std::abs(before(anchor) - from)));
                if (length > time(last) - time(first) && follows(curve, length, first, last))
                    return Segment{time(first), length, from, to, ease};
                if (ease == Ease::linear)
                    break;
            }
        }
        return std::nullopt;
    }

    bool follows(const Curve& curve, Time length, std::size_t first, std::size_t last) const {
        const double slack = options_.tolerance * std::abs(curve.to - curve.from) +
                             (options_.tolerance > 0 || options_.resolution > rounding ? 0.5 : 0);
        const Time blur = options_.resolution + rounding;
        const auto fits = [&](std::size_t change) {
            const Time at = time(change) - time(first);
            const int done = std::abs(before(change) - curve.from);
            const int size = std::abs(step(change));
            const Time ahead = size > 1 ? blur + options_.resolution + jump_interval : blur;
            return curve.steps_at((at - blur) / length) <= done + slack &&
                   curve.steps_at((at + ahead) / length) >= done + size - 1 - slack;
        };
        // Most attempts fail, and most clearly in the middle.
        if (!fits((first + last) / 2))
            return false;
        for (std::size_t change = first; change <= last; ++change)
            if (!fits(change))
                return false;
        return true;
    }

    const Signal& signal_;
    const FitOptions& options_;
};

} // namespace

std::vector<Segment> fit(const Signal& signal, const FitOptions& options) {
    return Fitter(signal, options).segments();
}

} // namespace lp55::recording
