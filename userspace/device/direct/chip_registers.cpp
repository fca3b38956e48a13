// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/chip_registers.hpp"

#include "base/problem.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55 {
namespace {

// The LP5569 has the page, the mappings and the auto-increment bit in the same places.
namespace reg = lp5523_reg;

/// Where red, green, blue and white have their two bits in an LP5562's LED map.
constexpr PerLed<unsigned> source_shift{{4, 2, 0, 6}};

unsigned page_of(Address address) {
    return static_cast<unsigned>(address.index() / reg::page_words);
}

} // namespace

ChipRegisters::ChipRegisters(I2cBus& bus, I2cAddress address, const Chip& chip, Clock& clock,
                             std::string name)
    : registers_(bus, address), chip_(&chip), map_(&register_map(chip)), clock_(&clock),
      name_(std::move(name)) {}

void ChipRegisters::fail(const char* verb, unsigned index, const std::exception& cause,
                         int code) const {
    const bool is_absent = code == ENXIO || code == EREMOTEIO || code == ETIMEDOUT;
    throw Error({is_absent ? Diag::chip_not_answering : Diag::bus_error,
                 fmt::format("cannot {} register {:#04x} of the {} at {}: {}", verb, index,
                             chip_->title, name_, cause.what()),
                 is_absent ? "check the address, the wiring and the EN pin" : ""},
                code);
}

unsigned ChipRegisters::read(unsigned index) {
    return read(index, 1).front();
}

std::vector<std::uint8_t> ChipRegisters::read(unsigned first, std::size_t count) {
    std::vector<std::uint8_t> values(count);
    try {
        registers_.read(first, values);
    } catch (const Error& error) {
        fail("read", first, error, error.code());
    }
    return values;
}

void ChipRegisters::write(const RegisterWrites& writes) {
    // Auto-increment does not work in the PWM registers of the larger chips.
    const auto ends_burst = [&](unsigned index) {
        return map_->full && std::ranges::count(map_->pwm, index) > 0;
    };
    for (auto next = writes.begin(); next != writes.end();) {
        const unsigned first = next->first;
        std::vector<std::uint8_t> burst;
        do
            burst.push_back(static_cast<std::uint8_t>(next++->second));
        while (next != writes.end() && next->first == first + burst.size() && !ends_burst(first));
        try {
            registers_.write(first, burst);
        } catch (const Error& error) {
            fail("write", first, error, error.code());
        }
    }
}

unsigned ChipRegisters::read_config() {
    const unsigned config = read(map_->config);
    registers_.rely_on_auto_increment(!map_->full || (config & reg::auto_increment) != 0);
    return config;
}

void ChipRegisters::write_config(unsigned value) {
    write(map_->config, value);
    registers_.rely_on_auto_increment(!map_->full || (value & reg::auto_increment) != 0);
}

PerLed<Current> ChipRegisters::read_currents(LedMask leds) {
    PerLed<Current> currents;
    const auto wanted = (leds & outputs()).leds();
    if (map_->full && !wanted.empty()) {
        const unsigned first = map_->current[wanted.front()];
        const auto values = read(first, map_->current[wanted.back()] - first + 1);
        for (const Led led : wanted)
            currents[led] = {values[map_->current[led] - first]};
    } else {
        for (const Led led : wanted)
            currents[led] = {read(map_->current[led], 1).front()};
    }
    return currents;
}

PerEngine<LedMask> ChipRegisters::read_mappings() {
    PerEngine<LedMask> mappings;
    if (map_->full) {
        const auto bytes = read(reg::mappings, 2 * Engine::count);
        for (const Engine engine : all_engines)
            mappings[engine] = LedMask::from_bits(bytes[2 * engine.index()] * 256U +
                                                  bytes[2 * engine.index() + 1]);
    } else if (map_->sources) {
        const unsigned sources = read(*map_->sources);
        for (const Led led : outputs().leds())
            if (const unsigned number = sources >> source_shift[led] & 3)
                mappings[Engine::from_number(number)] |= LedMask(led);
    } else {
        for (const Engine engine : all_engines)
            mappings[engine] = LedMask(Led::from_index(engine.index()));
    }
    return mappings;
}

void ChipRegisters::write_sources(LedMask leds, std::optional<Engine> engine) {
    unsigned sources = read(map_->sources.value());
    for (const Led led : (leds & outputs()).leds()) {
        sources &= ~(3U << source_shift[led]);
        sources |= (engine ? engine->number() : 0) << source_shift[led];
    }
    write(*map_->sources, sources);
}

PerEngine<Address> ChipRegisters::read_starts() {
    const auto bytes =
        map_->full ? read(map_->full->starts, Engine::count) : std::vector<std::uint8_t>();
    PerEngine<Address> starts;
    for (const Engine engine : all_engines)
        starts[engine] = map_->full ? Address(bytes[engine.index()]) : chip_->stock_start(engine);
    return starts;
}

unsigned ChipRegisters::register_of(Address address) const {
    const std::size_t word = map_->full ? address.index() % reg::page_words : address.index();
    return map_->memory + 2 * static_cast<unsigned>(word);
}

Words ChipRegisters::read_words(const std::set<Address>& addresses) {
    Words words(chip_->memory_words);
    for (auto next = addresses.begin(); next != addresses.end();) {
        const Address first = *next;
        next = addresses.lower_bound(Address(std::size_t{page_of(first) + 1} * reg::page_words));
        const std::size_t count = *std::prev(next) - first + 1;
        if (map_->full)
            write(reg::page, page_of(first));
        const auto bytes = read(register_of(first), 2 * count);
        for (std::size_t i = 0; i < count; ++i)
            words.at(first.index() + i) = static_cast<Word>(bytes[2 * i] << 8 | bytes[2 * i + 1]);
    }
    return words;
}

void ChipRegisters::write_words(const Starts& starts, const std::map<Address, Word>& words) {
    RegisterWrites writes;
    for (const Engine engine : all_engines)
        if (map_->full && starts[engine])
            writes.emplace_back(map_->full->starts + engine.index(), starts[engine]->index());
    std::optional<unsigned> page;
    for (const auto& [address, word] : words) {
        if (map_->full && std::exchange(page, page_of(address)) != page_of(address))
            writes.emplace_back(reg::page, page_of(address));
        writes.emplace_back(register_of(address), word >> 8);
        writes.emplace_back(register_of(address) + 1, word & 0xff);
    }
    write(writes);
}

} // namespace lp55
