// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/daemon/arbiter.hpp"
#include "mce/daemon/indicator.hpp"

#include <functional>

namespace lp55::mce {

/// All that lp55d does, but for D-Bus and waiting: it keeps the device showing the arbiter's
/// winner, fades the keyboard, and gets over a device that fails or goes away.
///
/// After any call, call update(); and call that again after time_to_next_update().
class Notifier {
public:
    struct Setup {
        /// Throws Error while there is no device.
        std::function<std::unique_ptr<Device>()> open;
        std::function<void(const std::string&)> log;
        std::optional<Current> max_current = {};
    };

    Notifier(Setup setup, Clock& clock);

    void configure(const PatternSet& patterns);
    /// First accounts for the time that has passed under the old state.
    Arbiter& arbiter();
    /// Fades the keyboard in 40 steps over a second, from wherever it stands. Throws Error if there
    /// is no keyboard.
    void fade_keyboard(Level target);
    /// Drops a device that has gone without a failure to show it.
    void lose_device(const std::string& reason);

    /// Throws nothing that a device can cause.
    void update();
    /// Returns nothing if there is nothing to do until the next call.
    std::optional<Duration> time_to_next_update();
    /// Turns the LED off, and restores the currents that were found. Throws Error if it cannot.
    void shut_down();

    /// Returns null while there is no device.
    const Device* device() const { return indicator_ ? &indicator_->device() : nullptr; }
    const std::string& trouble() const { return trouble_; }
    /// Returns the name of the pattern that is shown, or nothing.
    const std::string& shown() const { return shown_; }
    Level keyboard_level() const { return keyboard_level_.value_or(0); }

private:
    struct Fade {
        Level from;
        Level to;
        Duration began;
        int steps_done = 0;
    };

    void count_time();
    void attach();
    void find_unplayable();
    void show_winner();
    void step_fade();

    Setup setup_;
    Clock& clock_;
    Arbiter arbiter_;
    Duration counted_until_;

    std::optional<Indicator> indicator_;
    std::optional<PerLed<std::optional<Current>>> first_currents_;
    std::string trouble_;
    Duration retry_at_{};
    Duration retry_interval_{};
    bool has_new_patterns_ = false;

    std::string shown_;
    LedMask ever_driven_;
    std::vector<std::pair<Words, LedMask>> shown_programs_;
    std::optional<Fade> fade_;
    std::optional<Level> keyboard_level_; ///< Empty until we have had to do with the keyboard.
};

} // namespace lp55::mce
