// SPDX-License-Identifier: GPL-2.0-only
#include "board/rgb_lamps.hpp"

#include "base/strings.hpp"

#include <algorithm>
#include <array>

namespace lp55 {
namespace {

constexpr std::array primaries{LedColour::red, LedColour::green, LedColour::blue};

/// "LED0_Red" gives "led0_", and "g1" gives "1".
std::string without_colour(const std::string& name, LedColour colour) {
    constexpr const char* letters = "abcdefghijklmnopqrstuvwxyz";
    std::string text = lower_case(name);
    for (std::size_t start = text.find_first_of(letters); start != std::string::npos;) {
        const std::size_t end = std::min(text.find_first_not_of(letters, start), text.size());
        if (parse_led_colour(std::string_view(text).substr(start, end - start)) == colour)
            return text.erase(start, end - start);
        start = text.find_first_of(letters, end);
    }
    const std::size_t at = text.find(to_string(colour));
    return at == std::string::npos ? text : text.erase(at, to_string(colour).size());
}

bool is_one_rgb_led(const Board& board, LedMask outputs) {
    return std::ranges::all_of(primaries, [&](LedColour colour) {
        return (board.of_colour(colour) & outputs).leds().size() == 1;
    });
}

} // namespace

std::vector<Lamp> find_rgb_lamps(const Board& board, const ChipNode& node) {
    std::vector<Lamp> lamps;
    LedMask grouped;
    const auto add = [&](LedMask outputs) {
        if (outputs.leds().size() > 1 && (outputs & grouped).empty()) {
            lamps.push_back({"rgb", outputs});
            grouped |= outputs;
        }
    };

    LedMask coloured;
    for (const LedColour colour : primaries)
        coloured |= board.of_colour(colour);
    std::map<std::string, LedMask> by_stem;
    for (const auto& led : node.leds) {
        if (led.is_multi_led)
            add(led.mask() & board.wired());
        else if (const LedMask output = led.mask() & coloured; !output.empty())
            by_stem[led.name() ? without_colour(*led.name(), board.find(output.leds()[0])->colour)
                               : led.function] |= output;
    }
    for (const auto& [stem, outputs] : by_stem)
        if (is_one_rgb_led(board, outputs))
            add(outputs);
    if (is_one_rgb_led(board, coloured))
        add(coloured);

    std::ranges::sort(lamps, {}, [](const Lamp& lamp) { return lamp.outputs.leds().front(); });
    for (std::size_t i = 0; i < lamps.size() && lamps.size() > 1; ++i)
        lamps[i].name += std::to_string(i + 1);
    return lamps;
}

} // namespace lp55
