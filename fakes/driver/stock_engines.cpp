// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/stock_engines.hpp"

#include "base/strings.hpp"
#include "fakes/driver/engine_registers.hpp"
#include "isa/chip.hpp"
#include "isa/instruction.hpp"
#include "isa/lp5523_registers.hpp"

#include <array>
#include <cerrno>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

using Slot = std::array<std::uint8_t, 32>;

/// Takes up to two characters for each byte and is content if the first is a digit. It never
/// begins a byte at the last character, which it expects to be a newline.
Slot parse_leniently(std::string_view text) {
    Slot slot{};
    std::size_t count = 0;
    const auto ends_token = [&](std::size_t at) {
        return at >= text.size() || text[at] == '\0' || is_blank(text[at]);
    };
    for (std::size_t at = 0; at + 1 < text.size() && count < slot.size();) {
        while (at < text.size() && is_blank(text[at]))
            ++at;
        auto byte = ends_token(at) ? std::nullopt : hex_digit(text[at++]);
        if (!byte)
            refuse(EINVAL);
        if (const auto low = ends_token(at) ? std::nullopt : hex_digit(text[at++]))
            byte = *byte << 4 | *low;
        slot[count++] = static_cast<std::uint8_t>(*byte);
    }
    if (count % 2 != 0)
        refuse(EINVAL);
    return slot;
}

class StockEngines final : public Engines {
public:
    StockEngines(Registers registers, Clock& clock) : registers_(registers), clock_(clock) {}

    /// Has each engine point its table at its LED row, and checks that all three did.
    void probe() {
        for (const Engine engine : all_engines)
            registers_.write(reg::starts + engine.index(),
                             static_cast<unsigned>(lp5523.stock_start(engine).index()));
        for (const Engine engine : all_engines) {
            const auto row = static_cast<std::uint8_t>(lp5523.stock_row(engine).index());
            enter_load(engine);
            write_bytes(
                Slot{0x9c, row, 0x9c, static_cast<std::uint8_t>(0x80 | row), 0x9d, 0x80, 0xd8});
        }
        start_loaded();
        clock_.sleep(3ms);
        const bool all_ended = (registers_.read(reg::status) & 7) == 7;
        registers_.write(reg::modes, 0);
        wait();
        if (!all_ended)
            refuse(EIO);
    }

    std::string mode(Engine engine) override {
        const Mode mode = requested[engine];
        return mode == Mode::run ? "run" : mode == Mode::load ? "load" : "disabled";
    }

    void set_mode(Engine engine, std::string_view text) override {
        selected = engine;
        if (text.starts_with("run")) {
            start_loaded();
            requested[engine] = Mode::run;
        } else if (text.starts_with("load")) {
            change_mode(engine, Mode::disabled);
            enter_load(engine);
            requested[engine] = Mode::load;
        } else if (text.starts_with("disabled")) {
            change_mode(engine, Mode::disabled);
            requested[engine] = Mode::disabled;
        }
    }

    void load(Engine engine, std::string_view text) override {
        enter_load(engine);
        const Slot slot = parse_leniently(text);
        ignoring_errors([&] { registers_.write(reg::page, engine.index()); });
        failing_as_invalid([&] { write_bytes(slot); });
    }

    void set_leds(Engine engine, LedMask mask) override {
        enter_load(engine);
        failing_as_invalid([&] {
            registers_.write(reg::page, engine.index() + 3);
            write_bytes(std::array{static_cast<std::uint8_t>(mask.bits() >> 8),
                                   static_cast<std::uint8_t>(mask.bits())});
        });
    }

    void firmware_arrived(const std::string* data) override {
        if (data == nullptr)
            return;
        requested[selected] = Mode::load;
        if (data->size() <= 2 * Slot().size())
            ignoring_errors([&] { load(selected, *data); });
    }

    void start_loaded() override {
        ignoring_errors([&] {
            const unsigned modes = registers_.read(reg::modes);
            const unsigned execs = registers_.read(reg::enable);
            const EngineSet loading =
                engines_whose_field_is(modes, static_cast<unsigned>(Mode::load));
            ignoring_errors([&] {
                registers_.write(reg::modes,
                                 with_fields(modes, loading, static_cast<unsigned>(Mode::run)));
            });
            wait();
            registers_.write(reg::enable,
                             with_fields(execs, loading, static_cast<unsigned>(Exec::run)));
        });
    }

    void stop_selected() override {
        change_mode(selected, Mode::disabled);
        for (const Led led : all_leds)
            ignoring_errors([&] { registers_.write(reg::pwms + led.index(), 0); });
    }

private:
    static void failing_as_invalid(const std::function<void()>& step) {
        try {
            step();
        } catch (const Error&) {
            refuse(EINVAL);
        }
    }

    void wait() {
        ignoring_errors([&] { wait_while_busy(registers_, clock_); });
    }

    void change_mode(Engine engine, Mode mode) {
        ignoring_errors([&] {
            registers_.write(reg::modes, with_fields(registers_.read(reg::modes), set_of(engine),
                                                     static_cast<unsigned>(mode)));
        });
        wait();
    }

    void enter_load(Engine engine) {
        change_mode(engine, Mode::load);
        ignoring_errors([&] { registers_.write(reg::page, engine.index()); });
    }

    void write_bytes(std::span<const std::uint8_t> bytes) {
        for (unsigned i = 0; i < bytes.size(); ++i)
            registers_.write(reg::memory + i, bytes[i]);
    }

    Registers registers_;
    Clock& clock_;
};

} // namespace

std::unique_ptr<Engines> probe_stock_engines(Registers registers, Clock& clock) {
    auto engines = std::make_unique<StockEngines>(registers, clock);
    engines->probe();
    return engines;
}

} // namespace lp55::fakes
