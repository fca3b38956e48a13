// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/currents.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

/// With no rating to go by, a current that someone has chosen is kept, but not that of a reset.
bool is_too_high(const Board& board, Led output, Current current, const CurrentPolicy& policy) {
    const BoardLed* led = board.find(output);
    const bool has_limit = policy.users_limit || (led != nullptr && led->max_current != Current());
    return !policy.allows_overcurrent && (has_limit || current == reset_current) &&
           current > rated_current(board, output, policy.users_limit);
}

} // namespace

PerLed<Current> starting_currents(const Board& board, std::optional<Current> wanted,
                                  std::optional<Current> users_limit) {
    PerLed<Current> currents;
    for (const Led output : all_leds) {
        const BoardLed* led = board.find(output);
        currents[output] = std::min(wanted.value_or(led != nullptr ? led->current : safe_current),
                                    current_limit(board, output, users_limit));
    }
    return currents;
}

std::vector<Problem> make_currents_safe(ChipRegisters& registers, const Board& board, LedMask leds,
                                        const CurrentPolicy& policy) {
    const auto found = registers.read_currents(leds);
    const auto safe = starting_currents(board, std::nullopt, policy.users_limit);
    RegisterWrites writes;
    std::map<std::pair<Current, Current>, LedMask> lowered;
    LedMask dark;
    for (const Led led : (leds & registers.outputs()).leds()) {
        if (found[led] == Current())
            dark |= LedMask(led);
        if (!is_too_high(board, led, found[led], policy))
            continue;
        writes.emplace_back(registers.map().current[led], safe[led].tenths_ma);
        lowered[{found[led], safe[led]}] |= LedMask(led);
    }
    registers.write(writes);

    std::vector<Problem> warnings;
    if (!dark.empty())
        warnings.push_back(
            {Diag::led_dark,
             fmt::format("{} will stay off, because the current is 0", board.describe(dark))});
    for (const auto& [change, outputs] : lowered)
        warnings.push_back(
            {Diag::current_lowered,
             fmt::format("the current of {} was {} mA, and has been changed to {} mA",
                         board.describe(outputs), change.first.milliamps(),
                         change.second.milliamps())});
    return warnings;
}

} // namespace lp55
