// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/notifier.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::mce {
namespace {

using namespace std::chrono_literals;

constexpr int fade_steps = 40;
constexpr Duration fade_step = 25ms;
constexpr Duration first_retry = 100ms;
constexpr Duration longest_retry = 5s;

std::vector<std::pair<Words, LedMask>> programs_of(const Pattern* pattern) {
    std::vector<std::pair<Words, LedMask>> programs(Engine::count);
    if (pattern != nullptr)
        for (const auto& [engine, program, leds] : pattern->programs.assignments)
            programs[engine.index()] = {program.words, leds.value_or(LedMask())};
    return programs;
}

} // namespace

Notifier::Notifier(Setup setup, Clock& clock)
    : setup_(std::move(setup)), clock_(clock), counted_until_(clock.now()),
      shown_programs_(programs_of(nullptr)) {}

void Notifier::configure(const PatternSet& patterns) {
    arbiter().configure(patterns.usable(), patterns.rules);
    has_new_patterns_ = true;
}

Arbiter& Notifier::arbiter() {
    count_time();
    return arbiter_;
}

void Notifier::count_time() {
    const Duration now = clock_.now();
    const Duration passed = now - std::exchange(counted_until_, now);
    if (const Pattern* winner = arbiter_.winner(); winner != nullptr && winner->name == shown_)
        arbiter_.count_shown(passed);
    // A pattern that has ended must begin afresh, even if it is activated again before update().
    if (!arbiter_.is_active(shown_))
        shown_.clear();
}

void Notifier::fade_keyboard(Level target) {
    if (indicator_ && indicator_->keyboard().empty())
        throw Error(
            {Diag::unknown_led, "the board has no keyboard LEDs (named kb1, kb2 and so on)"},
            ENODEV);
    if (!keyboard_level_)
        keyboard_level_ = indicator_ ? indicator_->found_keyboard_level().value_or(0) : 0;
    fade_ = {*keyboard_level_, target, clock_.now()};
}

void Notifier::lose_device(const std::string& reason) {
    count_time();
    indicator_.reset();
    shown_.clear();
    shown_programs_ = programs_of(nullptr);
    retry_interval_ = std::clamp(2 * retry_interval_, first_retry, longest_retry);
    retry_at_ = clock_.now() + retry_interval_;
    if (std::exchange(trouble_, reason) != reason)
        setup_.log(reason + "; trying again");
}

void Notifier::update() {
    count_time();
    if (!indicator_ && clock_.now() < retry_at_)
        return;
    try {
        if (!indicator_)
            attach();
        if (has_new_patterns_)
            find_unplayable();
        show_winner();
        step_fade();
    } catch (const Error& error) {
        return lose_device(error.what());
    }
    retry_interval_ = {};
    if (!std::exchange(trouble_, "").empty())
        setup_.log("the device is working again");
}

void Notifier::attach() {
    indicator_.emplace(setup_.open(), setup_.max_current);
    // After a failure, the currents that the device has are our own.
    if (!first_currents_)
        first_currents_ = indicator_->found_currents();
    indicator_->turn_off(ever_driven_);
    // It may have come back with another driver.
    has_new_patterns_ = true;
    if (keyboard_level_)
        indicator_->set_keyboard(*keyboard_level_);
}

void Notifier::find_unplayable() {
    std::set<std::string> unplayable;
    for (const Pattern* pattern : arbiter_.patterns()) {
        const auto obstacle = indicator_->obstacle_to(*pattern);
        if (obstacle.empty())
            continue;
        unplayable.insert(pattern->name);
        if (arbiter_.unplayable.insert(pattern->name).second)
            setup_.log(fmt::format("{} will not be shown: {}", pattern->name, obstacle));
    }
    arbiter_.unplayable = std::move(unplayable);
    has_new_patterns_ = false;
}

void Notifier::show_winner() {
    const Pattern* winner = arbiter_.winner();
    const std::string name = winner != nullptr ? winner->name : "";
    auto programs = programs_of(winner);
    if (name == shown_ && programs == shown_programs_)
        return;
    if (winner != nullptr)
        ever_driven_ |= winner->leds();
    indicator_->show(winner);
    shown_ = name;
    shown_programs_ = std::move(programs);
    counted_until_ = clock_.now();
}

void Notifier::step_fade() {
    if (!fade_)
        return;
    // A slow bus gets fewer steps, so that the fade still takes its second.
    const auto due = static_cast<int>(
        std::min<Duration::rep>((clock_.now() - fade_->began) / fade_step, fade_steps));
    if (due == fade_->steps_done)
        return;
    const auto level =
        static_cast<Level>(fade_->from + (fade_->to - fade_->from) * due / fade_steps);
    if (level != keyboard_level_ || due == fade_steps)
        indicator_->set_keyboard(level);
    keyboard_level_ = level;
    fade_->steps_done = due;
    if (due == fade_steps)
        fade_.reset();
}

std::optional<Duration> Notifier::time_to_next_update() {
    const Duration now = clock_.now();
    std::optional<Duration> next;
    const auto consider = [&](Duration moment) { next = std::min(next.value_or(moment), moment); };
    if (!indicator_)
        consider(retry_at_);
    if (indicator_ && fade_)
        consider(fade_->began + (fade_->steps_done + 1) * fade_step);
    if (const auto left = arbiter_.time_left(); indicator_ && left)
        consider(counted_until_ + *left);
    return next ? std::optional(std::max<Duration>(*next - now, {})) : std::nullopt;
}

void Notifier::shut_down() {
    constexpr int attempts = 3;
    for (int attempt = 1; first_currents_; ++attempt) {
        try {
            if (!indicator_)
                attach();
            indicator_->show(nullptr);
            indicator_->restore_currents(*first_currents_);
            if (fade_)
                indicator_->set_keyboard(fade_->to);
            return;
        } catch (const Error& error) {
            indicator_.reset();
            // A chip that has gone gives no light.
            if (error.code() == ENODEV)
                return;
            if (attempt == attempts)
                throw;
            clock_.sleep(first_retry);
        }
    }
}

} // namespace lp55::mce
