// SPDX-License-Identifier: GPL-2.0-only
#include "recording/recording.hpp"

#include <algorithm>

namespace lp55::recording {

void append(Signal& signal, Time time, Level level) {
    if (!signal.empty() && signal.back().time >= time) {
        time = signal.back().time;
        signal.pop_back();
    }
    if (level != (signal.empty() ? 0 : signal.back().level))
        signal.push_back({time, level});
}

Signal::const_iterator change_after(const Signal& signal, Time time) {
    return std::partition_point(signal.begin(), signal.end(), [&](const Change& change) {
        return change.time.count() <= time.count();
    });
}

Level level_at(const Signal& signal, Time time) {
    const auto next = change_after(signal, time);
    return next == signal.begin() ? Level{0} : std::prev(next)->level;
}

LedMask Track::leds() const {
    LedMask lit;
    for (const Led led : all_leds)
        if (!signals[led].empty())
            lit |= LedMask(led);
    return lit;
}

std::size_t Track::change_count() const {
    std::size_t count = 0;
    for (const Signal& signal : signals)
        count += signal.size();
    return count;
}

Signals Track::played(Time end) const {
    Signals result;
    for (const Led led : all_leds) {
        const Signal& own = signals[led];
        Signal& all = result[led] = own;
        const auto first = change_after(own, lead_in);
        for (Time shift = period; repeats() && first != own.end() && lead_in + shift < end;
             shift += period) {
            append(all, lead_in + shift, level_at(own, lead_in));
            for (auto change = first; change != own.end(); ++change)
                append(all, change->time + shift, change->level);
        }
        while (!all.empty() && all.back().time >= end)
            all.pop_back();
    }
    return result;
}

} // namespace lp55::recording
