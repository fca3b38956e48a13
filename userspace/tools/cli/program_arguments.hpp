// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/program_input.hpp"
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
    "the LEDs in the preceding engine's LED row, which mux_map_next (9d80) maps: nine binary "
    "digits with D1 first, or a list of names, colours and outputs such as kb1,red,D2..D4"};
inline constexpr Option starts_option{
    "starts", "A,B,C",
    "the engines' start addresses, for an image whose file does not contain them"};

inline constexpr Option chip_option{"chip", "CHIP",
                                    "the chip type: lp5521, lp5523, lp55231, lp5562 or lp5569 "
                                    "(default: detected from the file, or else lp5523)"};
inline constexpr Option from_option{"from", "FORMAT",
                                    "the input format (default: detected from the file's content)"};

inline constexpr Option name_option{"name", "NAME",
                                    "the array or string to read from the preceding C, C++, "
                                    "Python, Rust or shell file; A,B,C names one for each engine"};

inline constexpr Option tolerance_option{
    "tolerance", "PERCENT",
    "the timing error allowed when compiling the pattern language, in percent; a larger value "
    "saves words (default: 1)"};

inline constexpr Option pattern_option{"pattern", "NAME", "read this pattern from an mce.ini file"};
inline constexpr Option section_option{
    "section", "NAME",
    "the mce.ini section for --pattern: a group name, or N900, N950, N810 or N9 (default: the "
    "first that matches the chip)"};

/// Returns nothing if `word` is not "engine" and a number. Throws UsageError if there is no such
/// engine.
std::optional<Engine> parse_engine_word(const std::string& word);

/// Reads --chip, --starts, --from, --name and --tolerance.
ReadOptions read_options(const Arguments& arguments);

/// The way every command takes programs: `engine1 a.hex [--leds r,g] engine2 b.hex ...`, or one
/// whole image with no engine word, or `mce.ini --pattern NAME`.
class ProgramArguments {
public:
    /// Checks the order of the words, and reads no file yet. A lone file that has --leds, or has no
    /// start addresses, is for `bare_engine`.
    explicit ProgramArguments(const Arguments& arguments,
                              std::optional<Engine> bare_engine = std::nullopt);

    /// Gives the contents of a lone file that has been read already.
    void remember(Source source) { entries_.front().cached = std::move(source); }

    /// Reads the files into memory. names_pattern() must not hold.
    std::vector<ProgramInput> inputs() const;

    /// Whether --pattern is given, or the file is a lone line of an mce.ini.
    bool names_pattern() const;
    mce::Pattern read_pattern(const Chip* chip) const;

    /// The programs or the pattern, with their --leds on the context's board. It reports their
    /// warnings.
    ReadPrograms read_and_choose_leds(const Chip* chip, const BoardContext& context) const;

private:
    struct Entry {
        std::optional<Engine> engine;
        std::string path;
        std::optional<std::string> leds;
        std::vector<std::string> names = {};
        mutable std::optional<Source> cached = {}; ///< Standard input can be read only once.

        const Source& source() const;
    };

    void add_operand(const std::string& word);
    void add_leds(const std::string& leds);

    std::vector<Entry> entries_;
    ReadOptions options_;
    std::optional<std::string> pattern_;
    std::optional<std::string> section_;
    std::optional<Engine> bare_engine_;
};

} // namespace lp55::cli
