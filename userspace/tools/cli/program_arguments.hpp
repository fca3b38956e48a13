// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "formats/formats.hpp"
#include "program/program_set.hpp"
#include "tools/cli/command_line.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55::mce {
struct Pattern;
} // namespace lp55::mce

namespace lp55::cli {

inline constexpr Option leds_option{
    "leds", "LEDS",
    "the LEDs that 9d80 maps for the engine named before: nine digits with D1 first, or a list "
    "such as r,g or D1,D5"};
inline constexpr Option starts_option{
    "starts", "A,B,C", "the engines' start addresses, for an image whose file does not give them"};

inline constexpr Option chip_option{
    "chip", "CHIP",
    "lp5521, lp5523, lp55231, lp5562 or lp5569; by default what the file implies, or else lp5523"};
inline constexpr Option from_option{"from", "FORMAT",
                                    "the input's format, where its content does not tell"};

inline constexpr Option pattern_option{"pattern", "NAME",
                                       "take this pattern from FILE, an mce.ini"};
inline constexpr Option section_option{"section", "NAME",
                                       "for --pattern: a group's name, or N900, N950, N810 or N9; "
                                       "by default the first that fits the chip"};

/// Empty if `word` is not "engine" and a number. Throws UsageError if there is no such engine.
std::optional<Engine> parse_engine_word(const std::string& word);

/// From --chip, --starts and --from.
ReadOptions read_options(const Arguments& arguments);

/// The way every command takes programs: `engine1 a.hex [--leds r,g] engine2 b.hex ...`, or one
/// whole image with no engine word, or `mce.ini --pattern NAME`.
class ProgramArguments {
public:
    /// Checks the order of the words, and reads no file yet.
    explicit ProgramArguments(const Arguments& arguments);

    /// Reads the files, and reports their warnings. With no `chip`, it is the one that --chip or
    /// the first file gives. A file with neither starts nor an engine word is for `bare_engine`,
    /// and without that is refused.
    ProgramSet read(const Chip* chip, std::optional<Engine> bare_engine = std::nullopt) const;

    bool names_pattern() const { return pattern_.has_value(); }
    /// In place of read(), for all that is known of the pattern. names_pattern() must hold.
    mce::Pattern read_pattern(const Chip* chip) const;

    /// The names that the pattern language may use, by default those of --board.
    void set_board(const Board& board) { options_.board = &board; }
    /// Gives each program its --leds.
    void choose_leds(ProgramSet& programs, const Board& board) const;

private:
    struct Entry {
        std::optional<Engine> engine;
        std::string path;
        std::optional<std::string> leds;
    };

    void add_operand(const std::string& word);
    void add_leds(const std::string& leds);

    std::vector<Entry> entries_;
    ReadOptions options_;
    std::optional<std::string> pattern_;
    std::optional<std::string> section_;
};

} // namespace lp55::cli
