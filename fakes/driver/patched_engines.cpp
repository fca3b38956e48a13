// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/patched_engines.hpp"

#include "base/strings.hpp"
#include "fakes/driver/shared_memory.hpp"
#include "isa/lp5523_registers.hpp"
#include "program/hex.hpp"

#include <fmt/format.h>

#include <bit>
#include <bitset>
#include <cerrno>
#include <utility>

namespace lp55::fakes {
namespace {

namespace reg = lp5523_reg;

Words parse_program(std::string_view text) {
    Words words(LP55XX_MEMORY_WORDS);
    const int count = lp55xx_parse_program(text.data(), text.size(), words.data(), words.size());
    if (count < 0)
        refuse(-count);
    words.resize(static_cast<std::size_t>(count));
    return words;
}

Mode parse_mode(std::string_view text) {
    while (!text.empty() && lp55xx_is_blank(text.back()))
        text.remove_suffix(1);
    if (text != "run" && text != "load" && text != "disabled")
        refuse(EINVAL);
    return text == "run" ? Mode::run : text == "load" ? Mode::load : Mode::disabled;
}

class PatchedEngines final : public Engines {
public:
    PatchedEngines(Registers registers, Clock& clock) : registers_(registers, clock) {}

    void store(const std::function<void()>& work) override {
        try {
            settle();
            work();
        } catch (const Error&) {
            registers_.to_disable |= registers_.loading;
            ignoring_errors([&] { settle(); });
            throw;
        }
    }

    std::string mode(Engine engine) override {
        settle();
        const auto mode =
            static_cast<Mode>(registers_.raw().read(reg::modes) >> reg::field_shift(engine) & 3);
        return mode == Mode::run ? "run" : mode == Mode::load ? "load" : "disabled";
    }

    void set_mode(Engine engine, std::string_view text) override {
        const Mode mode = parse_mode(text);
        selected = engine;
        if (mode == Mode::run) {
            registers_.loading |= registers_.in_mode(Mode::disabled) & set_of(engine);
            memory_.run(registers_.loading);
        } else {
            stop(engine);
        }
        if (mode == Mode::load)
            registers_.enter_load(set_of(engine));
        requested[engine] = mode;
    }

    void load(Engine engine, std::string_view text) override {
        Words words = parse_program(text);
        const auto length = static_cast<unsigned>(words.size());
        words.resize(LP55XX_MEMORY_WORDS);
        lp55xx_program program;
        if (const int result = lp55xx_program_init(&program, words.data(), length, engine.index()))
            refuse(-result);
        memory_.assign(set_of(engine), program, true);
        requested[engine] = Mode::load;
        firmware_errors_[engine] = 0;
    }

    std::function<std::string()> reader_of(Engine engine) override {
        return [this, engine] { return read_program(engine); };
    }

    void set_leds(Engine engine, LedMask mask) override {
        registers_.enter_load(set_of(engine));
        memory_.set_leds(engine, mask);
    }

    void firmware_requested() override { firmware_errors_[selected] = 0; }

    void firmware_arrived(const std::string* data) override {
        try {
            store([&] { data != nullptr ? load(selected, *data) : refuse(ENOENT); });
        } catch (const Error& error) {
            firmware_errors_[selected] = error.code();
        }
    }

    void start_loaded() override {
        for (const int error : std::exchange(firmware_errors_, {}))
            if (error != 0)
                refuse(error);
        memory_.run(registers_.loading);
    }

    void stop_selected() override {
        stop(selected);
        for (const Led led : all_leds)
            registers_.raw().write(reg::pwms + led.index(), 0);
    }

