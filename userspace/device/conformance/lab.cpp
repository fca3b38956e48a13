// SPDX-License-Identifier: GPL-2.0-only
#include "device/conformance/lab.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

using namespace std::chrono_literals;

constexpr Duration reset_time = 10ms; // The datasheet gives none; Linux waits this long.
constexpr Duration startup_time = 1ms;
constexpr Duration busy_time = 1ms;
constexpr Duration poll_interval = 4ms;
constexpr Duration patience = 2s; // The longest program takes less than a third of it.
constexpr int attempts_to_leave = 3;

unsigned field(Engine engine, auto value) {
    return static_cast<unsigned>(value) << reg::field_shift(engine);
}

Address page_of(Engine engine) {
    return Address(std::size_t{reg::page_words} * engine.index());
}

unsigned window_index(Address address) {
    return reg::memory + 2 * static_cast<unsigned>(address.index() % reg::page_words);
}

unsigned page_number(Address address) {
    return static_cast<unsigned>(address.index() / reg::page_words);
}

} // namespace

TestBench::TestBench(I2cBus& bus, I2cAddress address, Clock& clock, Current current)
    : registers_(bus, address), clock_(&clock), current_(current) {}

void TestBench::remember_currents() {
    // One by one, since auto-increment may be off.
    Currents currents{};
    for (const Led led : all_leds)
        currents[led.index()] = registers_.read(reg::currents + led.index());
    earlier_currents_ = currents;
}

void TestBench::prepare(Power power) {
    reset();
    Currents low{};
    low.fill(current_.tenths_ma);
    set_currents(low);
    if (power == Power::standby)
        return;
    write(reg::enable, reg::chip_enable);
    clock_->sleep(startup_time);
    write(reg::misc, reg::auto_increment | reg::internal_clock);
}

void TestBench::leave() {
    for (int attempt = 1;; ++attempt) {
        try {
            write(reg::enable, 0);
            if (earlier_currents_) {
                reset();
                set_currents(*earlier_currents_);
            }
            return;
        } catch (const Error& error) {
            if (attempt < attempts_to_leave)
                continue;
            if (!earlier_currents_)
                return; // Nothing was changed, and the first failure says it all.
            throw Error(
                {Diag::device_error,
                 fmt::format(
                     "cannot restore the chip's state, so LEDs may be on or set to 17.5 mA: {}",
                     error.what())},
                error.code());
        }
    }
}

/// A reset fails on the bus even when it works, so a mark in a register tells whether it did.
void TestBench::reset() {
    write(reg::variable_d, 1);
    reset_was_acknowledged_ = acknowledges(reg::reset, reg::reset_key);
    clock_->sleep(reset_time);
    if (read(reg::variable_d) != 0)
        throw Error({Diag::device_error, "the chip did not reset"});
}

void TestBench::set_currents(const Currents& currents) {
    registers_.write(reg::currents, currents);
    Currents found{};
    registers_.read(reg::currents, found);
    if (found != currents)
        throw Error(
            {Diag::device_error, "the chip's currents do not read back as they were written"});
}

bool TestBench::acknowledges(unsigned index, unsigned value) {
    try {
        write(index, value);
        return true;
    } catch (const Error&) {
        return false;
    }
}

void TestBench::await(const std::function<bool()>& condition, const std::string& complaint) {
    const Duration deadline = clock_->now() + patience;
    for (;;) {
        // The time is taken first, so that a host that stalls does not blame the chip.
        const bool last_chance = clock_->now() >= deadline;
        if (condition())
            return;
        if (last_chance)
            throw ChipTimeout(complaint);
        clock_->sleep(poll_interval);
    }
}

void TestBench::set_modes(Mode mode) {
    write(reg::modes, field(engine1, mode) | field(engine2, mode) | field(engine3, mode));
}

void TestBench::set_mode(Engine engine, Mode mode) {
    registers_.update(reg::modes, field(engine, 3), field(engine, mode));
}

void TestBench::enter_load() {
    set_modes(Mode::disabled);
    set_modes(Mode::load);
    await_ready();
}

void TestBench::await_ready() {
    clock_->sleep(busy_time);
    await([&] { return (read(reg::status) & reg::engine_busy) == 0; }, "ENGINE_BUSY stays set");
}

void TestBench::pass_through_load() {
    enter_load();
    set_modes(Mode::run);
}

void TestBench::store(Address first, const Program& words) {
    std::vector<std::uint8_t> bytes;
    for (const Word word : words) {
        bytes.push_back(static_cast<std::uint8_t>(word >> 8));
        bytes.push_back(static_cast<std::uint8_t>(word));
    }
    write(reg::page, page_number(first));
    registers_.write(window_index(first), bytes);
}

Word TestBench::fetch(Address address) {
    write(reg::page, page_number(address));
    std::array<std::uint8_t, 2> bytes{};
    registers_.read(window_index(address), bytes);
    return static_cast<Word>(bytes[0] << 8 | bytes[1]);
}

void TestBench::store_table() {
    enter_load();
    store(Address(table), {0b0001, 0b0010, 0b0100, 0b1000});
}

void TestBench::load(const std::vector<Program>& programs) {
    enter_load();
    for (std::size_t i = 0; i < programs.size(); ++i)
        store(page_of(Engine::from_index(i)), programs[i]);
    for (const Engine engine : {engine2, engine3})
        write(reg::starts + engine.index(), static_cast<unsigned>(page_of(engine).index()));
    set_modes(Mode::run);
}

void TestBench::move_start(Engine engine, Address start) {
    set_mode(engine, Mode::disabled);
    write(reg::starts + engine.index(), static_cast<unsigned>(start.index()));
    set_mode(engine, Mode::run);
}

void TestBench::start(const std::vector<Engine>& engines, Exec exec) {
    unsigned value = reg::chip_enable;
    for (const Engine engine : engines)
        value |= field(engine, exec);
    write(reg::enable, value);
}

void TestBench::await_hold(Engine engine) {
    await([&] { return exec(engine) == Exec::hold; },
          fmt::format("engine {} never ends", engine.number()));
}

void TestBench::play_from(Engine engine, unsigned pc) {
    write(reg::pcs + engine.index(), pc);
    start({engine});
    await_hold(engine);
}

void TestBench::play(const std::vector<Program>& programs) {
    load(programs);
    std::vector<Engine> engines(all_engines.begin(), all_engines.end());
    engines.resize(programs.size());
    start(engines);
    for (const Engine engine : engines)
        await_hold(engine);
}

void TestBench::settle() {
    clock_->sleep(30ms);
}

Exec TestBench::exec(Engine engine) {
    return static_cast<Exec>(read(reg::enable) >> reg::field_shift(engine) & 3);
}

std::string TestBench::mapping() {
    const unsigned high = read(reg::mappings);
    std::string names;
    for (const Led led : LedMask::from_bits(high << 8 | read(reg::mappings + 1)).leds())
        names += fmt::format(" D{}", led.number());
    return names.empty() ? "maps nothing" : "maps" + names;
}

std::string variable_a(TestBench& bench) {
    return fmt::format("A = {}", bench.a());
}

std::string level_of_d1(TestBench& bench) {
    return fmt::format("D1 = {}", bench.level(d1));
}

} // namespace lp55::conformance
