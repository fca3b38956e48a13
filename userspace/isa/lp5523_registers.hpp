// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/engine.hpp"

/// The registers of the LP5523 and LP55231. A plural name is the first of one for each LED, engine
/// or fader.
namespace lp55::lp5523_reg {

inline constexpr unsigned enable = 0x00;
inline constexpr unsigned chip_enable = 0x40;
inline constexpr unsigned modes = 0x01;
inline constexpr unsigned ratiometric = 0x02; ///< D9, then D8..D1.
inline constexpr unsigned output_on = 0x04;   ///< Likewise.

inline constexpr unsigned controls = 0x06;
inline constexpr unsigned fader_shift = 6;
inline constexpr unsigned log_enable = 0x20;
inline constexpr unsigned temperature_slope = 0x1f;

inline constexpr unsigned pwms = 0x16;
inline constexpr unsigned currents = 0x26;

inline constexpr unsigned misc = 0x36;
inline constexpr unsigned d_from_adc = 0x80;
inline constexpr unsigned auto_increment = 0x40;
inline constexpr unsigned power_save = 0x24;
inline constexpr unsigned pump_mode = 0x18;
inline constexpr unsigned detect_clock = 0x02;
inline constexpr unsigned internal_clock = 0x01;

inline constexpr unsigned pcs = 0x37;

inline constexpr unsigned status = 0x3a;
inline constexpr unsigned led_test_done = 0x80;
inline constexpr unsigned mask_busy = 0x40;
inline constexpr unsigned startup_busy = 0x20;
inline constexpr unsigned engine_busy = 0x10;
inline constexpr unsigned external_clock_seen = 0x08;

inline constexpr unsigned gpo = 0x3b;
inline constexpr unsigned int_is_output = 0x04;
inline constexpr unsigned gpo_level = 0x02;
inline constexpr unsigned int_level = 0x01;

inline constexpr unsigned variable_d = 0x3c;
inline constexpr unsigned reset = 0x3d;
inline constexpr unsigned reset_key = 0xff;

inline constexpr unsigned temperature_control = 0x3e;
inline constexpr unsigned temperature_busy = 0x80;
inline constexpr unsigned temperature_start = 0x04;
inline constexpr unsigned temperature_continuous = 0x02;
inline constexpr unsigned temperature_from_host = 0x01;
inline constexpr unsigned temperature_read = 0x3f;
inline constexpr unsigned temperature_write = 0x40;

inline constexpr unsigned led_test_control = 0x41;
inline constexpr unsigned led_test_start = 0x80;
inline constexpr unsigned led_test_interrupt = 0x40;
inline constexpr unsigned led_test_continuous = 0x20;
inline constexpr unsigned led_test_channel = 0x1f;
inline constexpr unsigned channel_vout = 0x0f;
inline constexpr unsigned channel_vdd = 0x10;
inline constexpr unsigned led_test_adc = 0x42;

inline constexpr unsigned variables_a = 0x45;
inline constexpr unsigned faders = 0x48;
inline constexpr unsigned starts = 0x4c;
inline constexpr unsigned page = 0x4f;
inline constexpr unsigned memory = 0x50;
inline constexpr unsigned page_words = 16;
inline constexpr unsigned mappings = 0x70;
inline constexpr unsigned gain_change = 0x76;

/// Where an engine's two bits lie in `enable` and in `modes`.
constexpr unsigned field_shift(Engine engine) {
    return 4 - 2 * engine.index();
}
constexpr unsigned interrupt_bit(Engine engine) {
    return 4U >> engine.index();
}

} // namespace lp55::lp5523_reg
