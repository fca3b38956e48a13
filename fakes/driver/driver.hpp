// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/chip_node.hpp"
#include "bus/i2c.hpp"
#include "fakes/driver/class_led.hpp"

#include <memory>
#include <set>

namespace lp55::fakes {

/// Stands in for Linux's leds-lp5523. It knows the chip only through its registers.
class Driver {
public:
    /// Probes, and throws Error with the reason if that fails. `taken` are the names of the LEDs
    /// that the machine already has.
    Driver(DriverKind kind, Registers registers, Clock& clock, const ChipNode& node,
           std::set<std::string> taken);

    Engines& engines() { return *engines_; }
    /// One for each LED node, and empty for a node that the driver skips.
    std::vector<std::optional<ClassLed>>& leds() { return leds_; }

    /// The stock driver finds the chip through its first LED. If that is skipped, each of the
    /// chip's attributes dereferences NULL.
    bool crashes() const { return kind_ == DriverKind::stock && !leds_.front(); }

    /// All but select_engine, which has the firmware loader behind it.
    std::vector<Attribute> chip_attributes();

private:
    /// What the self-test does to one output.
    struct Trial {
        unsigned output;
        unsigned current;
        unsigned current_afterwards;
    };

    void set_up_sub_leds(LedConfig& config);
    void register_leds(std::string_view chip_name, std::set<std::string> taken);
    void add_engine_attributes(Engine engine, std::vector<Attribute>& attributes);
    void set_leds(Engine engine, std::string_view text);
    std::string fader_leds();
    void set_fader_leds(std::string_view text);
    unsigned measure(unsigned channel);
    std::vector<Trial> stock_trials() const;
    std::vector<Trial> patched_trials() const;
    std::string self_test();

    DriverKind kind_;
    Registers registers_;
    Clock* clock_;
    PlatformData data_;
    std::unique_ptr<Engines> engines_;
    std::vector<std::optional<ClassLed>> leds_;
};

} // namespace lp55::fakes
