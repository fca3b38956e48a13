// SPDX-License-Identifier: GPL-2.0-only
#include "preview/colour.hpp"

#include <fmt/core.h>

#include <array>

namespace lp55 {

Rgb full_colour(const Board& board, Led output) {
    // In the order of LedColour.
    constexpr std::array<Rgb, 7> colours{{{255, 255, 255},
                                          {255, 32, 16},
                                          {16, 255, 32},
                                          {32, 64, 255},
                                          {255, 160, 0},
                                          {160, 48, 255},
                                          {255, 232, 0}}};
    const BoardLed* led = board.find(output);
    return colours.at(static_cast<std::size_t>(led != nullptr ? led->colour : LedColour::white));
}

std::string ansi_foreground(Rgb colour) {
    return fmt::format("\033[38;2;{};{};{}m", colour.red, colour.green, colour.blue);
}

} // namespace lp55
