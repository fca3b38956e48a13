// SPDX-License-Identifier: GPL-2.0-only
#include "isa/chip.hpp"

#include <array>

namespace lp55 {

std::span<const Chip* const> known_chips() {
    static constexpr std::array chips{&lp5521, &lp5523, &lp55231, &lp5562, &lp5569};
    return chips;
}

const Chip* find_chip(std::string_view name) {
    for (const Chip* chip : known_chips())
        if (chip->name == name)
            return chip;
    return nullptr;
}

} // namespace lp55
