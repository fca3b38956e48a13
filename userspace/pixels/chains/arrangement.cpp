// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/arrangement.hpp"

#include "base/error.hpp"
#include "base/source.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::pixels {

void Arrangement::add(std::string_view initialization) {
    if (lower_case(trim(Source("", std::string(initialization)).text())) == "none")
        return;
    Section section = Section::parse(initialization);
    const Size size{std::max(size_.width, section.x + section.size.width),
                    std::max(size_.height, section.y + section.size.height)};
    if (std::max(size.width, size.height) > longest_side || size.area() > largest_area)
        throw UsageError(
            fmt::format("with the chain '{}', the picture would be {}x{}, which is too "
                        "large",
                        initialization, size.width, size.height));

    const auto count = static_cast<std::size_t>(section.count);
    auto chain = std::ranges::find(chains_, section.device, &Chain::device);
    constexpr std::size_t most_leds = std::size_t{1} << 20;
    const std::size_t led_count =
        led_count_ + (chain == chains_.end() ? count : section.size.area());
    if (led_count > most_leds)
        throw UsageError(fmt::format(
            "the chains and their further sections can have {} LEDs in all", most_leds));
    if (chain == chains_.end())
        chain = chains_.insert(chain, {section.type, section.device, decltype(Chain::leds)(count)});
    else if (chain->leds.size() != count || chain->type.name() != section.type.name())
        throw UsageError(
            fmt::format("'{}' is a further section of a chain that is {} with {} LEDs; "
                        "give the same type and number, or another device",
                        initialization, chain->type.name(), chain->leds.size()));

    for (int row = 0; row < section.size.height; ++row)
        for (int column = 0; column < section.size.width; ++column)
            chain->leds[static_cast<std::size_t>(section.led_at(column, row))] = {
                section.x + column, section.y + row, sections_.size()};
    sections_.push_back(std::move(section));
    size_ = size;
    led_count_ = led_count;
}

} // namespace lp55::pixels
