// SPDX-License-Identifier: GPL-2.0-only
#include "preview/strip_chart.hpp"

#include "base/clock.hpp"
#include "preview/colour.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace lp55 {
namespace {

constexpr std::size_t columns = 64;
constexpr std::array<std::string_view, 9> bars{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};

/// The highest level in each column, so that no flash is too short to show.
std::array<Level, columns> peaks(const Trace& trace, Ticks length, Led led) {
    const auto column_of = [&](Ticks time) {
        return static_cast<std::size_t>(time * std::int64_t{columns} / length);
    };
    std::array<Level, columns> highest{};
    for (std::size_t column = 0; column < columns; ++column)
        highest[column] = trace.at(length * static_cast<int>(column) / int{columns})[led];
    for (const auto& [time, levels] : trace.samples())
        if (time < length)
            highest[column_of(time)] = std::max(highest[column_of(time)], levels[led]);
    return highest;
}

} // namespace

std::string strip_chart(const Trace& trace, Ticks length, const Board& board, bool colour) {
    const LedMask lit = trace.lit();
    if (lit.empty())
        return fmt::format("No LED was lit in {}.\n", format_duration(length));

    std::size_t width = 0;
    for (const Led led : all_leds)
        if (lit.contains(led))
            width = std::max(width, board.label(led).size());

    std::string chart;
    for (const Led led : all_leds) {
        if (!lit.contains(led))
            continue;
        std::string strip;
        for (const Level level : peaks(trace, std::max(length, Ticks{1}), led))
            strip += bars.at((level + 31U) / 32);
        if (colour)
            strip =
                fmt::format("{}{}{}", ansi_foreground(full_colour(board, led)), strip, ansi_reset);
        const auto output = fmt::format("D{}", led.number());
        const auto label = board.label(led);
        chart +=
            fmt::format("{} {:<{}} │{}│\n", output, label == output ? "" : label, width, strip);
    }
    return chart +
           fmt::format("{:>{}}{:>{}}\n", 0, width + 5, format_duration(length), columns + 1);
}

} // namespace lp55
