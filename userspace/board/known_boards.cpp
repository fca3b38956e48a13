// SPDX-License-Identifier: GPL-2.0-only
#include "base/error.hpp"
#include "base/strings.hpp"
#include "board/board.hpp"

#include <fmt/core.h>

namespace lp55 {
namespace {

using enum LedColour;

/// Where nothing more is known, 5 mA is both the current and its limit.
BoardLed led(std::string name, unsigned number, LedColour colour, Current most = {50}) {
    return {std::move(name), Led::from_number(number), colour, {50}, most};
}

Lamp lamp(const char* name, const char* digits) {
    return {name, LedMask::from_digits(digits).value()};
}

const Board& sparkfun_board() {
    static const Board board{
        "sparkfun",
        {led("g1", 1, green), led("b1", 2, blue), led("g2", 3, green), led("b2", 4, blue),
         led("g3", 5, green), led("b3", 6, blue), led("r1", 7, red), led("r2", 8, red),
         led("r3", 9, red)},
        {lamp("rgb1", "110000100"), lamp("rgb2", "001100010"), lamp("rgb3", "000011001")},
        false};
    return board;
}

const Board& plain_board() {
    static const Board board = [] {
        Board plain{"plain", {}, {}, false};
        for (const Led output : all_leds)
            plain.leds.push_back(led(fmt::format("D{}", output.number()), output.number(), white));
        return plain;
    }();
    return board;
}

} // namespace

const Board& n900_board() {
    constexpr Current most{100};
    static const Board board{"n900",
                             {led("lp5523:kb1", 1, white, most), led("lp5523:kb2", 2, white, most),
                              led("lp5523:kb3", 3, white, most), led("lp5523:kb4", 4, white, most),
                              led("lp5523:b", 5, blue, most), led("lp5523:g", 6, green, most),
                              led("lp5523:r", 7, red, most), led("lp5523:kb5", 8, white, most),
                              led("lp5523:kb6", 9, white, most)},
                             {lamp("rgb", "000011100")}};
    return board;
}

const Board& find_board(std::string_view name) {
    std::vector<std::string> names;
    for (const Board* board : {&n900_board(), &sparkfun_board(), &plain_board()}) {
        if (board->name == lower_case(name))
            return *board;
        names.push_back(board->name);
    }
    throw UsageError(fmt::format("there is no board '{}'; there are: {}", name, join(names, ", ")));
}

Board basic_board(const Chip& chip) {
    // After a reset, the LP5562 gives blue to engine 1.
    const bool blue_first = chip.family == Family::lp5562;
    return {"rgb",
            {blue_first ? led("b", 1, blue) : led("r", 1, red), led("g", 2, green),
             blue_first ? led("r", 3, red) : led("b", 3, blue)},
            {lamp("rgb", "111000000")},
            false};
}

Board bare_board(const Chip& chip) {
    if (!chip.is_basic())
        return plain_board();
    Board board = basic_board(lp5521);
    if (chip.family == Family::lp5562)
        board.leds.push_back(led("w", 4, white));
    return board;
}

} // namespace lp55
