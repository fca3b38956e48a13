// SPDX-License-Identifier: GPL-2.0-only
#include "editor/pattern_form.hpp"

#include "assembler/disassembler.hpp"
#include "base/clock.hpp"
#include "base/strings.hpp"
#include "editor/request.hpp"
#include "isa/instruction.hpp"

#include <cmath>
#include <fmt/format.h>

namespace lp55::editor {
namespace {

using Milliseconds = std::chrono::duration<double, std::milli>;

constexpr std::size_t word_digits = 4;

std::vector<std::string_view> field_kinds(mce::Dialect dialect) {
    std::vector<std::string_view> kinds{"priority", "screen_on", "timeout"};
    if (dialect == mce::Dialect::mono)
        kinds.insert(kinds.end(), {"on_time", "off_time", "level"});
    else if (dialect == mce::Dialect::lysti_rgb)
        kinds.insert(kinds.end(), {"map", "program", "program", "program"});
    else
        kinds.insert(kinds.end(), dialect == mce::Dialect::njoy_rgb ? 3 : 1, "program");
    return kinds;
}

Json command_json(const Image& image, Address address) {
    const Instruction instruction = image.instruction_at(address);
    const auto time = std::lround(Milliseconds(duration_of(instruction)).count());
    Json json = Json::object({{"word", fmt::format("{:04x}", image.at(address))},
                              {"text", describe_instruction(image, address, Address())}});
    switch (instruction.op) {
    case Op::set_pwm:
        return json.add({{"kind", "set"}, {"level", instruction.value}});
    case Op::ramp:
        return json.add({{"kind", "ramp"},
                         {"change", instruction.down ? -instruction.value : instruction.value},
                         {"time", time}});
    case Op::wait:
        return json.add({{"kind", "wait"}, {"time", time}});
    case Op::branch:
        return json.add(
            {{"kind", "branch"}, {"target", instruction.address}, {"count", instruction.value}});
    case Op::trigger:
        return json.add(
            {{"kind", "trigger"}, {"send", instruction.send}, {"await", instruction.await}});
    case Op::mux_map_next:
        return json.add({{"kind", "map"}});
    case Op::rst:
        return json.add({{"kind", "restart"}});
    case Op::end:
        return json.add({{"kind", "end"}});
    default:
        return json.add({{"kind", "other"}});
    }
}

/// Null unless the field is whole words in hex.
Json commands_json(std::string_view field, const Chip& chip) {
    Image image;
    image.chip = &chip;
    for (field = trim(field); !field.empty(); field.remove_prefix(word_digits)) {
        const auto word = parse_unsigned(field.substr(0, word_digits), 16);
        if (!word || field.size() < word_digits || image.words.size() == chip.memory_words)
            return {};
        image.words.push_back(static_cast<Word>(*word));
    }
    Json commands = Json::array();
    for (Address address; address.index() < image.words.size(); ++address)
        commands.push_back(command_json(image, address));
    return commands;
}

Instruction with_nearest_time(Instruction instruction, Milliseconds wanted, const Chip& chip) {
    const unsigned max_step_time = chip.is_basic() ? 63 : 31;
    const auto miss = [&](const Instruction& each) {
        return std::chrono::abs(duration_of(each) - wanted);
    };
    instruction.step_time = 1;
    Instruction best = instruction;
    for (const bool prescale : {false, true})
        for (unsigned step_time = 1; step_time <= max_step_time; ++step_time) {
            instruction.prescale = prescale;
            instruction.step_time = static_cast<std::uint8_t>(step_time);
            if (miss(instruction) < miss(best))
                best = instruction;
        }
    if (const Ticks longest = duration_of(instruction); wanted > longest * 1.05)
        throw Error({Diag::out_of_range,
                     fmt::format("this command can take at most {}", format_duration(longest)),
                     "add another command, or a loop"});
    return best;
}

Instruction instruction_of(const Request& command, const Chip& chip) {
    const auto byte = [&](const char* key, int max) {
        return static_cast<std::uint8_t>(command.number(key, 0, max));
    };
    const auto timed = [&](const Instruction& instruction) {
        return with_nearest_time(
            instruction, Milliseconds(static_cast<double>(command.number("time", 0, INT32_MAX))),
            chip);
    };
    const std::string kind = command.text("kind");
    if (kind == "ramp") {
        const int max = chip.is_basic() ? 128 : 255;
        const auto change = command.number("change", -max, max);
        return timed({.op = change == 0 ? Op::wait : Op::ramp,
                      .value = static_cast<std::uint8_t>(std::abs(change)),
                      .down = change < 0});
    }
    if (kind == "wait")
        return timed({.op = Op::wait});
    if (kind == "set")
        return {.op = Op::set_pwm, .value = byte("level", 255)};
    if (kind == "branch")
        return {.op = Op::branch,
                .value = byte("count", 63),
                .address = byte("target", chip.is_basic() ? 15 : 95)};
    if (kind == "trigger")
        return {.op = Op::trigger,
                .send = byte("send", all_triggers),
                .await = byte("await", all_triggers)};
    if (kind == "map")
        return {.op = Op::mux_map_next};
    if (kind == "end")
        return {.op = Op::end};
    if (kind == "restart")
        return {.op = Op::rst};
    throw UsageError({Diag::usage, fmt::format("unknown command '{}'", printable(kind))});
}

} // namespace

Json pattern_form_json(const mce::Section& section, const std::string& value) {
    const auto kinds = field_kinds(section.dialect);
    const auto texts = split(value, ';');
    Json fields = Json::array();
    for (std::size_t i = 0; i < std::min(kinds.size(), texts.size()); ++i) {
        // MCE takes a final ';' for the end of the list, and not for an empty program.
        if (i + 1 == texts.size() && texts[i].empty())
            break;
        fields.push_back(Json::object(
            {{"kind", kinds[i]},
             {"text", texts[i]},
             {"commands",
              kinds[i] == "program" ? commands_json(texts[i], *section.chip) : Json()}}));
    }
    return fields;
}

std::string command_word(const mce::Section& section, const Request& command) {
    if (section.chip == nullptr)
        throw Error({Diag::unsupported, "a plain LED has no commands"});
    try {
        return fmt::format("{:04x}", encode(instruction_of(command, *section.chip),
                                            section.chip->instruction_set()));
    } catch (const std::invalid_argument&) {
        throw Error({Diag::not_on_this_chip,
                     fmt::format("the {} has no such command", section.chip->title)});
    }
}

Json mce_verdict_json(const mce::Pattern& pattern) {
    const auto harm = mce::harm_to_later_patterns(pattern);
    const std::string reason =
        !pattern.extension.empty()
            ? fmt::format("It has {}, which only lp55d reads.", pattern.extension)
        : harm ? harm->text() + "."
               : "";
    return Json::object({{"plays", pattern.extension.empty()}, {"reason", reason}});
}

} // namespace lp55::editor
