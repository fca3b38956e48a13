// SPDX-License-Identifier: GPL-2.0-only
#include "mce/editor/pattern_value.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "program/flow.hpp"
#include "program/hex.hpp"
#include "program/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

namespace lp55::mce {
namespace {

using enum Dialect;

constexpr std::size_t max_plain_characters = 64;
constexpr std::size_t blue_index = 4;
constexpr LedMask indicator = LedMask::from_bits(0b111U << blue_index);

void check_suits(const Section& section, const Assignment& assignment) {
    const auto& [engine, program, leds] = assignment;
    const bool has_one_engine = section.dialect == lysti_mono || section.dialect == njoy_mono;
    const LedMask given = leds.value_or(LedMask());
    if (has_one_engine && engine != engine1)
        throw Error(
            {Diag::cannot_edit,
             fmt::format("a pattern in [{}] can have a program only for engine 1", section.name)});
    if (section.dialect == lysti_rgb && program.reads_row && !leds)
        throw Error({Diag::no_leds_chosen,
                     fmt::format("{} maps the LEDs of engine {}, but none are selected",
                                 program.name, engine.number()),
                     "select at least one LED"});
    if (!section.chip->is_basic() && !program.reads_row && !given.empty())
        throw Error({Diag::leds_ignored,
                     fmt::format("{} never maps the LEDs that are selected for it", program.name),
                     "begin the program with mux_map_next (9d80), or select no LEDs"});
    if (const LedMask own = LedMask(all_leds.back());
        section.dialect == lysti_mono &&
        ((leds && given != own) || !program.own_leds.without(own).empty()))
        throw Error(
            {Diag::cannot_edit, fmt::format("a pattern in [{}] can drive only D9", section.name)});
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
        return essence(single_program(image, assignment.engine)) == essence(assignment.program);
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
    throw Error(
        {Diag::cannot_edit,
         fmt::format("the mux tables of {} would be at the wrong address in the field of engine {}",
                     program.name, engine.number()),
         "try another engine"});
}

/// A table of a program's own would lead the stock driver's 9d80 astray for every later pattern.
/// So one that names a single row, and steps through none, is given the engine's LED row instead.
/// The LEDs in `taken` are in another engine's row.
void prefer_led_row(Assignment& assignment, LedMask taken) {
    EngineProgram& program = assignment.program;
    if (assignment.leds || program.reads_row || program.table_references.empty())
        return;
    Image image;
    image.words = program.words;
    const Flow flow = follow(image, Address());
    const Address row(program.words.size() - 1);
    const auto leds = LedMask::from_bits(program.words.back());
    const auto maps_row = [&](std::size_t offset) {
        const Instruction instruction = decode(program.words[offset]);
        return instruction.op == Op::mux_map_addr && Address(instruction.address) == row;
    };
    if (!std::ranges::all_of(program.table_references, maps_row) || flow.unbounded_step ||
        flow.code.contains(row) || program.words.back() != leds.bits() || !(leds & taken).empty())
        return;
    for (const std::size_t offset : std::exchange(program.table_references, {}))
        program.words[offset] = encode({.op = Op::mux_map_next});
    program.words.pop_back();
    program.reads_row = true;
    assignment.leds = leds;
}

void prefer_led_rows(ProgramSet& programs) {
    for (Assignment& assignment : programs.assignments) {
        LedMask taken;
        for (const Assignment& other : programs.assignments)
            taken |= other.leds.value_or(LedMask());
        prefer_led_row(assignment, taken);
    }
}

PerEngine<LedMask> map_of(const ProgramSet& programs) {
    PerEngine<LedMask> map;
    LedMask taken;
    for (const auto& [engine, program, leds] : programs.assignments) {
        map[engine] = leds.value_or(LedMask());
        if (const LedMask both = map[engine] & taken; !both.empty())
            throw Error({Diag::led_conflict,
                         fmt::format("a pattern's LED map cannot assign {} to two engines",
                                     n900_board().describe(both))});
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

std::string plain_fields(const ProgramSet& programs, PerEngine<LedMask> map,
                         PerEngine<std::string> code) {
    // MCE balances the currents by the map, so a colour that a program picks beside its row is put
    // into a row that nothing reads.
    LedMask unnamed;
    PerEngine<bool> reads_row{};
    for (const auto& [engine, program, leds] : programs.assignments) {
        unnamed |= (program.own_leds & indicator).without(map[engine1] | map[engine2]);
        reads_row[engine] = program.reads_row;
    }
    for (const Engine engine : {engine2, engine1}) {
        if (!reads_row[engine])
            map[engine] |= std::exchange(unnamed, {});
        // MCE always starts both engines, and an idle one must map nothing.
        if (code[engine].empty())
            code[engine] = map[engine].empty() ? "9d800000" : "9d000000";
    }
    return join({in_letters(map), code[engine1], code[engine2]}, ";");
}

std::string lysti_rgb_fields(const ProgramSet& programs, const PerEngine<std::string>& code) {
    const PerEngine<LedMask> map = map_of(programs);
    const auto moves_table = [](const Assignment& each) {
        return !each.program.table_references.empty();
    };
    if (code[engine3].empty() && (map[engine1] | map[engine2]).without(indicator).empty() &&
        std::max(code[engine1].size(), code[engine2].size()) <= max_plain_characters &&
        std::ranges::none_of(programs.assignments, moves_table))
        return plain_fields(programs, map, code);
    const auto text = join({in_digits(map), code[engine1], code[engine2]}, ";");
    return code[engine3].empty() && !code[engine2].empty() ? text : text + ";" + code[engine3];
}

} // namespace

std::string pattern_value(const Section& section, const ProgramSet& programs, int priority,
                          int screen_on, std::chrono::seconds timeout) {
    if (section.chip == nullptr)
        throw Error({Diag::cannot_edit,
                     fmt::format("[{}] is for an LED without engines, which cannot run programs",
                                 section.name)});
    const Chip& chip = *section.chip;
    if (programs.chip->family != chip.family)
        throw Error(
            {Diag::wrong_chip, fmt::format("the programs are for the {}, but [{}] is for the {}",
                                           programs.chip->title, section.name, chip.title)});
    ProgramSet separate = programs.as_separate_programs();
    if (section.dialect == lysti_rgb)
        prefer_led_rows(separate);
    if (separate.assignments.empty())
        throw Error({Diag::empty_program, "the pattern is empty: no engine has a program to run"});
    lay_out(separate);

    PerEngine<std::string> code;
    for (const auto& assignment : separate.assignments) {
        check_suits(section, assignment);
        code[assignment.engine] =
            program_field(assignment, chip, separate.words_needed() < chip.memory_words);
    }
    const auto or_idle = [&](Engine each) { return code[each].empty() ? "0000" : code[each]; };
    const std::string fields =
        section.dialect == lysti_rgb ? lysti_rgb_fields(separate, code)
        : section.dialect == njoy_rgb
            ? join({or_idle(engine1), or_idle(engine2), or_idle(engine3)}, ";")
            : code[engine1];
    return fmt::format("{};{};{};{}", priority, screen_on, timeout.count(), fields);
}

std::string pattern_line(const Image& image, const PatternFields& fields, Diagnostics& warnings) {
    if (fields.name.empty() || !std::ranges::all_of(fields.name, [](unsigned char c) {
            return std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.';
        }))
        throw UsageError({Diag::invalid_name,
                          "invalid pattern name; use only letters, digits, '_', '-' and '.'"});
    const Section& section = find_section(image.chip->is_basic() ? "N810" : "N900");
    const auto value = pattern_value(section, {image.chip, image, {}}, fields.priority,
                                     fields.screen_on, fields.timeout);
    Diagnostics ignored;
    if (const auto extension = parse_pattern(section, fields.name, value, ignored).extension;
        !extension.empty())
        warnings.emplace_back(
            Severity::warning, whole_file(image.name),
            Problem{
                Diag::extended_pattern,
                fmt::format("the pattern has {}, so lp55d plays it, but MCE does not", extension),
                std::string(mce_limits_hint)});
    return fmt::format("{}={}\n", fields.name, value);
}

} // namespace lp55::mce
