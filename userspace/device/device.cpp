// SPDX-License-Identifier: GPL-2.0-only
#include "device/device.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <array>
#include <cerrno>
#include <fmt/format.h>

namespace lp55 {

std::string_view to_string(Route route) {
    constexpr std::array names{"stock driver", "patched driver", "I2C", "USB"};
    return names.at(static_cast<std::size_t>(route));
}

Unsupported::Unsupported(const Problem& problem) : Error(problem, EOPNOTSUPP) {}

void check_has_dimming(const Chip& chip, Dimming dimming) {
    if (!chip.is_basic() && dimming != Dimming::linear)
        throw Unsupported({Diag::not_on_this_chip,
                           fmt::format("the dimming curve can be selected only on an LP5521 or "
                                       "LP5562; the {} always uses linear dimming",
                                       chip.title)});
}

std::vector<Engine> Device::run_again(const std::vector<Engine>& engines) {
    run(engines);
    return {};
}

BoardContext Device::board_context() const {
    const bool has_driver = route() == Route::stock_driver || route() == Route::patched_driver;
    return {&board(), name(), true, has_driver ? EngineOrder::rgb : EngineOrder::after_reset,
            route() == Route::stock_driver ? LoadedBy::stock_driver : LoadedBy::any};
}

void Device::respect_limits_of(const Board& other) {
    Board lowered = board();
    for (auto& led : lowered.leds)
        if (const BoardLed* theirs = other.find(led.output);
            theirs != nullptr && led.max_current == Current() &&
            theirs->max_current < policy().users_limit.value_or(safe_current))
            led.max_current = theirs->max_current;
    replace_board(std::move(lowered));
}

void Device::check_current(Led led, Current current, std::optional<Current> users_limit) const {
    lp55::check_current(board(), led, current, users_limit);
    check_current_is_settable(led);
}

void Device::set_current(Led led, Current current, std::optional<Current> users_limit) {
    check_current(led, current, users_limit);
    write_current(led, current);
}

std::string describe(const Device& device) {
    return fmt::format("{} {}, {}", device.chip().title, printable(device.name()),
                       to_string(device.route()));
}

} // namespace lp55
