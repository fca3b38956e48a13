// SPDX-License-Identifier: GPL-2.0-only
#include "preview/colour.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace lp55 {

Rgb full_colour(const Board& board, Led output) {
    // In the order of LedColour. Infrared is drawn as a dark red.
    constexpr std::array<Rgb, 15> colours{{{255, 255, 255},
                                           {255, 32, 16},
                                           {16, 255, 32},
                                           {48, 96, 255},
                                           {255, 160, 0},
                                           {160, 48, 255},
                                           {255, 232, 0},
                                           {128, 16, 48},
                                           {255, 255, 255},
                                           {255, 255, 255},
                                           {192, 32, 224},
                                           {255, 112, 0},
                                           {255, 112, 176},
                                           {0, 240, 255},
                                           {160, 255, 16}}};
    const BoardLed* led = board.find(output);
    return colours.at(static_cast<std::size_t>(led != nullptr ? led->colour : LedColour::white));
}

Rgb mixed_colour(const Board& board, LedMask outputs, const Bin& bin) {
    constexpr double gamma = 2.2;
    const auto channel = [&](std::uint8_t Rgb::*part) {
        double light = 0;
        for (const Led led : all_leds)
            if (outputs.contains(led))
                light +=
                    std::pow(full_colour(board, led).*part / 255.0, gamma) * bin[led].mean / 255;
        return static_cast<std::uint8_t>(
            std::lround(255 * std::pow(std::min(light, 1.0), 1 / gamma)));
    };
    return {channel(&Rgb::red), channel(&Rgb::green), channel(&Rgb::blue)};
}

std::string_view level_bar(Level level) {
    constexpr std::array<std::string_view, 9> bars{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    return bars.at((level + 31U) / 32);
}

std::string ansi_foreground(Rgb colour) {
    return fmt::format("\033[38;2;{};{};{}m", colour.red, colour.green, colour.blue);
}

} // namespace lp55
