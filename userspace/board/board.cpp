// SPDX-License-Identifier: GPL-2.0-only
#include "board/board.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace lp55 {
namespace {

std::string_view after_last_colon(std::string_view name) {
    return name.substr(name.rfind(':') + 1);
}

/// Returns text such as "red" for the only red LED, "red2" for the one in the lamp "rgb2", and
/// otherwise nothing.
std::string name_by_colour(const Board& board, const BoardLed& led) {
    std::string colour(to_string(led.colour));
    if (board.of_colour(led.colour) == LedMask(led.output))
        return colour;
    for (std::size_t i = 0; i < board.rgb_lamps.size(); ++i)
        if (board.rgb_lamps[i].outputs.contains(led.output))
            return colour + std::to_string(i + 1);
    return "";
}

/// The names that the device tree gives an LED, the shorter one first.
std::array<std::string, 2> given_names(const BoardLed& led) {
    const auto name = printable(led.own_name.empty() ? led.name : led.own_name);
    return {std::string(after_last_colon(name)), name};
}

} // namespace

std::string_view BoardLed::short_name() const {
    return after_last_colon(name);
}

std::string output_name(Led output) {
    return fmt::format("D{}", output.number());
}

std::string Board::title() const {
    return is_named_after_chip ? "the chip " + name : fmt::format("the board '{}'", name);
}

const BoardLed* Board::find(Led output) const {
    for (const auto& led : leds)
        if (led.output == output)
            return &led;
    return nullptr;
}

std::string Board::label(Led output) const {
    const BoardLed* led = find(output);
    if (led == nullptr)
        return output_name(output);
    const auto is_unique = [&](const std::string& candidate) {
        return !candidate.empty() && std::ranges::none_of(leds, [&](const BoardLed& other) {
            return &other != led && (std::ranges::count(given_names(other), candidate) > 0 ||
                                     candidate == output_name(other.output));
        });
    };
    for (const auto& candidate : given_names(*led))
        if (is_unique(candidate))
            return candidate;
    const auto by_colour = name_by_colour(*this, *led);
    const auto namesakes = std::ranges::count_if(
        leds, [&](const BoardLed& each) { return name_by_colour(*this, each) == by_colour; });
    return namesakes == 1 && is_unique(by_colour) ? by_colour : output_name(output);
}

std::string Board::describe(LedMask mask) const {
    std::vector<std::string> labels;
    for (const Led led : mask.leds())
        labels.push_back(label(led));
    return labels.empty() ? "none" : join(labels, ",");
}

std::string Board::full_label(Led output) const {
    const auto number = output_name(output);
    return label(output) == number ? number : number + " " + label(output);
}

std::string Board::describe_outputs(LedMask mask) const {
    std::vector<std::string> labels;
    for (const Led led : mask.leds())
        labels.push_back(full_label(led));
    return labels.empty() ? "none" : join(labels, ", ");
}

LedMask Board::wired() const {
    LedMask mask;
    for (const auto& led : leds)
        mask |= LedMask(led.output);
    return mask;
}

LedMask Board::of_colour(LedColour colour) const {
    LedMask mask;
    for (const auto& led : leds)
        if (led.colour == colour)
            mask |= LedMask(led.output);
    return mask;
}

std::vector<Lamp> Board::lamps() const {
    std::vector<Lamp> all;
    for (const Led output : wired().leds()) {
        const auto rgb = std::ranges::find_if(
            rgb_lamps, [&](const Lamp& lamp) { return lamp.outputs.contains(output); });
        if (rgb == rgb_lamps.end())
            all.push_back({label(output), LedMask(output)});
        else if (rgb->outputs.leds().front() == output)
            all.push_back(*rgb);
    }
    return all;
}

std::string_view to_string(Dimming dimming) {
    return dimming == Dimming::linear ? "linear" : "log";
}

std::vector<std::string> wiring_differences(const Board& intended, const Board& actual,
                                            LedMask leds) {
    std::vector<std::string> differences;
    if (!intended.knows_wiring || !actual.knows_wiring)
        return differences;
    for (const Led output : (leds & intended.wired()).leds()) {
        const LedColour wanted = intended.find(output)->colour;
        const BoardLed* found = actual.find(output);
        if (found != nullptr && found->colour == wanted)
            continue;
        differences.push_back(fmt::format(
            "{} has {} instead of the {} LED '{}'", output_name(output),
            found == nullptr
                ? "no LED"
                : fmt::format("the {} LED '{}'", to_string(found->colour), actual.label(output)),
            to_string(wanted), intended.label(output)));
    }
    return differences;
}

} // namespace lp55
