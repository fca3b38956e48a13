// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/indicator.hpp"

#include "board/current_limit.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::mce {
namespace {

constexpr Led blue = Led::from_number(5);
constexpr Led green = Led::from_number(6);
constexpr Led red = Led::from_number(7);

Current part(Current whole, unsigned divisor) {
    return {static_cast<std::uint8_t>(whole.tenths_ma / divisor)};
}

} // namespace

PerLed<Current> balanced_currents(LedMask mapped, Current ceiling) {
    constexpr Current without_red{47};
    constexpr Current with_red{50};
    PerLed<Current> currents;
    if (!mapped.contains(red)) {
        currents[red] = currents[green] = currents[blue] = std::min(without_red, ceiling);
        return currents;
    }
    currents[red] = std::min(with_red, ceiling);
    if (mapped.contains(green) && !mapped.contains(blue)) {
        currents[green] = part(currents[red], 10);
    } else {
        currents[green] = mapped.contains(green) ? part(currents[red], 4) : Current();
        currents[blue] = part(currents[red], 4);
    }
    return currents;
}

Indicator::Indicator(std::unique_ptr<Device> device, std::optional<Current> users_limit)
    : device_(std::move(device)), users_limit_(users_limit) {
    device_->stop({all_engines.begin(), all_engines.end()});
    const DeviceStatus status = device_->status();
    for (const auto& led : status.leds) {
        // A chip in standby gets other currents when it is started.
        if (status.enabled)
            found_[led.output] = present_[led.output] = led.current;
        else
            found_[led.output] = device_->board().find(led.output)->current;
        if (keyboard().contains(led.output) && led.level)
            found_keyboard_level_ = std::max(found_keyboard_level_.value_or(0), *led.level);
    }
}

std::string Indicator::obstacle_to(const Pattern& pattern) {
    try {
        device_->load(pattern.programs, {.dry_run = true});
        return "";
    } catch (const Error& error) {
        if (error.code() != EOPNOTSUPP && error.code() != ENOSPC)
            throw;
        return device_->route() == Route::stock_driver && !device_->chip().is_basic()
                   ? "it requires the patched driver"
                   : error.what();
    }
}

void Indicator::show(const Pattern* pattern) {
    device_->stop(playing_);
    playing_.clear();
    // A pattern may have borrowed the keyboard's LEDs.
    if (keyboard_level_ && !(std::exchange(driven_, {}) & keyboard()).empty())
        set_keyboard(*keyboard_level_);
    if (pattern == nullptr)
        return;
    set_currents_for(*pattern);
    playing_ = pattern->programs.engines();
    driven_ = pattern->leds();
    device_->load(pattern->programs, {.max_current = users_limit_});
}

void Indicator::turn_off(LedMask leds) {
    for (const Led led : (leds & device_->board().wired()).leds())
        device_->set_brightness(led, 0);
}

void Indicator::set_currents_for(const Pattern& pattern) {
    if (pattern.section->dialect != Dialect::lysti_rgb)
        return;
    const auto currents =
        balanced_currents(pattern.leds(), current_limit(device_->board(), red, users_limit_));
    for (const Led led : {red, green, blue})
        set_current(led, currents[led]);
}

void Indicator::set_current(Led led, Current current) {
    current = std::min(current, current_limit(device_->board(), led, users_limit_));
    if (present_[led] == current || device_->board().find(led) == nullptr)
        return;
    present_[led].reset();
    try {
        device_->set_current(led, current, users_limit_);
    } catch (const Unsupported&) {
        // Colours that are out of balance are better than no notification.
    }
    present_[led] = current;
}

void Indicator::restore_currents(const PerLed<std::optional<Current>>& currents) {
    for (const Led led : {red, green, blue})
        if (currents[led] && present_[led] != currents[led])
            set_current(led, *currents[led]);
}

LedMask Indicator::keyboard() const {
    LedMask leds;
    for (const auto& led : device_->board().leds)
        if (led.short_name().starts_with("kb"))
            leds |= LedMask(led.output);
    return leds;
}

void Indicator::set_keyboard(Level level) {
    keyboard_level_ = level;
    for (const Led led : keyboard().leds())
        device_->set_brightness(led, level);
}

} // namespace lp55::mce
