// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/patched_engines.hpp"

#include "base/strings.hpp"
#include "fakes/driver/shared_memory.hpp"
#include "isa/lp5523_registers.hpp"
#include "program/hex.hpp"

#include <fmt/core.h>

#include <bit>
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

    std::string mode(Engine engine) override {
        const auto mode =
            static_cast<Mode>(registers_.raw().read(reg::modes) >> reg::field_shift(engine) & 3);
        return mode == Mode::run ? "run" : mode == Mode::load ? "load" : "disabled";
    }

    void set_mode(Engine engine, std::string_view text) override {
        const Mode mode = parse_mode(text);
        selected = engine;
        if (mode == Mode::run)
            memory_.run(set_of(engine));
        else
            stop(engine);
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
    }

    void set_leds(Engine engine, LedMask mask) override {
        registers_.enter_load(set_of(engine));
        memory_.set_leds(engine, mask);
    }

    void firmware_requested() override { firmware_error_ = 0; }

    void firmware_arrived(const std::string* data) override {
        try {
            if (data == nullptr)
                refuse(ENOENT);
            load(selected, *data);
        } catch (const Error& error) {
            firmware_error_ = error.code();
        }
    }

    void start_loaded() override {
        if (firmware_error_ != 0)
            refuse(std::exchange(firmware_error_, 0));
        memory_.run(0);
    }

    void stop_selected() override {
        stop(selected);
        for (const Led led : all_leds)
            registers_.raw().write(reg::pwms + led.index(), 0);
    }

    std::vector<Attribute> more_attributes() override {
        std::vector<Attribute> attributes{
            {"program_memory", [this] { return to_sysfs_string(read_memory()); },
             [this](std::string_view text) { load_image(text); }, 0600}};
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
                const auto row = memory_.row(engine);
                return row ? std::to_string(row->index()) : "none";
            };
            attributes.push_back(
                {fmt::format("engine{}_start", engine.number()), show_start,
                 [this, engine](std::string_view text) { set_start(engine, text); }});
            attributes.push_back({fmt::format("engine{}_row", engine.number()), show_row, nullptr});
        }
        return attributes;
    }

private:
    void stop(Engine engine) {
        memory_.release(engine);
        registers_.set_mode(set_of(engine), Mode::disabled);
    }

    Words read_pages() {
        Words words(LP55XX_MEMORY_WORDS);
        for (std::size_t at = 0; at < words.size(); at += reg::page_words)
            registers_.read_page(Address(at), std::span(words).subspan(at, reg::page_words));
        return words;
    }

    Words read_memory() {
        if (registers_.in_mode(Mode::load) != 0)
            return read_pages();
        const EngineSet disabled = registers_.in_mode(Mode::disabled);
        if (disabled == 0)
            refuse(EBUSY);
        const EngineSet lent = 1U << std::countr_zero(disabled);
        Words words;
        restoring_afterwards(
            [&] {
                registers_.enter_load(lent);
                words = read_pages();
            },
            [&] { registers_.set_mode(lent, Mode::disabled); });
        return words;
    }

    void load_image(std::string_view text) {
        const Words words = parse_program(text);
        if (words.empty() || registers_.in_mode(Mode::load) == 0)
            refuse(EINVAL);
        lp55xx_program image;
        lp55xx_program_init_image(&image, words.data(), static_cast<unsigned>(words.size()), 0);
        memory_.assign(registers_.in_mode(Mode::load), image, true);
    }

    void set_start(Engine engine, std::string_view text) {
        const unsigned start = parse_kernel_number(text);
        const auto& old = memory_.program(engine);
        if ((registers_.in_mode(Mode::load) & set_of(engine)) == 0 || !old || !old->is_image ||
            start >= old->len)
            refuse(EINVAL);
        lp55xx_program image;
        lp55xx_program_init_image(&image, old->words, old->len, start);
        memory_.assign(set_of(engine), image, false);
    }

    EngineRegisters registers_;
    SharedMemory memory_{registers_, leds};
    int firmware_error_ = 0;
};

} // namespace

std::unique_ptr<Engines> make_patched_engines(Registers registers, Clock& clock) {
    return std::make_unique<PatchedEngines>(registers, clock);
}

} // namespace lp55::fakes
