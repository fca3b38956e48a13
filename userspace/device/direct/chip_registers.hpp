// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/board.hpp"
#include "bus/i2c.hpp"
#include "device/direct/register_map.hpp"
#include "program/image.hpp"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace lp55 {

/// Registers and their values, in the order in which they are to be written.
using RegisterWrites = std::vector<std::pair<unsigned, unsigned>>;

/// A chip's registers, with types, whichever family it is of. Errors name the chip and register.
class ChipRegisters {
public:
    ChipRegisters(I2cBus& bus, I2cAddress address, const Chip& chip, Clock& clock,
                  std::string name);

    const Chip& chip() const { return *chip_; }
    const RegisterMap& map() const { return *map_; }
    const std::string& name() const { return name_; }
    Clock& clock() const { return *clock_; }
    LedMask outputs() const { return LedMask::from_bits((1U << map_->outputs) - 1); }

    /// Whether a block read has been seen to agree with a single read.
    bool are_reads_confirmed = false;

    unsigned read(unsigned index);
    std::vector<std::uint8_t> read(unsigned first, std::size_t count);
    void write(unsigned index, unsigned value) { write({{index, value}}); }
    /// Neighbours share a transfer.
    void write(const RegisterWrites& writes);
    /// Reads the clock and charge pump settings, and learns from them whether bursts work.
    unsigned read_config();
    void write_config(unsigned value);

    PerLed<Current> read_currents(LedMask leds);
    /// The LEDs that each engine drives now.
    PerEngine<LedMask> read_mappings();
    /// Chooses the engine that some LEDs of an LP5562 follow. With no engine, the LEDs follow their
    /// PWM registers.
    void write_sources(LedMask leds, std::optional<Engine> engine);
    PerEngine<Address> read_starts();

    // These need load mode.

    /// The words that are not asked for are left zero.
    Words read_words(const std::set<Address>& addresses);
    void write_words(const Starts& starts, const std::map<Address, Word>& words);

private:
    /// The high byte's register, on the word's page.
    unsigned register_of(Address address) const;
    [[noreturn]] void fail(const char* verb, unsigned index, const std::exception& cause,
                           int code) const;

    Registers registers_;
    const Chip* chip_;
    const RegisterMap* map_;
    Clock* clock_;
    std::string name_;
};

} // namespace lp55
