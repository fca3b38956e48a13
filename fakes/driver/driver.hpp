// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/board.hpp"
#include "bus/i2c.hpp"
#include "fakes/driver/engines.hpp"

#include <memory>

namespace lp55::fakes {

/// Stands in for Linux's leds-lp5523. It knows the chip only through its registers.
class Driver {
public:
    /// Probes. Throws Error if that fails.
    Driver(DriverKind kind, Registers registers, Clock& clock, Board board);

    Engines& engines() { return *engines_; }
    const Board& board() const { return board_; }

    /// All but select_engine, which has the firmware loader behind it.
    std::vector<Attribute> chip_attributes();
    std::vector<Attribute> led_attributes(const BoardLed& led);

private:
    struct LedState {
        unsigned brightness = 0;
        unsigned current = 0;
        std::string trigger = "none";
    };

    void add_engine_attributes(Engine engine, std::vector<Attribute>& attributes);
    void set_leds(Engine engine, std::string_view text);
    std::string fader_leds();
    void set_fader_leds(std::string_view text);
    unsigned measure(unsigned channel);
    std::string self_test();
    void set_brightness(Led led, unsigned brightness);
    void set_trigger(Led led, std::string_view text);

    DriverKind kind_;
    Registers registers_;
    Clock* clock_;
    Board board_;
    std::unique_ptr<Engines> engines_;
    PerLed<LedState> leds_;
};

} // namespace lp55::fakes
