// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/led.hpp"

#include <chrono>
#include <string>
#include <vector>

/// Recorded levels, and how they become a program; see Documentation/lp55cc.md.
namespace lp55::recording {

/// A number of ticks is exact in this.
using Time = std::chrono::duration<double, std::milli>;

/// The most changes of level that a recording may have, on all its LEDs together.
inline constexpr std::size_t max_changes = 200'000;
inline constexpr Time max_length = std::chrono::hours(24 * 30);

/// How long a program may take to start, or to set all its LEDs in turn.
inline constexpr Time setup_time{10};

struct Change {
    Time time;
    Level level;

    bool operator==(const Change&) const = default;
};

/// What one LED does. It begins dark, the times rise, and no level equals the one before.
using Signal = std::vector<Change>;
using Signals = PerLed<Signal>;

/// Adds a change, unless the LED has that level. Of several at one time, the last counts.
void append(Signal& signal, Time time, Level level);
Level level_at(const Signal& signal, Time time);
/// The first change after `time`.
Signal::const_iterator change_after(const Signal& signal, Time time);

/// LEDs that repeat together, or come to rest.
struct Track {
    Signals signals; ///< The lead-in and one period.
    Time lead_in{};  ///< Without a period, this is the whole length.
    Time period{};

    bool repeats() const { return period > Time::zero(); }
    LedMask leds() const;
    std::size_t change_count() const;
    /// What the LEDs do before `end`.
    Signals played(Time end) const;
};

struct Recording {
    std::string name;          ///< Of the file, for messages.
    std::vector<Track> tracks; ///< No two have an LED in common.
    Time resolution{};         ///< How long after a change it may have been sampled.
};

} // namespace lp55::recording
