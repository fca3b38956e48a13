// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/bus/timeline.hpp"

#include <algorithm>

namespace lp55::fakes {

void Timeline::host_time_passed(Duration duration) {
    bus_->advance(held_ ? std::min<Time>(duration, bus_->time_to_settle()) : duration);
}

void Timeline::catch_up_with(Clock& host) {
    const Duration now = host.now();
    host_time_passed(now - last_seen_.value_or(now));
    last_seen_ = now;
}

void Timeline::hold() {
    held_ = true;
    bus_->advance(bus_->time_to_settle());
    bus_->advance(std::chrono::ceil<Ticks>(bus_->now()) - bus_->now());
}

void VirtualClock::sleep(Duration duration) {
    now_ += duration;
    timeline_->host_time_passed(duration);
}

} // namespace lp55::fakes
