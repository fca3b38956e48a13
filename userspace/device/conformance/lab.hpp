// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/board.hpp"
#include "bus/i2c.hpp"
#include "isa/lp5523_registers.hpp"

#include <array>
#include <optional>
#include <stdexcept>
#include <vector>

namespace lp55::conformance {

namespace reg = lp5523_reg;

using Program = std::vector<Word>;

enum class Power { standby, on };

/// The chip never did what an experiment waited for, which is an observation like any other.
struct ChipTimeout : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The experiment could not set up its question, mostly because the bus is too slow.
struct Inconclusive : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline constexpr Led d1 = all_leds[0];
inline constexpr Led d2 = all_leds[1];
inline constexpr Led d3 = all_leds[2];

/// Where store_table() puts four rows: D1, D2, D3 and D4.
inline constexpr std::uint8_t table = 48;

/// An LP5523 as the experiments handle it. Apart from the bare registers, all of this keeps to the
/// datasheet. The charge pump stays off.
class TestBench {
public:
    TestBench(I2cBus& bus, I2cAddress address, Clock& clock, Current current);

    void remember_currents();
    /// Resets the chip, and enables it only once the low currents have been read back.
    void prepare(Power power);
    /// Leaves the chip in standby with the remembered currents. It tries more than once.
    void leave();

    Registers& registers() { return registers_; }
    Clock& clock() { return *clock_; }
    unsigned read(unsigned index) { return registers_.read(index); }
    void write(unsigned index, unsigned value) { registers_.write(index, value); }
    /// Writes, and takes a failure for an answer.
    bool acknowledges(unsigned index, unsigned value);
    bool reset_was_acknowledged() const { return reset_was_acknowledged_; }

    void set_modes(Mode mode);
    void set_mode(Engine engine, Mode mode);
    /// Takes all engines through disabled into load, and waits until they are ready.
    void enter_load();
    void await_ready();
    /// Takes all engines through disabled and load, and back to run.
    void pass_through_load();

    /// These two need an engine in load. The words must lie in one page.
    void store(Address first, const Program& words);
    Word fetch(Address address);
    void store_table();

    /// Puts engine n's program at the start of page n - 1, and leaves all engines in run and hold.
    void load(const std::vector<Program>& programs);
    void move_start(Engine engine, Address start);
    /// Starts these engines in the same instant, and holds the others.
    void start(const std::vector<Engine>& engines, Exec exec = Exec::run);
    void await_hold(Engine engine);
    /// Runs one engine from `pc` until it ends.
    void play_from(Engine engine, unsigned pc);
    /// Loads the programs, starts them together and waits until all have ended.
    void play(const std::vector<Program>& programs);
    /// Gives a few short instructions ample time, where a program is not expected to end.
    void settle();

    Exec exec(Engine engine);
    unsigned a(Engine engine = engine1) { return read(reg::variables_a + engine.index()); }
    unsigned level(Led led) { return read(reg::pwms + led.index()); }
    /// What engine 1 maps: "maps D1 D3", or "maps nothing".
    std::string mapping();

private:
    using Currents = std::array<std::uint8_t, Led::count>;

    void reset();
    void set_currents(const Currents& currents);
    void await(const std::function<bool()>& condition, const std::string& complaint);

    Registers registers_;
    Clock* clock_;
    Current current_;
    std::optional<Currents> earlier_currents_;
    bool reset_was_acknowledged_ = false;
};

/// Returns text such as "A = 5", for engine 1.
std::string variable_a(TestBench& bench);
/// Returns text such as "D1 = 100".
std::string level_of_d1(TestBench& bench);

} // namespace lp55::conformance
