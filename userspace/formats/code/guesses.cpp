// SPDX-License-Identifier: GPL-2.0-only
#include "formats/code/guesses.hpp"

#include "base/strings.hpp"
#include "program/flow.hpp"

#include <algorithm>

namespace lp55::format::code {
namespace {

/// Any number below 0x8000 is a valid ramp, so a program is known by having several kinds of word
/// that other data rarely has.
struct Evidence {
    bool maps = false;
    bool sets_level = false;
    bool waits = false;
    bool ramps = false;
    int full_ramps = 0;
    bool controls_flow = false;
    std::size_t nonsense = 0;

    Evidence(const std::vector<std::optional<Word>>& words, InstructionSet set) {
        for (const auto word : words) {
            if (!word)
                continue;
            const Instruction instruction = decode(*word, set);
            const Op op = instruction.op;
            if (*word != 0 && could_be_row(*word) && set == InstructionSet::full)
                continue;
            nonsense += op == Op::invalid ? 1 : 0;
            maps |= is_mux(op);
            sets_level |= op == Op::set_pwm || op == Op::set_pwm_variable;
            waits |= op == Op::wait;
            full_ramps += op == Op::ramp && (*word & 0x7f) == 0x7f ? 1 : 0;
            controls_flow |= is_branch(op) || op == Op::end || op == Op::trigger;
            ramps |= op == Op::ramp;
        }
    }
};

/// Such as a gamma curve or a list of registers.
bool is_sorted_table(const Literal& literal) {
    constexpr std::size_t shortest = 4;
    const std::size_t least = literal.holds_words() ? 2 * shortest : shortest;
    return literal.elements.size() >= least &&
           std::ranges::is_sorted(literal.elements, {}, &Literal::Element::value);
}

bool is_unused(const Literal::Element& start) {
    const unsigned value = start.value.value_or(0);
    return value == 0xffff || value == 0xff;
}

bool is_named_for_starts(const Literal& list) {
    const auto name = lower_case(list.name);
    return name.find("start") != std::string::npos || name.find("entry") != std::string::npos;
}

bool is_in_range(const Literal& list, const std::vector<std::optional<Word>>& words) {
    return !list.fault && !std::ranges::all_of(list.elements, is_unused) &&
           std::ranges::all_of(list.elements, [&](const auto& each) {
               return is_unused(each) || each.value < words.size();
           });
}

/// Each address must be where code begins: after the tables, or after the end of other code.
bool marks_segments(const Literal& list, const std::vector<std::optional<Word>>& words) {
    std::vector<std::size_t> starts;
    for (const auto& element : list.elements)
        if (!is_unused(element))
            starts.push_back(element.value.value());
    std::ranges::sort(starts);
    const auto is_row = [&](std::size_t at) { return words[at] && could_be_row(*words[at]); };
    for (std::size_t at = 0; at < starts.front(); ++at)
        if (!is_row(at))
            return false;
    return starts.back() != 0 && std::ranges::all_of(starts, [&](std::size_t at) {
               return (!is_row(at) || words[at] == 0) &&
                      (at == 0 || is_row(at - 1) ||
                       !falls_through(decode(words[at - 1].value_or(0))));
           });
}

std::size_t common_prefix(const std::string& one, const std::string& other) {
    return static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
}

bool fits(const Literal& list, const Literal& program) {
    const auto words = program.words();
    return is_in_range(list, words) && (is_named_for_starts(list) || marks_segments(list, words));
}

/// The program that a structure names with the list, or whose name is most like the list's, or else
/// the nearest that it fits.
const Literal* owner_of(const Literal& list, const std::vector<const Literal*>& programs) {
    for (const Literal* program : programs)
        if (std::ranges::count(list.siblings, program->name) > 0)
            return is_in_range(list, program->words()) ? program : nullptr;

    const auto likeness = [&](const Literal* program) {
        return common_prefix(list.name, program->name);
    };
    const Literal* likest = std::ranges::max(programs, {}, likeness);
    constexpr std::size_t telling_prefix = 3;
    if (programs.size() == 1 || (likeness(likest) >= telling_prefix &&
                                 std::ranges::count(programs, likeness(likest), likeness) == 1))
        return lower_case(list.name).ends_with("_starts") || fits(list, *likest) ? likest : nullptr;

    const auto next = std::ranges::upper_bound(programs, &list);
    const Literal* before =
        next != programs.begin() && fits(list, **std::prev(next)) ? *std::prev(next) : nullptr;
    const Literal* after = next != programs.end() && fits(list, **next) ? *next : nullptr;
    if (before == nullptr || after == nullptr)
        return before != nullptr ? before : after;
    return list.start.data() - before->elements.back().text.data() <=
                   after->start.data() - list.elements.back().text.data()
               ? before
               : after;
}

} // namespace

bool looks_like_program(const Literal& literal, const Chip* chip) {
    if (literal.is_sent_to_engine)
        return true;
    const auto words = literal.words();
    const auto is_too_large = [](const Literal::Element& each) { return each.value > 0xffffU; };
    if (words.empty() || words.size() > lp5569.memory_words || is_sorted_table(literal) ||
        std::ranges::any_of(literal.elements, is_too_large))
        return false;

    const Evidence full(words, InstructionSet::full);
    if (full.maps && full.nonsense * 8 <= words.size() &&
        (full.sets_level || full.ramps || full.waits || full.controls_flow))
        return true;

    // With no mapping, it must be a program for an LP5521 or LP5562.
    if (words.size() == 1)
        return literal.elements.size() <= 2 && full.sets_level &&
               (words[0] == 0x40ff || (chip != nullptr && chip->is_basic()));
    const Evidence basic(words, InstructionSet::basic);
    const bool goes_to_start = words.back() == 0;
    return (words.size() <= lp5562.slot_words || words.size() == lp5562.memory_words) &&
           basic.nonsense == 0 && (basic.sets_level || basic.ramps) &&
           basic.sets_level + basic.waits + basic.full_ramps +
                   (basic.controls_flow || goes_to_start) >=
               2;
}

std::vector<const Literal*> find_start_lists(const Literal& program,
                                             const std::vector<Literal>& all, const Chip* chip) {
    constexpr std::size_t most_compared = 500;
    std::vector<const Literal*> programs;
    std::vector<const Literal*> lists;
    for (const Literal& each : all)
        if (&each == &program ||
            (programs.size() < most_compared && looks_like_program(each, chip)))
            programs.push_back(&each);
        else if (!each.is_string && each.elements.size() <= Engine::count &&
                 lists.size() < most_compared)
            lists.push_back(&each);

    std::erase_if(lists,
                  [&](const Literal* list) { return owner_of(*list, programs) != &program; });
    const auto is_telling = [&](const Literal* list) {
        return is_named_for_starts(*list) || std::ranges::count(list->siblings, program.name) > 0;
    };
    if (std::ranges::any_of(lists, is_telling))
        std::erase_if(lists, [&](const Literal* list) { return !is_telling(list); });
    const auto repeated =
        std::unique(lists.begin(), lists.end(), [](const Literal* one, const Literal* other) {
            return std::ranges::equal(one->elements, other->elements, {}, &Literal::Element::value,
                                      &Literal::Element::value);
        });
    lists.erase(repeated, lists.end());
    return lists;
}

Starts read_starts(const Literal& list, const Source& source) {
    if (list.fault)
        throw SourceError(locate(source, list.fault->where), list.fault->problem);
    Starts starts;
    for (std::size_t i = 0; i < list.elements.size(); ++i)
        if (!is_unused(list.elements[i]))
            starts[Engine::from_index(i)] = Address(list.elements[i].value.value());
    return starts;
}

} // namespace lp55::format::code
