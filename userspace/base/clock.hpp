// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace lp55 {

using Duration = std::chrono::nanoseconds;

/// Logic takes its clock as an argument, so that tests need not sleep.
class Clock {
public:
    virtual ~Clock() = default;
    /// Since some fixed moment.
    virtual Duration now() = 0;
    virtual void sleep(Duration duration) = 0;
};

class SystemClock final : public Clock {
public:
    Duration now() override;
    void sleep(Duration duration) override;
};

/// Reads "150ms", "2.5s", "10min" or "24h", up to ten years.
std::optional<Duration> parse_duration(std::string_view text);
/// Reads a time as parse_duration() does, but not rounded to the nanosecond.
std::optional<double> parse_seconds(std::string_view text);

/// Returns text such as "15.6 ms", "1.36 s", "10 min", "24 h": four significant digits at most.
std::string format_duration(std::chrono::duration<double> duration);

} // namespace lp55
