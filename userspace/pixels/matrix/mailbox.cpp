// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/matrix/mailbox.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/matrix/boards.hpp"
#include "pixels/matrix/is31fl3731.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::matrix {
namespace {

using enum MessageType;

constexpr MessageForm forms[] = {{key_light, "key_light", "no arguments", 0, 0},
                                 {set_full_row, "set_full_row", "MASK ROW", 2, 2},
                                 {off_led, "off_led", "LED [PAGE]", 1, 2},
                                 {on_led, "on_led", "LED [PAGE]", 1, 2},
                                 {toggle_led, "toggle_led", "LED [PAGE]", 1, 2},
                                 {blink_off_led, "blink_off_led", "LED [PAGE]", 1, 2},
                                 {blink_on_led, "blink_on_led", "LED [PAGE]", 1, 2},
                                 {blink_toggle_led, "blink_toggle_led", "LED [PAGE]", 1, 2},
                                 {toggle_all, "toggle_all", "no arguments", 0, 0},
                                 {toggle_backlight, "toggle_backlight", "0 or 1", 1, 1},
                                 {display_page, "display_page", "PAGE", 1, 1},
                                 {reset_page, "reset_page", "PAGE", 1, 1},
                                 {toggle_num_lock, "toggle_num_lock", "0 or 1", 1, 1},
                                 {toggle_caps_lock, "toggle_caps_lock", "0 or 1", 1, 1},
                                 {toggle_breath, "toggle_breath", "no arguments", 0, 0},
                                 {step_brightness, "step_brightness", "0 or 1", 1, 1}};

std::optional<std::uint32_t> parse_value(std::string_view text) {
    if (const auto* form = find_message(trim(text)))
        return static_cast<std::uint32_t>(form->type);
    return parse_unsigned(trim(text), 0);
}

/// VALUE or VALUE << BITS, perhaps in brackets.
std::optional<std::uint32_t> parse_term(std::string_view text) {
    if (text.starts_with('(') && text.ends_with(')'))
        text = text.substr(1, text.size() - 2);
    const auto shift = text.find("<<");
    const auto value = parse_value(text.substr(0, shift));
    if (!value || shift == std::string_view::npos)
        return value;
    const auto bits = parse_unsigned(trim(text.substr(shift + 2)), 0);
    if (!bits || *bits > 31 || *value << *bits >> *bits != *value)
        return std::nullopt;
    return *value << *bits;
}

} // namespace

const MessageForm* find_message(std::string_view name) {
    auto wanted = lower_case(name);
    std::ranges::replace(wanted, '-', '_');
    const auto* form = std::ranges::find(forms, wanted, &MessageForm::name);
    return form == std::end(forms) ? nullptr : form;
}

Message Message::unpack(std::uint32_t packed) {
    return {static_cast<MessageType>(packed & 0xff), static_cast<std::uint8_t>(packed >> 8),
            static_cast<std::uint8_t>(packed >> 16)};
}

Message Message::parse(std::string_view text) {
    std::uint32_t packed = 0;
    for (const auto part : split(text, '|')) {
        const auto term = parse_term(trim(part));
        if (!term)
            throw UsageError(fmt::format("'{}' is neither a message's name nor a packed message "
                                         "such as 0x2A03 or '(42 << 8) | ON_LED'",
                                         printable(text)));
        packed |= *term;
    }
    return unpack(packed);
}

void Message::check() const {
    if (type > step_brightness)
        throw Error(
            {Diag::out_of_range, fmt::format("unknown message type {} (the types are 0 to 15)",
                                             static_cast<unsigned>(type))});
    if (type == set_full_row && (second < 1 || second > 8))
        throw Error(
            {Diag::out_of_range, fmt::format("invalid row {} (the rows are 1 to 8)", second)});
    if (type >= off_led && type <= blink_toggle_led) {
        infinity60_led(first);
        check_page(second);
    }
    if (type == display_page || type == reset_page)
        check_page(first);
    if ((type == toggle_num_lock || type == toggle_caps_lock) && first > 1)
        throw Error(
            {Diag::out_of_range, fmt::format("invalid lock state {} (it must be 0 or 1)", first)});
}

} // namespace lp55::matrix
