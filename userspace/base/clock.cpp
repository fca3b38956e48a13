// SPDX-License-Identifier: GPL-2.0-only
#include "base/clock.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <thread>

namespace lp55 {
namespace {

struct Unit {
    std::string_view name;
    double seconds;
    double shown_from; ///< In seconds.
};

constexpr std::array<Unit, 4> units{{
    {"h", 3600, 7200},
    {"min", 60, 600},
    {"s", 1, 1},
    {"ms", 1e-3, 0},
}};

constexpr double ten_years = 10 * 365.25 * 86400;

} // namespace

Duration SystemClock::now() {
    return std::chrono::steady_clock::now().time_since_epoch();
}

void SystemClock::sleep(Duration duration) {
    std::this_thread::sleep_for(duration);
}

std::optional<double> parse_seconds(std::string_view text) {
    text = trim(text);
    double number = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, number, std::chars_format::fixed);
    if (result.ec != std::errc{})
        return std::nullopt;
    const auto suffix = lower_case(trim({result.ptr, end}));
    if (suffix.empty() && number == 0)
        return 0.0;
    for (const auto& unit : units) {
        const double seconds = number * unit.seconds;
        if (suffix == unit.name && seconds >= 0 && seconds <= ten_years)
            return seconds;
    }
    return std::nullopt;
}

std::optional<Duration> parse_duration(std::string_view text) {
    const auto seconds = parse_seconds(text);
    if (!seconds)
        return std::nullopt;
    return std::chrono::round<Duration>(std::chrono::duration<double>(*seconds));
}

std::string format_duration(std::chrono::duration<double> duration) {
    for (const auto& unit : units) {
        if (duration.count() < unit.shown_from)
            continue;
        const double value = duration.count() / unit.seconds;
        return value < 9999 ? fmt::format("{:.4g} {}", value, unit.name)
                            : fmt::format("{:.0f} {}", value, unit.name);
    }
    return "0 ms";
}

} // namespace lp55
