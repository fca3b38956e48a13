// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55sim/pace.hpp"

#include "base/error.hpp"
#include "tools/cli/console.hpp"

#include <fmt/core.h>

namespace lp55 {
namespace {

/// The whole is reckoned from this many steps.
constexpr std::uint64_t sample_steps = 16 * steps_between_reports;
constexpr Duration between_showings = std::chrono::milliseconds(500);

} // namespace

Pace::Pace(Ticks length, std::string_view option, bool is_limited, bool shows_progress)
    : length_(length), option_(option),
      // A step takes a tick or more.
      is_limited_(is_limited && length > Ticks(most_steps)), shows_progress_(shows_progress),
      next_showing_(clock_.now() + between_showings) {}

Pace::~Pace() {
    if (has_shown_)
        cli::print_to_stderr("\r\033[K");
}

void Pace::rehearse(const std::function<void(const Progress&)>& work) const {
    struct Enough {};
    if (!is_limited_)
        return;
    try {
        work([this](Ticks now, std::uint64_t steps) {
            check(now, steps);
            if (steps == sample_steps)
                throw Enough{};
        });
    } catch (const Enough&) {
        return;
    }
}

Progress Pace::progress() {
    return [this](Ticks now, std::uint64_t steps) {
        check(now, steps);
        if (shows_progress_ && clock_.now() >= next_showing_)
            show(now);
    };
}

void Pace::check(Ticks now, std::uint64_t steps) const {
    if (!is_limited_ || (steps != sample_steps && steps <= most_steps))
        return;
    const auto reach = now * (double{most_steps} / static_cast<double>(steps));
    if (reach < length_)
        throw Error(fmt::format("{} is too long: the limit of {} steps covers about {} of this "
                                "program; give a shorter --{}, or --no-limit",
                                format_duration(length_), most_steps, format_duration(reach),
                                option_));
}

void Pace::show(Ticks now) {
    cli::print_to_stderr(
        fmt::format("\r\033[Ksimulated {} of {}", format_duration(now), format_duration(length_)));
    has_shown_ = true;
    next_showing_ = clock_.now() + between_showings;
}

} // namespace lp55
