// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/editor/pattern_value.hpp"

#include "base/strings.hpp"
#include "program/hex.hpp"
#include "program/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace lp55::mce {
namespace {

using enum Dialect;

constexpr std::size_t most_plain_characters = 64;
constexpr std::size_t blue_index = 4;
constexpr LedMask indicator = LedMask::from_bits(0b111U << blue_index);

void check_suits(const Section& section, const Assignment& assignment) {
    const auto& [engine, program, leds] = assignment;
    const bool has_one_engine = section.dialect == lysti_mono || section.dialect == njoy_mono;
    const LedMask given = leds.value_or(LedMask());
    if (has_one_engine && engine != engine1)
        throw Error(fmt::format("a pattern in [{}] has a program for engine 1 only", section.name));
    if (section.dialect == lysti_rgb && program.reads_row && !leds)
        throw Error(fmt::format("{} maps the LEDs of engine {}, but none are given; use --leds",
                                program.name, engine.number()));
    if (!section.chip->is_basic() && !program.reads_row && !given.empty())
        throw Error(fmt::format("{} never maps the LEDs that are given for it; begin it with "
                                "mux_map_next (9d80), or leave out --leds",
                                program.name));
    if (const LedMask own = LedMask(all_leds.back());
        section.dialect == lysti_mono &&
        ((leds && given != own) || !program.own_leds.without(own).empty()))
        throw Error(fmt::format("a pattern in [{}] can be given D9 only", section.name));
}

/// Leaves out what a reader may add or drop: the zeros at the end.
Words essence(const EngineProgram& program) {
    Words words = program.linked(Address(), Address(lp5523.memory_words));
    while (!words.empty() && words.back() == 0)
        words.pop_back();
    return words;
}

bool reads_back(const Words& words, const Assignment& assignment, const Chip& chip) {
    Image image;
    image.chip = &chip;
    image.words = words;
    image.origins.resize(words.size());
    try {
        return essence(sole_program(image, assignment.engine)) == essence(assignment.program);
    } catch (const Error&) {
        return false;
    }
}

/// A field has no address of its own. Tables are numbered for the engine's slot, where Linux puts
/// the program, or else from 0, which a reader tries next.
std::string program_field(const Assignment& assignment, const Chip& chip, bool has_room) {
    const auto& [engine, program, leds] = assignment;
    for (const Address base : {chip.stock_start(engine), Address()}) {
        Words words = program.linked(base, chip.stock_row(engine));
        if (program.runs_off && has_room && !chip.is_basic())
            words.push_back(0);
        if (reads_back(words, assignment, chip))
            return to_sysfs_string(words);
    }
    throw Error(fmt::format("the tables of {} would be misread in the field of engine {}; try "
                            "another engine",
                            program.name, engine.number()));
}

/// A table of a program's own would lead the stock driver's 9d80 astray for every later pattern.
/// So one that has a single row, and maps nothing else, is given the engine's LED row instead.
void prefer_led_row(Assignment& assignment) {
    EngineProgram& program = assignment.program;
    const auto is_mux = [](Word word) {
        return decode(word).op >= Op::mux_map_start && decode(word).op <= Op::mux_clr;
    };
    if (program.table_references.size() != 1 || std::ranges::count_if(program.words, is_mux) != 1)
        return;
    Word& map = program.words[program.table_references.front()];
    if (decode(map).op != Op::mux_map_addr || decode(map).address != program.words.size() - 1 ||
        program.words.back() != program.own_leds.bits())
        return;
    map = encode({.op = Op::mux_map_next});
    program.words.pop_back();
    program.table_references.clear();
    program.reads_row = true;
    assignment.leds = std::exchange(program.own_leds, {});
}

PerEngine<LedMask> map_of(const ProgramSet& programs) {
    PerEngine<LedMask> map;
    LedMask taken;
    for (const auto& [engine, program, leds] : programs.assignments) {
        map[engine] = leds.value_or(LedMask());
        if (const LedMask both = map[engine] & taken; !both.empty())
            throw Error(fmt::format("a pattern's map cannot give {} to two engines",
                                    n900_board().describe(both)));
        taken |= map[engine];
    }
    // The colours' currents are balanced by the map, so it also names those that a program picks.
    for (const auto& [engine, program, leds] : programs.assignments)
        if (!program.reads_row) {
            map[engine] = (program.own_leds & indicator).without(taken);
            taken |= map[engine];
        }
    return map;
}

std::string in_letters(const PerEngine<LedMask>& map) {
    constexpr std::string_view letters = "rgbRGB";
    std::string text;
    for (std::size_t i = 0; i < letters.size(); ++i)
        if (map[Engine::from_index(i / 3)].contains(Led::from_index(blue_index + 2 - i % 3)))
            text += letters[i];
    return text;
}

std::string in_digits(const PerEngine<LedMask>& map) {
    std::string text(Led::count, '0');
    for (const Engine engine : Engine::all())
        for (const Led led : map[engine].leds())
            text[led.index()] = static_cast<char>('0' + engine.number());
    return text;
}

std::string lysti_rgb_fields(const PerEngine<LedMask>& map, const PerEngine<std::string>& code) {
    const bool is_plain =
        code[engine3].empty() && (map[engine1] | map[engine2]).without(indicator).empty() &&
        std::max(code[engine1].size(), code[engine2].size()) <= most_plain_characters;
    // MCE always starts both engines. In the extended form an idle one takes no memory.
    const auto or_idle = [&](Engine each) { return code[each].empty() ? "9d800000" : code[each]; };
    if (is_plain)
        return join({in_letters(map), or_idle(engine1), or_idle(engine2)}, ";");
    const auto text = join({in_digits(map), code[engine1], code[engine2]}, ";");
    return code[engine3].empty() && !code[engine2].empty() ? text : text + ";" + code[engine3];
}

} // namespace

std::string pattern_value(const Section& section, const ProgramSet& programs, int priority,
                          int screen_on, std::chrono::seconds timeout) {
    if (section.chip == nullptr)
        throw Error(fmt::format("[{}] is for a plain LED, which runs no programs", section.name));
    const Chip& chip = *section.chip;
    if (programs.chip->family != chip.family)
        throw Error(fmt::format("the programs are for the {}, but [{}] is for the {}",
                                programs.chip->title, section.name, chip.title));
    ProgramSet separate = programs.as_separate_programs();
    if (section.dialect == lysti_rgb && programs.image)
        std::ranges::for_each(separate.assignments, prefer_led_row);
    if (separate.assignments.empty())
        throw Error("no engine has anything to do");
    lay_out(separate);

    PerEngine<std::string> code;
    for (const auto& assignment : separate.assignments) {
        check_suits(section, assignment);
        code[assignment.engine] =
            program_field(assignment, chip, separate.words_needed() < chip.memory_words);
    }
    const auto or_idle = [&](Engine each) { return code[each].empty() ? "0000" : code[each]; };
    const std::string fields =
        section.dialect == lysti_rgb ? lysti_rgb_fields(map_of(separate), code)
        : section.dialect == njoy_rgb
            ? join({or_idle(engine1), or_idle(engine2), or_idle(engine3)}, ";")
            : code[engine1];
    return fmt::format("{};{};{};{}", priority, screen_on, timeout.count(), fields);
}

} // namespace lp55::mce
