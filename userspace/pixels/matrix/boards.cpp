// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/matrix/boards.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::matrix {
namespace {

using Led = std::optional<unsigned>;

Led adafruit(int x, int y) {
    return 16 * y + x;
}

Led charlie_wing(int x, int y) {
    return x <= 7 ? 16 * x + 7 - y : 16 * (15 - x) + 8 + y;
}

Led scroll_phat_hd(int x, int y) {
    return x <= 8 ? 16 * (8 - x) + 6 - y : 16 * (x - 8) + y - 8;
}

Led charlie_bonnet(int x, int y) {
    return x <= 7 ? 16 * (x + 1) + 7 - y : 16 * (x - 6) - y - 1;
}

Led pimoroni(int x, int y) {
    return x <= 5 ? 16 * x + 6 - y : 16 * x - 82 - y;
}

Led infinity60(int x, int y) {
    const unsigned address = infinity60_keys[y][x];
    return address == 0 ? Led() : infinity60_led(address);
}

constexpr Board known[] = {{"adafruit_16x9", {16, 9}, I2cAddress{0x74}, adafruit},
                           {"charliewing_15x7", {15, 7}, I2cAddress{0x74}, charlie_wing},
                           {"scrollphathd_17x7", {17, 7}, I2cAddress{0x74}, scroll_phat_hd},
                           {"charliebonnet_16x8", {16, 8}, I2cAddress{0x74}, charlie_bonnet},
                           {"pimoroni_11x7", {11, 7}, I2cAddress{0x75}, pimoroni},
                           {"infinity60", {15, 5}, I2cAddress{0x74}, infinity60}};

} // namespace

std::span<const Board> boards() {
    return known;
}

const Board& find_board(std::string_view name) {
    auto wanted = lower_case(name);
    std::ranges::replace(wanted, '-', '_');
    std::vector<std::string> names;
    for (const auto& board : known) {
        if (board.name == wanted)
            return board;
        names.emplace_back(board.name);
    }
    throw UsageError({Diag::usage, fmt::format("unknown matrix board '{}'", printable(name)),
                      fmt::format("use one of {}", join(names, ", "))});
}

unsigned infinity60_led(unsigned address) {
    const unsigned row = address / 10;
    const unsigned column = address % 10;
    if (row < 1 || column < 1 || column > 8 || address > 87)
        throw Error({Diag::unknown_led,
                     fmt::format("unknown LED {}; an Infinity60 address is a row and a column, "
                                 "each 1 to 8, from 11 to 87",
                                 address)});
    return 16 * (row - 1) + column - 1;
}

} // namespace lp55::matrix
