// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/arrangement.hpp"

#include "base/problem.hpp"
#include "base/source.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::pixels {

void Arrangement::add(std::string_view initialization) {
    if (lower_case(trim(Source("", std::string(initialization)).text())) == "none")
        return;
    Section section = Section::parse(initialization);
    const Size size{std::max(size_.width, section.x + section.size.width),
                    std::max(size_.height, section.y + section.size.height)};
    if (std::max(size.width, size.height) > max_side || size.area() > max_area)
        throw UsageError(
            fmt::format("with the chain '{}', the picture would be {}x{}, which is too "
                        "large",
                        initialization, size.width, size.height));

    const auto count = static_cast<std::size_t>(section.count);
    auto chain = std::ranges::find(chains_, section.device, &Chain::device);
    constexpr std::size_t max_leds = std::size_t{1} << 20;
    const std::size_t led_count =
        led_count_ + (chain == chains_.end() ? count : section.size.area());
    if (led_count > max_leds)
        throw UsageError(fmt::format(
            "the chains are too long (the maximum is {} LEDs in all their sections)", max_leds));
    if (chain == chains_.end())
        chain = chains_.insert(chain, {section.type, section.device, decltype(Chain::leds)(count)});
    else if (chain->leds.size() != count || chain->type.name() != section.type.name())
        throw UsageError(
            {Diag::usage,
             fmt::format(
                 "'{}' does not match the earlier section on its device, which is {} with {} LEDs",
                 initialization, chain->type.name(), chain->leds.size()),
             "give the same type and number, or another device"});

    for (int row = 0; row < section.size.height; ++row)
        for (int column = 0; column < section.size.width; ++column)
            chain->leds[static_cast<std::size_t>(section.led_at(column, row))] = {
                section.x + column, section.y + row, sections_.size()};
    sections_.push_back(std::move(section));
    size_ = size;
    led_count_ = led_count;
}

} // namespace lp55::pixels
