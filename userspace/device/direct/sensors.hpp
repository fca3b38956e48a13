// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/direct/chip_registers.hpp"

/// What a chip can measure. Each throws Unsupported for a chip that cannot.
namespace lp55::sensors {

int celsius(ChipRegisters& registers);
double supply_volts(ChipRegisters& registers);
double pump_volts(ChipRegisters& registers);

// These light LEDs fully for a moment, and then put them back. No engine may be driving them.

double led_volts(ChipRegisters& registers, Led led);

struct LedFaults {
    LedMask open;
    LedMask shorted;
};
LedFaults find_faults(ChipRegisters& registers, LedMask leds);

} // namespace lp55::sensors