    std::vector<Attribute> more_attributes() override {
        std::vector<Attribute> attributes{
            {"program_memory",
             [this] {
                 settle();
                 return to_sysfs_string(read_memory(WordSet().set()));
             },
             [this](std::string_view text) { store([&] { load_image(text); }); }, 0600}};
        attributes.push_back(
            {"variable_d",
             [this] { return std::to_string(registers_.raw().read(reg::variable_d)); },
             [this](std::string_view text) {
                 registers_.raw().write(reg::variable_d, parse_at_most(text, 255));
             }});
        for (const Engine engine : all_engines) {
            const auto show_start = [this, engine] {
                return std::to_string(registers_.raw().read(reg::starts + engine.index()));
            };
            const auto show_row = [this, engine] {
                const unsigned row = memory_.place(engine).row;
                return row != LP55XX_NO_ROW ? std::to_string(row) : "none";
            };
            attributes.push_back({fmt::format("engine{}_start", engine.number()), show_start,
                                  [this, engine](std::string_view text) {
                                      store([&] { set_start(engine, text); });
                                  }});
            attributes.push_back({fmt::format("engine{}_row", engine.number()), show_row, nullptr});
            attributes.push_back(
                {fmt::format("engine{}_ended", engine.number()),
                 [this, engine] { return std::string(has_ended(engine) ? "1" : "0"); }, nullptr});
        }
        return attributes;
    }

private:
    using WordSet = std::bitset<LP55XX_MEMORY_WORDS>;

    /// The real driver also does this from a timer, for as long as the bus fails.
    void settle() { memory_.disable(0); }

    bool has_ended(Engine engine) {
        settle();
        const EngineSet running = registers_.in_mode(Mode::run);
        const EngineSet held = engines_whose_field_is(registers_.raw().read(reg::enable),
                                                      static_cast<unsigned>(Exec::hold));
        return (running & held & set_of(engine)) != 0;
    }

    void stop(Engine engine) {
        firmware_errors_[engine] = 0;
        memory_.disable(set_of(engine));
    }

    Words read_runs(const WordSet& wanted) {
        Words words(wanted.size());
        for (std::size_t at = 0, end = 1; at < words.size(); at = end++) {
            if (!wanted[at])
                continue;
            while (end % reg::page_words != 0 && wanted[end])
                ++end;
            registers_.read_words(Address(at), std::span(words).subspan(at, end - at));
        }
        return words;
    }

    Words read_memory(const WordSet& wanted) {
        if (registers_.in_mode(Mode::load) != 0)
            return read_runs(wanted);
        const EngineSet disabled = registers_.in_mode(Mode::disabled);
        if (disabled == 0)
            refuse(EBUSY);
        const EngineSet spare = 1U << std::countr_zero(disabled);
        registers_.to_disable |= spare;
        Words words;
        try {
            registers_.set_mode(spare, Mode::load);
            words = read_runs(wanted);
        } catch (const Error&) {
            ignoring_errors([&] { settle(); });
            throw;
        }
        settle();
        return words;
    }

    std::string read_program(Engine engine) {
        settle();
        const auto [base, size, row] = memory_.place(engine);
        if (size == 0)
            return "";
        WordSet wanted = WordSet().set() >> (LP55XX_MEMORY_WORDS - size) << base;
        if (row != LP55XX_NO_ROW)
            wanted.set(row);
        const Words words = read_memory(wanted);
        const auto program = std::span(words).subspan(base, size);
        return to_sysfs_string(Words(program.begin(), program.end())) +
               (row != LP55XX_NO_ROW ? fmt::format(" {:04x}", words[row]) : "");
    }

    void load_image(std::string_view text) {
        const Words words = parse_program(text);
        if (words.empty() || registers_.loading == 0)
            refuse(EINVAL);
        lp55xx_program image;
        lp55xx_program_init_image(&image, words.data(), static_cast<unsigned>(words.size()), 0);
        memory_.assign(registers_.loading, image, true);
    }

    void set_start(Engine engine, std::string_view text) {
        const unsigned start = parse_kernel_number(text);
        const auto& old = memory_.program(engine);
        if ((registers_.loading & set_of(engine)) == 0 || !old || !old->is_image ||
            start >= old->len)
            refuse(EINVAL);
        lp55xx_program image;
        lp55xx_program_init_image(&image, old->words, old->len, start);
        memory_.assign(set_of(engine), image, false);
    }

    EngineRegisters registers_;
    SharedMemory memory_{registers_, leds};
    PerEngine<int> firmware_errors_;
};

} // namespace

std::unique_ptr<Engines> make_patched_engines(Registers registers, Clock& clock) {
    return std::make_unique<PatchedEngines>(registers, clock);
}

} // namespace lp55::fakes
