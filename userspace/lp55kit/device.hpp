// SPDX-License-Identifier: GPL-2.0-only
#pragma once

// These are installed beside this file. With it, they are all that stays the same from one release
// to the next.
#include "base/error.hpp"
#include "isa/current.hpp"
#include "isa/engine.hpp"
#include "isa/led.hpp"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lp55 {
class Source;
struct Host;
} // namespace lp55

namespace lp55kit {

using lp55::Current;
using lp55::Engine;
using lp55::engine1;
using lp55::engine2;
using lp55::engine3;
using lp55::Error;
using lp55::Led;
using lp55::Level;
using lp55::Levels;

/// A program in any format that lp55load reads. Its mistakes show when it is loaded, since they
/// depend on the chip and the board.
class Program {
public:
    /// Throws Error if the file cannot be read.
    static Program read(const std::string& path);
    /// `name` stands for a file's: it is used in messages, and ".lp" marks the pattern language.
    static Program from_text(std::string text, std::string name = "program");

private:
    friend class Device;
    explicit Program(lp55::Source source);

    std::shared_ptr<const lp55::Source> source_;
};

struct Assignment {
    Engine engine;
    Program program;
    std::string leds = {}; ///< As --leds takes them. If empty, the engine's LED row stays.
};

/// These act as lp55load's options of the same names.
struct DeviceOptions {
    std::string chip = {};
    std::string board = {};
    bool force = false;
    std::optional<Current> max_current = {};
    bool allow_overcurrent = false;
    std::optional<bool> logarithmic = {}; ///< As --dimming.
};

struct LoadOptions {
    bool run = true;
    bool verify = true;
    std::optional<Current> current = {}; ///< For the LEDs that the programs drive.
};

using Warnings = std::vector<std::string>;

/// A chip, reached through sysfs, I2C or USB. Every failure is thrown as Error, whose message is
/// fit to show to a user. Programs keep running after this object is gone.
class Device {
public:
    /// `name` is as --device takes it, and empty for the only chip in sysfs.
    explicit Device(const std::string& name = "", const DeviceOptions& options = {});
    Device(Device&&) noexcept;
    Device& operator=(Device&&) noexcept;
    ~Device();

    /// Loads, verifies and starts programs together. Other engines keep running. If anything
    /// fails, the engines that were touched are stopped.
    Warnings load(const std::vector<Assignment>& assignments, const LoadOptions& options = {});
    /// Does the same for one engine.
    Warnings load(Engine engine, const Program& program, const std::string& leds = "");
    /// Loads a program with start addresses of its own. It takes the whole chip.
    Warnings load_image(const Program& image, const LoadOptions& options = {});

    /// Starts loaded engines together.
    void run(const std::vector<Engine>& engines);
    /// Also turns their LEDs off. The programs stay in memory.
    void stop(const std::vector<Engine>& engines = {engine1, engine2, engine3});
    /// The stock driver also reports a program that has ended as running.
    bool is_running(Engine engine);

    /// The output for a name such as "r" or "D7".
    Led led(const std::string& name) const;
    /// An engine that maps the LED overrides this.
    void set_brightness(Led led, Level level);
    /// Refuses more than the board's maximum or, where there is none, than 5 mA or `max_current`.
    void set_current(Led led, Current current);
    /// What programs read as `rd`.
    void set_variable_d(std::uint8_t value);

private:
    friend class Fake;
    explicit Device(const lp55::Host& host);

    struct State;
    std::unique_ptr<State> state_;
};

} // namespace lp55kit
