// SPDX-License-Identifier: GPL-2.0-only
// The small parsers of the command lines. Each gets the same word.
#include "base/clock.hpp"
#include "base/strings.hpp"
#include "board/board_tree.hpp"
#include "board/current_limit.hpp"
#include "bus/bus_address.hpp"
#include "pixels/frame.hpp"
#include "program/image.hpp"
#include "tests/fuzz/target.hpp"

#include <fmt/format.h>

namespace lp55::fuzz {
namespace {

void check_numbers(std::string_view word) {
    if (const auto number = parse_unsigned(word, 0))
        require(parse_unsigned(fmt::format("{:#x}", *number), 0) == number, "hex is read back");
    if (const auto duration = parse_duration(word)) {
        require(*duration >= Duration::zero() && *duration <= std::chrono::days(3660),
                "a duration is within ten years");
        format_duration(*duration);
    }
    if (const auto current = parse_current(word))
        require(
            parse_current(fmt::format("{:.1f}mA", current->current.milliamps())).value().current ==
                current->current,
            "a current is read back");
    if (const auto pixel = pixels::parse_colour(word))
        require(pixels::parse_colour(fmt::format("#{:02x}{:02x}{:02x}{:02x}", pixel->a, pixel->r,
                                                 pixel->g, pixel->b)) == pixel,
                "a colour is read back");
}

void check_leds(std::string_view word, const Board& board) {
    if (const auto leds = unless_refused([&] { return board.parse_leds(word); }))
        require(board.parse_leds(board.describe(*leds)) == *leds &&
                    LedMask::from_digits(leds->digits()) == leds,
                "a set of LEDs is read back");
}

void fuzz_arguments(std::string_view word) {
    check_numbers(word);
    for (const char* board : {"n900", "sparkfun"})
        check_leds(word, find_board(board));
    if (const auto address = unless_refused([&] { return BusAddress::parse(word); });
        address && *address)
        require(BusAddress::parse((*address)->name()).value().name() == (*address)->name(),
                "a bus address is read back");
    if (const auto starts = unless_refused([&] { return parse_starts(word, lp5523); }))
        for (const auto start : *starts)
            require(!start || start->index() < lp5523.memory_words, "a start is in memory");
}

Seeds arguments_seeds() {
    return {"2.5s",    "10min",    "25.5mA",     "#80ff8000", "r,kb1,D9",    "100000011",
            "rgb1,b2", "6,-,0x1c", "i2c:1:0x32", "usb:74",    "usb:A1:0x33", "4294967295"};
}

const Target arguments_target{"arguments", fuzz_arguments, arguments_seeds};

} // namespace
} // namespace lp55::fuzz
