// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "program/program_set.hpp"
#include "tools/cli/command_line.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55::cli {

inline constexpr Option leds_option{
    "leds", "LEDS",
    "the LEDs that 9d80 maps for the engine named before: nine digits with D1 first, or a list "
    "such as r,g or D1,D5"};
inline constexpr Option starts_option{
    "starts", "A,B,C", "the engines' start addresses, for an image whose file does not give them"};

/// The way every command takes programs: `engine1 a.hex [--leds r,g] engine2 b.hex ...`, or one
/// whole image with no engine word.
class ProgramArguments {
public:
    /// Checks the order of the words, and reads no file yet.
    explicit ProgramArguments(const Arguments& arguments);

    ProgramSet read(const Chip& chip, const Board& board) const;

private:
    struct Entry {
        std::optional<Engine> engine;
        std::string path;
        std::optional<std::string> leds;
    };

    void add_operand(const std::string& word);
    void add_leds(const std::string& leds);
    Image read_image(const Entry& entry, const Chip& chip) const;

    std::vector<Entry> entries_;
    std::optional<std::string> starts_;
};

} // namespace lp55::cli
