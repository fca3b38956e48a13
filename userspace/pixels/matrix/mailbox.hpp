// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace lp55::matrix {

/// Numbered as in the Infinity60's firmware.
enum class MessageType : std::uint8_t {
    key_light,
    set_full_row,
    off_led,
    on_led,
    toggle_led,
    blink_off_led,
    blink_on_led,
    blink_toggle_led,
    toggle_all,
    toggle_backlight,
    display_page,
    reset_page,
    toggle_num_lock,
    toggle_caps_lock,
    toggle_breath,
    step_brightness,
};

/// What a keymap posts to the firmware's led_mailbox.
struct Message {
    MessageType type;
    std::uint8_t first = 0;  ///< A mask, an LED's address, a page, or 0 or 1.
    std::uint8_t second = 0; ///< A row, or an LED's page.

    /// The type is the lowest byte, and the highest is ignored.
    static Message unpack(std::uint32_t packed);
    /// A packed message as C has it: "0x2A03" or "(42 << 8) | ON_LED". Throws UsageError.
    static Message parse(std::string_view text);

    /// Throws Error for a type, address, row, page or lock state that does not exist.
    void check() const;
    bool operator==(const Message&) const = default;
};

struct MessageForm {
    MessageType type;
    std::string_view name;
    std::string_view arguments;
    std::size_t fewest;
    std::size_t most;
};

/// Finds a message by its name in the firmware, in either case, and with '-' for '_'. Null if there
/// is none.
const MessageForm* find_message(std::string_view name);

} // namespace lp55::matrix
