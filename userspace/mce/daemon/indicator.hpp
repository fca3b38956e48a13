// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "mce/pattern.hpp"

#include <memory>

namespace lp55::mce {

/// The N900's red is far weaker than its green and blue, so MCE gives each mix its own currents.
/// `ceiling` is red's limit. Outputs other than those three get none.
PerLed<Current> balanced_currents(LedMask mapped, Current ceiling);

/// A device on which patterns are shown. Its engines are all ours. Failures are thrown as Error.
class Indicator {
public:
    /// Stops the engines. `users_limit` is as for current_limit().
    Indicator(std::unique_ptr<Device> device, std::optional<Current> users_limit);

    const Device& device() const { return *device_; }
    /// What the LEDs had when we came.
    const PerLed<std::optional<Current>>& found_currents() const { return found_; }

    /// Why this device cannot play the pattern. Empty if it can.
    std::string obstacle_to(const Pattern& pattern);
    /// Plays a pattern from its beginning. With null, the LED goes dark.
    void show(const Pattern* pattern);
    /// Turns off LEDs that a failure may have left lit.
    void turn_off(LedMask leds);
    /// Puts back those that we have changed, as far as the limits allow.
    void restore_currents(const PerLed<std::optional<Current>>& currents);

    /// The LEDs with names such as kb1.
    LedMask keyboard() const;
    /// Returns nothing if the device cannot tell.
    std::optional<Level> found_keyboard_level() const { return found_keyboard_level_; }
    void set_keyboard(Level level);

private:
    void set_current(Led led, Current current);
    void set_currents_for(const Pattern& pattern);

    std::unique_ptr<Device> device_;
    std::optional<Current> users_limit_;
    PerLed<std::optional<Current>> found_;
    PerLed<std::optional<Current>> present_;
    std::optional<Level> found_keyboard_level_;
    std::optional<Level> keyboard_level_;
    std::vector<Engine> playing_;
    LedMask driven_;
};

} // namespace lp55::mce
