// SPDX-License-Identifier: GPL-2.0-only
#include "isa/led.hpp"

namespace lp55 {

std::optional<LedMask> LedMask::from_digits(std::string_view digits) {
    if (digits.size() != Led::count || digits.find_first_not_of("01") != std::string_view::npos)
        return std::nullopt;
    LedMask mask;
    for (const Led led : all_leds)
        if (digits[led.index()] == '1')
            mask |= LedMask(led);
    return mask;
}

std::vector<Led> LedMask::leds() const {
    std::vector<Led> members;
    for (const Led led : all_leds)
        if (contains(led))
            members.push_back(led);
    return members;
}

std::string LedMask::digits() const {
    std::string text;
    for (const Led led : all_leds)
        text += contains(led) ? '1' : '0';
    return text;
}

} // namespace lp55
