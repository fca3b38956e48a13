// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "board/board_tree.hpp"
#include "board/current_limit.hpp"
#include "device/load.hpp"
#include "device/status.hpp"
#include "program/program_set.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55 {

/// How a chip is reached.
enum class Route { stock_driver, patched_driver, i2c, usb };

/// Returns text such as "stock driver", "I2C".
std::string_view to_string(Route route);

/// Memory can be read only in load mode, which an engine cannot leave with its place kept.
enum class Restart { forbidden, allowed };

/// The way that the chip is reached cannot do this. The message says which way can.
class Unsupported : public Error {
public:
    explicit Unsupported(const Problem& problem);
};

/// Throws Unsupported for logarithmic dimming on any chip but an LP5521 or LP5562.
void check_has_dimming(const Chip& chip, Dimming dimming);

/// A chip, however it is reached. Failures are thrown as Error. No call interleaves with another
/// tool's on the same chip. None lights an LED above its rating, unless the CurrentPolicy allows
/// it.
///
/// The outputs of an LP5521 or LP5562 are red, green, blue and white, from D1 on.
class Device {
public:
    virtual ~Device() = default;

    /// Returns the name by which open_device() finds it.
    virtual std::string name() const = 0;
    virtual Route route() const = 0;
    virtual const Chip& chip() const = 0;
    virtual const Board& board() const = 0;
    /// How sources in the pattern language are compiled for this device. It refers to board().
    BoardContext board_context() const;
    /// Where a rating is not known, that of `other` holds from now on, if it is the lower limit.
    /// This is for a board that a program names, which is no proof of what is really wired.
    void respect_limits_of(const Board& other);

    /// Loads, verifies and starts programs. Separate programs leave the other engines running; an
    /// image takes the whole chip. If anything fails, the engines that were touched are stopped.
    virtual LoadReport load(const ProgramSet& programs, const LoadOptions& options) = 0;
    /// Starts stopped and ended engines together, from their beginnings, and lets held ones go on.
    /// One that is running is left alone. One that is known to have no program is an error.
    virtual void run(const std::vector<Engine>& engines) = 0;
    /// Like run(), but where an engine that has ended cannot be told from one that runs, it
    /// restarts both. Returns the engines that it restarted for that reason.
    virtual std::vector<Engine> run_again(const std::vector<Engine>& engines);
    /// The programs stay, for run(). LEDs that no other engine drives go dark, or back to the
    /// brightness that the kernel has for them.
    virtual void stop(const std::vector<Engine>& engines) = 0;

    /// Changes nothing, and holds up no engine.
    virtual DeviceStatus status() = 0;
    /// Running engines pause meanwhile. What cannot be read is no error: the result says why.
    virtual Memory read_memory(Restart restart) = 0;

    /// These throw what the setters would, so that a list of LEDs can be checked before any is set.
    virtual void check_brightness(Led led, Level level) const = 0;
    void check_current(Led led, Current current, std::optional<Current> users_limit) const;

    virtual void set_brightness(Led led, Level level) = 0;
    /// Throws Error if that is above current_limit().
    void set_current(Led led, Current current, std::optional<Current> users_limit = std::nullopt);
    virtual void set_fader(Fader fader, Level level) = 0;
    /// With no fader, the LED is taken off the one that it has.
    virtual void assign_fader(Led led, std::optional<Fader> fader) = 0;
    virtual void set_variable_d(std::uint8_t value) = 0;
    /// Chooses the dimming curve of an LP5521 or LP5562.
    virtual void set_dimming(Dimming dimming) = 0;
    /// What the chip will be switched to before it next gives light, if anything.
    virtual std::optional<Dimming> chosen_dimming() const { return std::nullopt; }

    /// Looks for open and shorted LEDs, and returns a line for each fault. The LEDs flash, and are
    /// then put back. It refuses while an engine runs.
    virtual std::vector<std::string> self_test() = 0;

protected:
    virtual void check_current_is_settable(Led led) const = 0;
    virtual void write_current(Led led, Current current) = 0;
    virtual const CurrentPolicy& policy() const = 0;
    virtual void replace_board(Board board) = 0;
};

/// Returns text such as "LP5523 2-0032, patched driver".
std::string describe(const Device& device);

} // namespace lp55
