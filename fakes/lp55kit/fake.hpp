// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "lp55kit/device.hpp"

#include <chrono>
#include <cstddef>

namespace lp55kit {

/// An LP5523 with the N900's LEDs, behind a stand-in for Linux's driver, all inside this process.
/// It really executes programs. Its time passes only in advance(), and while the driver waits.
class Fake {
public:
    enum class Driver { patched, stock };

    explicit Fake(Driver driver = Driver::patched);
    Fake(const Fake&) = delete;
    Fake& operator=(const Fake&) = delete;
    ~Fake();

    /// Returns the device to give to the code under test.
    Device& device();

    /// Lets virtual time pass.
    void advance(std::chrono::nanoseconds duration);
    /// What the outputs are driven to now, after faders and before the dimming curve.
    Levels levels() const;
    /// The same for one LED, with a name such as "r" or "D7".
    Level level(const std::string& led) const;

    /// Makes the `number`th I2C transfer from now fail. The next one is number 1.
    void fail_transfer(std::size_t number);
    /// A line for each time that the chip was used as its datasheet forbids.
    std::vector<std::string> violations() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace lp55kit
