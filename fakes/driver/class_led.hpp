// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"
#include "fakes/driver/engines.hpp"
#include "fakes/driver/platform_data.hpp"

namespace lp55::fakes {

/// A plain or multicolor LED class device of the fake driver.
class ClassLed {
public:
    ClassLed(DriverKind kind, Registers registers, std::string name, LedConfig config);

    const std::string& name() const { return name_; }
    unsigned output() const { return config_.output; }
    /// The tree's led-cur, until led_current is written.
    unsigned current() const { return config_.current; }

    /// They refer to this object.
    std::vector<Attribute> attributes();

private:
    void set_brightness(unsigned brightness);
    void write_levels();
    void set_current(std::string_view text);
    std::string show_triggers() const;
    void set_trigger(std::string_view text);
    std::string show_colours() const;
    std::string show_intensities() const;
    void set_intensities(std::string_view text);

    DriverKind kind_;
    Registers registers_;
    std::string name_;
    LedConfig config_;
    unsigned brightness_ = 0;
    std::vector<unsigned> intensities_;
    std::string trigger_ = "none";
};

} // namespace lp55::fakes
