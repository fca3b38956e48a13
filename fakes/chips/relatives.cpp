// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/relatives.hpp"

#include "isa/lp5523_registers.hpp"

namespace lp55::fakes {
namespace {

namespace reg = lp5523_reg;

constexpr unsigned lp5569_exec = 0x01;
constexpr unsigned lp5569_modes = 0x02;
constexpr unsigned lp5569_controls = 0x07;
constexpr unsigned lp5569_tests = 0x33;
constexpr unsigned lp5569_reset = 0x3f;
constexpr unsigned lp5569_faults = 0x81;
constexpr unsigned lp8501_supply = 0x05;

/// The LP5523's register that does the job of one of the LP5569's.
std::optional<unsigned> counterpart(unsigned index) {
    struct Bank {
        unsigned first;
        unsigned count;
        unsigned counterpart;
    };
    constexpr auto banks = std::to_array<Bank>({{0x16, 9, reg::pwms},
                                                {0x22, 9, reg::currents},
                                                {0x2f, 1, reg::misc},
                                                {0x30, 3, reg::pcs},
                                                {0x3e, 1, reg::variable_d},
                                                {lp5569_reset, 1, reg::reset},
                                                {0x42, 3, reg::variables_a},
                                                {0x46, 3, reg::faders},
                                                {0x4b, 3, reg::starts},
                                                {0x4f, 39, reg::page}});
    for (const auto& bank : banks)
        if (index >= bank.first && index < bank.first + bank.count)
            return bank.counterpart + index - bank.first;
    return std::nullopt;
}

} // namespace

std::uint8_t Lp5569::read_register(unsigned index) {
    const auto base = [&](unsigned at) { return unsigned{Lp5523::read_register(at)}; };
    unsigned value = own_[index];
    if (index == reg::enable)
        value = base(reg::enable) & reg::chip_enable;
    else if (index == lp5569_exec || index == lp5569_modes)
        value = base(index - 1) << 2;
    else if (index == 0x3c) {
        const unsigned flags = base(reg::status);
        value = (flags & 0x70) << 1 | (flags & 0x07);
    } else if (const auto other = counterpart(index))
        value = base(*other);
    return static_cast<std::uint8_t>(value);
}

bool Lp5569::write_register(unsigned index, std::uint8_t value) {
    const auto base = [&](unsigned at, unsigned bits) {
        return Lp5523::write_register(at, static_cast<std::uint8_t>(bits));
    };
    if (index == reg::enable || index == lp5569_exec) {
        const unsigned kept = index == reg::enable ? 0x3f : reg::chip_enable;
        const unsigned given =
            index == reg::enable ? value & reg::chip_enable : unsigned{value} >> 2;
        return base(reg::enable, (Lp5523::read_register(reg::enable) & kept) | given);
    }
    if (index == lp5569_modes)
        return base(reg::modes, unsigned{value} >> 2);
    if (index == lp5569_reset)
        own_ = {};
    if (const auto other = counterpart(index))
        return base(*other, value);
    const bool is_reserved = index >= 0x2b && index <= 0x2e;
    own_[index] = is_reserved ? 0 : value;
    if (index == lp5569_tests)
        test_leds(value);
    if (index >= lp5569_controls && index < lp5569_controls + Led::count)
        base(reg::controls + index - lp5569_controls, (value & 0x60U) << 1);
    return true;
}

/// The result is there at once.
void Lp5569::test_leds(unsigned request) {
    const LedMask faulty = ((request & 0x08) != 0 ? environment.open_leds : LedMask()) |
                           ((request & 0x10) != 0 ? environment.shorted_leds : LedMask());
    LedMask found;
    for (const Led led : faulty.leds())
        if (light()[led] != 0)
            found |= LedMask(led);
    own_[lp5569_faults] = static_cast<std::uint8_t>(found.bits() >> 8);
    own_[lp5569_faults + 1] = static_cast<std::uint8_t>(found.bits());
}

Lp8501::Lp8501() : Lp5523(lp8501) {
    fix_starts();
}

void Lp8501::fix_starts() {
    for (const Engine engine : all_engines)
        engines().set_start(engine, lp8501.stock_start(engine));
}

std::uint8_t Lp8501::read_register(unsigned index) {
    return index == lp8501_supply ? supply_ : Lp5523::read_register(index);
}

bool Lp8501::write_register(unsigned index, std::uint8_t value) {
    if (index == lp8501_supply) {
        supply_ = value & 3;
        return true;
    }
    const bool acknowledged = Lp5523::write_register(index, value);
    fix_starts();
    return acknowledged;
}

} // namespace lp55::fakes
