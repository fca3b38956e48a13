// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "fakes/bus/fake_bus.hpp"

namespace lp55::fakes {

/// Decides how the chips' virtual time passes while a host drives them.
///
/// Normally it follows the host's. While it is held, the host's time counts only for as long as a
/// chip has something to finish that a driver may be waiting for. What the LEDs do is then the
/// same to the tick however slow the host is.
class Timeline {
public:
    explicit Timeline(FakeBus& bus) : bus_(&bus) {}

    void host_time_passed(Duration duration);
    /// Accounts for the time since the last call, or since the first.
    void catch_up_with(Clock& host);

    /// Stops virtual time. It first lets the chips settle, and moves on to a tick's edge.
    void hold();
    void release() { held_ = false; }

private:
    FakeBus* bus_;
    bool held_ = false;
    std::optional<Duration> last_seen_;
};

/// The clock of code that runs in process against fake chips. Sleeping takes no real time.
class VirtualClock final : public Clock {
public:
    explicit VirtualClock(Timeline& timeline) : timeline_(&timeline) {}

    Duration now() override { return now_; }
    void sleep(Duration duration) override;

private:
    Timeline* timeline_;
    Duration now_{};
};

} // namespace lp55::fakes
