// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "board/board.hpp"
#include "device/load.hpp"
#include "device/status.hpp"
#include "program/program_set.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55 {

/// How a chip is reached.
enum class Route { stock_driver, patched_driver, i2c, usb };

/// "stock driver", "I2C".
std::string_view to_string(Route route);

/// Memory can be read only in load mode, which an engine cannot leave with its place kept.
enum class Restart { forbidden, allowed };

/// The way that the chip is reached cannot do this. The message says which way can.
class Unsupported : public Error {
public:
    explicit Unsupported(const std::string& message);
};

/// A chip, however it is reached. Failures are thrown as Error. No call interleaves with another
/// tool's on the same chip.
///
/// The outputs of an LP5521 or LP5562 are red, green, blue and white, from D1 on.
class Device {
public:
    virtual ~Device() = default;

    /// As --device takes it.
    virtual std::string name() const = 0;
    virtual Route route() const = 0;
    virtual const Chip& chip() const = 0;
    virtual const Board& board() const = 0;

    /// Loads, verifies and starts programs. Separate programs leave the other engines running; an
    /// image takes the whole chip. If anything fails, the engines that were touched are stopped.
    virtual LoadReport load(const ProgramSet& programs, const LoadOptions& options) = 0;
    /// Starts stopped engines together, from their beginnings, and lets held ones go on. One that
    /// is running is left alone. One that is known to have no program is an error.
    virtual void run(const std::vector<Engine>& engines) = 0;
    /// The programs stay, for run(). LEDs that no other engine drives go dark, or back to the
    /// brightness that the kernel has for them.
    virtual void stop(const std::vector<Engine>& engines) = 0;

    /// Changes nothing, and holds up no engine.
    virtual DeviceStatus status() = 0;
    /// Running engines pause meanwhile. What cannot be read is no error: the result says why.
    virtual Memory read_memory(Restart restart) = 0;

    virtual void set_brightness(Led led, Level level) = 0;
    /// Throws Error if that is above current_limit().
    void set_current(Led led, Current current, std::optional<Current> users_limit = std::nullopt);
    virtual void set_fader(Fader fader, Level level) = 0;
    /// With no fader, the LED is taken off the one that it has.
    virtual void assign_fader(Led led, std::optional<Fader> fader) = 0;
    virtual void set_variable_d(std::uint8_t value) = 0;

    /// Looks for open and shorted LEDs, and returns a line for each fault. The LEDs flash, and are
    /// then put back. It refuses while an engine runs.
    virtual std::vector<std::string> self_test() = 0;

protected:
    virtual void write_current(Led led, Current current) = 0;
};

} // namespace lp55
