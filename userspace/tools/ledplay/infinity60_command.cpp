// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "pixels/matrix/boards.hpp"
#include "pixels/matrix/infinity60.hpp"
#include "tools/cli/console.hpp"
#include "tools/ledplay/matrix_cli.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::ledplay {
namespace {

using matrix::Infinity60;
using matrix::Message;
using Words = std::span<const std::string>;
using Step = std::function<void(Infinity60&)>;

constexpr std::string_view synopsis = R"(Usage: ledplay infinity60 --device DEVICE COMMAND...
Drive an IS31FL3731 as the Infinity60 keyboard's firmware does.

Commands (not case-sensitive):
  init                          clear all pages, and show page 0
  write_led_page PAGE LEDS      enable these LEDs, such as 18,21,22, and no others
  on_led LED [PAGE]             turn an LED on (default: page 0); also off_led, toggle_led
  blink_on_led LED [PAGE]       make an LED blink; also blink_off_led, blink_toggle_led
  set_full_row MASK ROW         set a row's LEDs on the displayed page
  toggle_all                    turn all LEDs of page 0 on or off
  toggle_backlight 0|1          turn the backlight off or on
  step_brightness 0|1           step down or up through five levels, wrapping around
  display_page PAGE             show a page
  reset_page PAGE               clear a page
  toggle_num_lock 0|1           set the lock indicator; also toggle_caps_lock
  post MESSAGE...               send packed messages, such as 0x2A03 or '(42 << 8) | ON_LED'
  map                           print each key's LED address; takes no other command

'post' may be left out at the start. The state is kept in the chip from one run to the next.
)";

constexpr std::string_view examples = R"(Examples:
  ledplay infinity60 --device i2c:1:0x74 '(42 << 8) | ON_LED'
  ledplay infinity60 --device usb:0x74 write_led_page 5 18,21,22,23 display_page 5
)";

bool is(std::string_view word, std::string_view name) {
    auto spelled = lower_case(word);
    std::ranges::replace(spelled, '-', '_');
    return spelled == name;
}

bool is_command(const std::string& word) {
    return is(word, "init") || is(word, "post") || is(word, "write_led_page") ||
           matrix::find_message(word) != nullptr;
}

std::uint8_t parse_byte(std::string_view text) {
    const auto value = parse_level(text);
    if (!value)
        throw UsageError(
            fmt::format("'{}' is neither a command nor a number from 0 to 255", printable(text)));
    return *value;
}

Step posting(const std::vector<Message>& messages) {
    for (const auto& message : messages)
        message.check();
    return [messages](Infinity60& keyboard) {
        for (const auto& message : messages)
            keyboard.post(message);
    };
}

Step parse_packed(Words words) {
    if (words.empty())
        throw UsageError({Diag::usage, "post has no message", "give one such as 0x2A03"});
    std::vector<Message> messages;
    for (const auto& word : words)
        messages.push_back(Message::parse(word));
    return posting(messages);
}

Step parse_page(Words words) {
    if (words.empty())
        throw UsageError(
            {Diag::usage, "write_led_page has no arguments", "give PAGE LEDS, such as 5 18,21,22"});
    const unsigned page = parse_byte(words[0]);
    matrix::check_page(page);
    std::vector<std::uint8_t> addresses;
    for (const auto& word : words.subspan(1))
        for (const auto field : split(word, ','))
            if (!trim(field).empty()) {
                addresses.push_back(parse_byte(field));
                matrix::infinity60_led(addresses.back());
            }
    return [page, addresses](Infinity60& keyboard) { keyboard.write_led_page(page, addresses); };
}

Step parse_step(const std::string& command, Words words) {
    if (is(command, "post"))
        return parse_packed(words);
    if (is(command, "write_led_page"))
        return parse_page(words);

    std::vector<std::uint8_t> values;
    for (const auto& word : words)
        values.push_back(parse_byte(word));
    const auto* form = matrix::find_message(command);
    if (form == nullptr) {
        if (!values.empty())
            throw UsageError(
                {Diag::usage, "init takes no arguments", "put 'post' before a packed message"});
        return &Infinity60::init;
    }
    if (values.size() < form->fewest || values.size() > form->most)
        throw UsageError({Diag::usage, "wrong number of arguments",
                          fmt::format("{} takes {}", form->name, form->arguments)});
    values.resize(2);
    return posting({{form->type, values[0], values[1]}});
}

/// All is checked here, so that a mistake in the last word keeps the first from being sent.
std::vector<Step> parse_steps(std::vector<std::string> words) {
    if (words.empty())
        throw UsageError({Diag::usage, "missing command", "give one such as toggle_all"});
    if (!is_command(words[0]))
        words.insert(words.begin(), "post");
    std::vector<Step> steps;
    for (auto command = words.begin(); command != words.end();) {
        const auto next = std::find_if(command + 1, words.end(), is_command);
        steps.push_back(parse_step(*command, {command + 1, next}));
        command = next;
    }
    return steps;
}

std::string key_map() {
    std::string text;
    for (const auto& row : matrix::infinity60_keys) {
        for (const unsigned address : row)
            if (address != 0)
                text += fmt::format("{} ", address);
        text.back() = '\n';
    }
    return text;
}

} // namespace

int run_infinity60(const std::vector<std::string>& words, const Host& host) {
    const cli::Command command{
        "ledplay infinity60",
        synopsis,
        {{"device,d", "DEVICE", "use the chip at i2c:BUS:ADDR or usb[:SERIAL]:ADDR"},
         {"force", "", "use the address even if it is unusual or a kernel driver owns it"}},
        examples};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        const auto operands = arguments.operands();
        if (operands.size() == 1 && is(operands[0], "map")) {
            cli::print(key_map());
            return 0;
        }
        const auto steps = parse_steps(operands);
        const auto where = matrix_address(arguments, matrix::find_board("infinity60").address);
        Infinity60 keyboard({open_bus(host, where, arguments.has("force")), where.address},
                            host.clock);
        keyboard.exclusively([&] {
            for (const auto& step : steps)
                step(keyboard);
        });
        return 0;
    });
}

} // namespace lp55::ledplay
