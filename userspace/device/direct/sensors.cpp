// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/sensors.hpp"

#include "device/device.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::sensors {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

void require_lp5523(const ChipRegisters& registers, const char* what) {
    if (registers.chip().family != Family::lp5523)
        throw Unsupported({Diag::not_on_this_chip,
                           fmt::format("the {} cannot measure {}", registers.chip().title, what)});
}

/// The "done" bit is not polled, since reading it would clear the engines' interrupts.
unsigned convert(ChipRegisters& registers, unsigned channel) {
    require_lp5523(registers, "voltages");
    registers.write(reg::led_test_control, reg::led_test_start | channel);
    registers.clock().sleep(6ms);
    return registers.read(reg::led_test_adc);
}

double to_volts(unsigned code) {
    return std::max(0.0, 0.03 * code - 1.478);
}

template <typename Measure>
void while_lit(ChipRegisters& registers, LedMask leds, Measure measure) {
    const RegisterMap& map = registers.map();
    RegisterWrites before;
    RegisterWrites lit;
    for (const Led led : leds.leds()) {
        // A fader at 0 would make a good LED look shorted.
        const unsigned control = map.full->controls + led.index();
        const unsigned was = registers.read(control);
        before.insert(before.end(), {{map.pwm[led], registers.read(map.pwm[led])}, {control, was}});
        lit.insert(lit.end(),
                   {{control, was & ((1U << map.full->fader_shift) - 1)}, {map.pwm[led], 255}});
    }
    try {
        registers.write(lit);
        registers.clock().sleep(4ms);
        measure();
    } catch (const Error&) {
        registers.write(before);
        throw;
    }
    registers.write(before);
}

unsigned led_code(ChipRegisters& registers, Led led) {
    require_lp5523(registers, "voltages");
    unsigned code = 0;
    while_lit(registers, LedMask(led), [&] { code = convert(registers, led.index()); });
    return code;
}

/// The limits are those of Linux's self-test.
LedFaults lp5523_faults(ChipRegisters& registers, LedMask leds) {
    constexpr unsigned lowest_good_code = 80;
    const unsigned supply = convert(registers, reg::channel_vdd);
    LedFaults faults;
    for (const Led led : leds.leds()) {
        const unsigned code = led_code(registers, led);
        if (code + 1 >= supply)
            faults.open |= LedMask(led);
        else if (code < lowest_good_code)
            faults.shorted |= LedMask(led);
    }
    return faults;
}

LedFaults lp5569_faults(ChipRegisters& registers, LedMask leds) {
    constexpr unsigned tests = 0x33;
    constexpr unsigned open_test = 0x08;
    constexpr unsigned short_test = 0x10;
    constexpr unsigned results = 0x81;
    const auto test = [&](unsigned which) {
        const unsigned before = registers.read(tests);
        registers.write(tests, before | which);
        registers.clock().sleep(1ms);
        const auto bytes = registers.read(results, 2);
        registers.write(tests, before);
        return LedMask::from_bits(bytes[0] * 256U + bytes[1]) & leds;
    };
    LedFaults faults;
    while_lit(registers, leds, [&] { faults = {test(open_test), test(short_test)}; });
    return faults;
}

} // namespace

int celsius(ChipRegisters& registers) {
    require_lp5523(registers, "its temperature");
    const unsigned control = registers.read(reg::temperature_control) & ~reg::temperature_busy;
    registers.write(reg::temperature_control, control | reg::temperature_start);
    // A conversion takes 20 ms at room temperature, and a continuous one never ends.
    constexpr int max_polls = 4;
    for (int poll = 0; poll < max_polls; ++poll) {
        registers.clock().sleep(25ms);
        if ((registers.read(reg::temperature_control) & reg::temperature_busy) == 0)
            break;
    }
    const auto result = static_cast<std::int8_t>(registers.read(reg::temperature_read));
    registers.write(reg::temperature_control, control);
    return result;
}

double supply_volts(ChipRegisters& registers) {
    return to_volts(convert(registers, reg::channel_vdd));
}

double pump_volts(ChipRegisters& registers) {
    return to_volts(convert(registers, reg::channel_vout));
}

double led_volts(ChipRegisters& registers, Led led) {
    return to_volts(led_code(registers, led));
}

LedFaults find_faults(ChipRegisters& registers, LedMask leds) {
    if (registers.chip().is_basic())
        throw Unsupported({Diag::not_on_this_chip,
                           fmt::format("the {} cannot test its LEDs", registers.chip().title)});
    return registers.chip().family == Family::lp5569 ? lp5569_faults(registers, leds)
                                                     : lp5523_faults(registers, leds);
}

} // namespace lp55::sensors
