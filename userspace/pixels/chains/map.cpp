// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "pixels/chains/arrangement.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::pixels {

std::string draw_map(const Arrangement& arrangement) {
    constexpr std::size_t line_width = 94;
    const auto& chains = arrangement.chains();
    const Size size = arrangement.size();
    std::vector<std::string> labels{"."};
    std::vector<std::uint32_t> label_at(size.area());
    const auto place = [&](int x, int y) {
        return Size{size.width, y}.area() + static_cast<std::size_t>(x);
    };
    std::size_t width = std::to_string(size.width).size();
    std::string text;
    for (std::size_t index = 0; index < chains.size(); ++index) {
        const auto& [type, device, leds] = chains[index];
        const std::string letter(chains.size() > 1 ? 1 : 0, static_cast<char>('a' + index % 26));
        for (std::size_t led = 0; led < leds.size(); ++led)
            if (const auto& position = leds[led]) {
                label_at[place(position->x, position->y)] =
                    static_cast<std::uint32_t>(labels.size());
                width = std::max(width, labels.emplace_back(letter + std::to_string(led)).size());
            }
        text += fmt::format(
            "{}{} on {}: {}, {} unused\n", letter.empty() ? "" : letter + ": ", type.name(),
            device.empty() ? "no device" : printable(device), counted(leds.size(), "LED"),
            std::ranges::count_if(leds, [](const auto& position) { return !position; }));
    }

    const auto columns = static_cast<int>(line_width / (width + 1));
    for (int first = 0; first < size.width; first += columns) {
        const int end = std::min(first + columns, size.width);
        text += "\n";
        for (int y = size.height - 1; y >= -1; --y) {
            text += y < 0 ? fmt::format("{:>6}", "x") : fmt::format("y {:<3}|", y);
            for (int x = first; x < end; ++x) {
                const std::string label = y < 0 ? std::to_string(x) : labels[label_at[place(x, y)]];
                text.append(1 + width - label.size(), ' ').append(label);
            }
            text += "\n";
        }
    }
    return text;
}

} // namespace lp55::pixels
