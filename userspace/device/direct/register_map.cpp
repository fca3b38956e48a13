// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/register_map.hpp"

#include "isa/lp5523_registers.hpp"

namespace lp55 {
namespace {

namespace reg = lp5523_reg;

constexpr PerLed<unsigned> bank(unsigned first) {
    PerLed<unsigned> each;
    for (const Led led : all_leds)
        each[led] = first + led.index();
    return each;
}

constexpr unsigned own_clock_and_pump = reg::internal_clock | reg::pump_mode;

constexpr RegisterMap lp5523_map{.execs = reg::enable,
                                 .modes = reg::modes,
                                 .first_shift = 4,
                                 .config = reg::misc,
                                 .working_config = reg::auto_increment | own_clock_and_pump,
                                 .pump_bits = reg::pump_mode,
                                 .pcs = reg::pcs,
                                 .status = reg::status,
                                 .outputs = 9,
                                 .pwm = bank(reg::pwms),
                                 .current = bank(reg::currents),
                                 .memory = reg::memory,
                                 .sources = std::nullopt,
                                 .full = {{.controls = reg::controls,
                                           .fader_shift = reg::fader_shift,
                                           .faders = reg::faders,
                                           .variable_d = reg::variable_d,
                                           .variables_a = reg::variables_a,
                                           .starts = reg::starts}}};

constexpr RegisterMap lp5569_map{.execs = 0x01,
                                 .modes = 0x02,
                                 .first_shift = 6,
                                 .config = 0x2f,
                                 .working_config = reg::auto_increment | own_clock_and_pump,
                                 .pump_bits = 0, // Its outputs are sinks.
                                 .pcs = 0x30,
                                 .status = 0x3c,
                                 .outputs = 9,
                                 .pwm = bank(0x16),
                                 .current = bank(0x22),
                                 .memory = 0x50,
                                 .sources = std::nullopt,
                                 .full = {{.controls = 0x07,
                                           .fader_shift = 5,
                                           .faders = 0x46,
                                           .variable_d = 0x3e,
                                           .variables_a = 0x42,
                                           .starts = 0x4b}}};

constexpr RegisterMap lp5521_map{.execs = 0x00,
                                 .modes = 0x01,
                                 .first_shift = 4,
                                 .config = 0x08,
                                 .working_config = own_clock_and_pump,
                                 .pump_bits = reg::pump_mode,
                                 .pcs = 0x09,
                                 .status = 0x0c,
                                 .outputs = 3,
                                 .pwm = {{0x02, 0x03, 0x04}},
                                 .current = {{0x05, 0x06, 0x07}},
                                 .memory = 0x10,
                                 .sources = std::nullopt,
                                 .full = std::nullopt};

constexpr RegisterMap lp5562_map = [] {
    RegisterMap map = lp5521_map;
    map.working_config = reg::internal_clock;
    map.pump_bits = 0;
    map.outputs = 4;
    map.pwm = {{0x04, 0x03, 0x02, 0x0e}};
    map.current = {{0x07, 0x06, 0x05, 0x0f}};
    map.sources = std::optional(0x70U);
    return map;
}();

} // namespace

const RegisterMap& register_map(const Chip& chip) {
    switch (chip.family) {
    case Family::lp5521:
        return lp5521_map;
    case Family::lp5562:
        return lp5562_map;
    case Family::lp5569:
        return lp5569_map;
    case Family::lp5523:
        break;
    }
    return lp5523_map;
}

} // namespace lp55
