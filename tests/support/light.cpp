// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/light.hpp"

#include <fmt/format.h>

#include <numeric>
#include <ostream>

namespace lp55 {

void PrintTo(const Trace& trace, std::ostream* out) {
    constexpr std::size_t most = 12;
    const auto& samples = trace.samples();
    *out << samples.size() << " samples:";
    for (std::size_t i = 0; i < std::min(most, samples.size()); ++i) {
        *out << "\n  tick " << samples[i].time.count() << ":";
        for (const int level : samples[i].levels)
            *out << ' ' << level;
    }
}

void PrintTo(LedMask mask, std::ostream* out) {
    *out << mask.digits();
}

void PrintTo(Address address, std::ostream* out) {
    *out << "word " << address.index();
}

} // namespace lp55

namespace lp55::test {
namespace {

std::string count_up(std::size_t top) {
    std::string hex;
    for (std::size_t level = 1; level <= top; ++level)
        hex += fmt::format("40{:02x}", level);
    return hex;
}

} // namespace

LedMask mask_of(std::initializer_list<unsigned> numbers) {
    LedMask mask;
    for (const unsigned number : numbers)
        mask |= LedMask(d(number));
    return mask;
}

Changes changes(const Trace& trace, Led led) {
    Changes result;
    for (const auto& sample : trace.samples())
        if (sample.levels[led] != (result.empty() ? 0 : result.back().second))
            result.emplace_back(sample.time.count(), sample.levels[led]);
    return result;
}

std::vector<int> levels(const Trace& trace, Led led) {
    std::vector<int> result;
    for (const auto& change : changes(trace, led))
        result.push_back(change.second);
    return result;
}

std::vector<unsigned> onsets(const Trace& trace, LedMask among) {
    std::vector<unsigned> order;
    Levels before;
    for (const auto& sample : trace.samples()) {
        for (const Led led : all_leds)
            if (among.contains(led) && before[led] == 0 && sample.levels[led] != 0)
                order.push_back(led.number());
        before = sample.levels;
    }
    return order;
}

std::string counting_program(Led led, std::size_t length) {
    return fmt::format("9d{:02x}{}0000", led.number(), count_up(length - 2));
}

std::string counting_row_program(std::size_t length) {
    return "9d80" + count_up(length - 1);
}

std::vector<int> one_round_of(std::size_t top) {
    std::vector<int> round(top + 1, 1);
    std::iota(round.begin(), round.end() - 1, 1);
    return round;
}

std::vector<int> first(std::size_t count, std::vector<int> levels) {
    levels.resize(std::min(count, levels.size()));
    return levels;
}

} // namespace lp55::test
