// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/load.hpp"
#include "host/host.hpp"
#include "report/json.hpp"

#include <mutex>
#include <optional>

namespace lp55::editor {

class Design;

/// The chip that the page loads. It is opened for each action and closed after it, so that it can
/// be plugged in later and other tools can use it meanwhile. Failures are thrown as Error.
class DeviceLink {
public:
    /// `current` is for the LEDs of each program that is loaded, as in LoadOptions.
    DeviceLink(Host host, DeviceChoice choice, std::optional<Current> current)
        : host_(std::move(host)), choice_(std::move(choice)), current_(current) {}

    /// Loads, verifies and starts the design as lp55load does, and returns the same report.
    Json load(const Design& design);
    void set_variable_d(std::uint8_t value);
    void stop();

private:
    Host host_;
    DeviceChoice choice_;
    std::optional<Current> current_;
    std::mutex mutex_;
};

} // namespace lp55::editor
