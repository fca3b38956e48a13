// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board_tree.hpp"
#include "mce/key_file.hpp"
#include "program/program_set.hpp"

#include <chrono>
#include <optional>
#include <span>

namespace lp55::mce {

/// What follows Priority;ScreenOn;Timeout in a pattern.
enum class Dialect {
    mono,       ///< On time, off time and level, for a plain LED.
    njoy_rgb,   ///< A program for each of red, green and blue.
    njoy_mono,  ///< One program.
    lysti_rgb,  ///< A map of the LEDs, and two programs; or three, in the extended form.
    lysti_mono, ///< One program, for D9.
};

/// A group of mce.ini that holds the patterns for one kind of phone.
struct Section {
    std::string_view name;
    std::string_view phone;
    Dialect dialect;
    const Chip* chip; ///< Null for a plain LED.

    /// What a preview should show.
    Board board() const;
};

/// The N900's comes first.
std::span<const Section> known_sections();
/// Takes a group's name or a phone's, in any case. Throws UsageError, which lists them.
const Section& find_section(std::string_view name);

struct Blink {
    std::chrono::milliseconds on;  ///< 0 is dark.
    std::chrono::milliseconds off; ///< 0 is steady light.
    unsigned level;                ///< From 0 to 15.
};

inline constexpr std::string_view mce_limits_hint =
    "MCE drives only r, g and b, with two engines of 16 words each, so at most two colours can "
    "change differently at once; fewer fades or a larger tolerance save words";

struct Pattern {
    std::string name;
    const Section* section = nullptr;
    int priority = 0; ///< The lowest number is shown.
    int screen_on = 0;
    std::chrono::seconds timeout{}; ///< 0 is none.
    ProgramSet programs;            ///< Separate ones, each with its LEDs. None for Dialect::mono.
    std::optional<Blink> blink;     ///< For Dialect::mono.
    /// What it uses of the extended form, which MCE does not read. Empty if nothing.
    std::string extension;

    /// All that its programs can drive.
    LedMask leds() const;
};

/// Warns of a pattern after which MCE's later ones would light the wrong LEDs.
std::optional<Problem> harm_to_later_patterns(const Pattern& pattern);

/// Throws Error if an N900 pattern would light other LEDs on `board`.
void check_pattern_suits(const Pattern& pattern, const Board& board);

/// Throws SourceError for a malformed pattern. What is only odd is added to `warnings`.
Pattern parse_pattern(const Section& section, const Entry& entry, Diagnostics& warnings);

/// Parses a value that stands in no file. Diagnostics point into "NAME=VALUE".
Pattern parse_pattern(const Section& section, const std::string& name, const std::string& value,
                      Diagnostics& warnings);

} // namespace lp55::mce
