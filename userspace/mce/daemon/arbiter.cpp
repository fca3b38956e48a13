// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/arbiter.hpp"

#include <algorithm>
#include <utility>

namespace lp55::mce {

bool is_eligible(int screen_on, const SystemContext& context) {
    const bool is_dark = context.display == Display::off;
    const bool acts_dead = context.state == SystemState::acting_dead;
    if (!context.led_enabled)
        return screen_on == 5;
    switch (screen_on) {
    case 1:
        return !acts_dead;
    case 2:
        return is_dark;
    case 3:
    case 5:
        return true;
    case 4:
        return is_dark || acts_dead;
    default:
        return is_dark && !acts_dead;
    }
}

void Arbiter::configure(std::vector<Pattern> patterns, std::vector<CombinationRule> rules) {
    std::vector<Slot> slots;
    for (auto& pattern : patterns) {
        const Slot* old = find(pattern.name);
        slots.push_back({std::move(pattern), old != nullptr && old->is_active,
                         old != nullptr ? old->shown : Duration()});
    }
    places_.clear();
    for (std::size_t i = 0; i < slots.size(); ++i)
        places_.emplace(slots[i].pattern.name, i);
    for (const Slot& old : std::exchange(slots_, std::move(slots)))
        if (old.is_active && find(old.pattern.name) == nullptr)
            changes_.push_back({old.pattern.name, false});
    rules_ = std::move(rules);
}

std::vector<const Pattern*> Arbiter::patterns() const {
    std::vector<const Pattern*> all;
    all.reserve(slots_.size());
    for (const Slot& slot : slots_)
        all.push_back(&slot.pattern);
    return all;
}

const Arbiter::Slot* Arbiter::find(std::string_view name) const {
    const auto place = places_.find(name);
    return place == places_.end() ? nullptr : &slots_[place->second];
}

bool Arbiter::is_active(std::string_view name) const {
    const Slot* slot = find(name);
    return slot != nullptr && slot->is_active;
}

/// Returns true if that is a change.
bool Arbiter::set_flag(std::string_view name, bool active) {
    const auto place = places_.find(name);
    if (place == places_.end() || slots_[place->second].is_active == active)
        return false;
    Slot& slot = slots_[place->second];
    slot.is_active = active;
    slot.shown = {};
    changes_.push_back({slot.pattern.name, active});
    return true;
}

bool Arbiter::set_active(std::string_view name, bool active) {
    if (set_flag(name, active))
        for (const auto& [result, needed] : rules_)
            if (std::ranges::count(needed, name) > 0)
                set_flag(result, std::ranges::all_of(
                                     needed, [&](const auto& each) { return is_active(each); }));
    return find(name) != nullptr;
}

const Arbiter::Slot* Arbiter::winning_slot() const {
    const Slot* best = nullptr;
    for (const Slot& slot : slots_) {
        const Pattern& pattern = slot.pattern;
        if (slot.is_active && is_eligible(pattern.screen_on, context) &&
            !switched_off.contains(pattern.name) && !unplayable.contains(pattern.name) &&
            (best == nullptr || pattern.priority <= best->pattern.priority))
            best = &slot;
    }
    return best;
}

const Pattern* Arbiter::winner() const {
    const Slot* slot = winning_slot();
    return slot != nullptr ? &slot->pattern : nullptr;
}

std::optional<Duration> Arbiter::time_left() const {
    const Slot* slot = winning_slot();
    if (slot == nullptr || slot->pattern.timeout == Duration::zero())
        return std::nullopt;
    return std::max<Duration>(slot->pattern.timeout - slot->shown, {});
}

void Arbiter::count_shown(Duration duration) {
    const Slot* winning = winning_slot();
    for (Slot& slot : slots_)
        if (&slot == winning)
            slot.shown += duration;
    if (time_left() == Duration::zero())
        set_active(winning->pattern.name, false);
}

std::vector<Arbiter::Change> Arbiter::take_changes() {
    return std::exchange(changes_, {});
}

} // namespace lp55::mce
