// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "mce/config.hpp"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace lp55::mce {

enum class Display { on, dimmed, off };
/// Every state of the system but acting dead counts as the user's.
enum class SystemState { user, acting_dead };

struct SystemContext {
    Display display = Display::off;
    SystemState state = SystemState::user;
    bool led_enabled = true;
};

bool is_eligible(int screen_on, const SystemContext& context);

/// Decides which pattern is shown: of the active and eligible ones, that with the lowest priority
/// number, and of equals the later in the list. It has no clock, and touches no device.
class Arbiter {
public:
    struct Change {
        std::string name;
        bool is_active;
        bool operator==(const Change&) const = default;
    };

    /// Patterns that stay keep their flags, and the time for which they have been shown.
    void configure(std::vector<Pattern> patterns, std::vector<CombinationRule> rules);
    std::vector<const Pattern*> patterns() const;

    SystemContext context;
    /// These keep their active flags, and are skipped.
    std::set<std::string> switched_off;
    std::set<std::string> unplayable;

    /// Returns false if there is no such pattern. Activating an active one changes nothing.
    bool set_active(std::string_view name, bool active);
    bool is_active(std::string_view name) const;

    /// Returns null if the LED should be dark.
    const Pattern* winner() const;
    /// How much longer the winner may be shown. Empty if there is no limit.
    std::optional<Duration> time_left() const;
    /// The winner has been shown for this long. If that uses up its time, it becomes inactive.
    void count_shown(Duration duration);

    /// The active flags that have changed since the last call, in order.
    std::vector<Change> take_changes();

private:
    struct Slot {
        Pattern pattern;
        bool is_active = false;
        Duration shown{};
    };

    const Slot* find(std::string_view name) const;
    const Slot* winning_slot() const;
    bool set_flag(std::string_view name, bool active);

    std::vector<Slot> slots_;
    std::map<std::string, std::size_t, std::less<>> places_; ///< Of the slots, by name.
    std::vector<CombinationRule> rules_;
    std::vector<Change> changes_;
};

} // namespace lp55::mce
