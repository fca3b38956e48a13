// SPDX-License-Identifier: GPL-2.0-only
#include "program/placement.hpp"

#include <algorithm>
#include <numeric>

namespace lp55 {
namespace {

/// Takes the lowest free words that will do, and returns the first of them.
std::optional<Address> take_room(const EngineProgram& program, const Chip& chip,
                                 std::set<Address>& taken) {
    const std::size_t row = program.reads_row ? 1 : 0;
    const std::size_t without_jump = row + program.words.size();
    const std::size_t must_be_named = program.table_references.empty() ? row : without_jump;
    for (Address first; first.index() + without_jump <= chip.memory_words; ++first) {
        // At the very top of memory, the program counter wraps by itself.
        const bool is_at_top = first.index() + without_jump == chip.memory_words;
        const Address end =
            first + std::max(without_jump + (program.runs_off && !is_at_top ? 1 : 0),
                             row * table_setup_words);
        const bool is_out_of_reach =
            must_be_named > 0 && first.index() + must_be_named > chip.table_words();
        if (is_out_of_reach || end.index() > chip.memory_words)
            break;
        if (taken.lower_bound(first) != taken.lower_bound(end))
            continue;
        for (Address word = first; word < end; ++word)
            taken.insert(word);
        return first;
    }
    return std::nullopt;
}

std::optional<Layout> place_in_order(const ProgramSet& programs,
                                     const std::vector<std::size_t>& order,
                                     std::set<Address> taken) {
    Layout layout;
    Image& image = layout.image;
    image.chip = programs.chip;
    image.words.resize(programs.chip->memory_words);
    layout.words_used = programs.words_needed();
    for (const std::size_t index : order) {
        const auto& [engine, program, leds] = programs.assignments[index];
        const auto first = take_room(program, *programs.chip, taken);
        if (!first)
            return std::nullopt;
        if (program.reads_row) {
            layout.rows[engine] = first;
            image.words[first->index()] = leds.value_or(LedMask()).bits();
        }
        const Address start = *first + (program.reads_row ? 1 : 0);
        layout.set_start(engine, program, start);
        std::ranges::copy(program.linked(start, *first), &image.words[start.index()]);
    }
    return layout;
}

} // namespace

std::optional<Layout> place_around(const ProgramSet& programs, const std::set<Address>& taken) {
    std::vector<std::size_t> order(programs.assignments.size());
    std::iota(order.begin(), order.end(), 0);
    do {
        if (auto layout = place_in_order(programs, order, taken))
            return layout;
    } while (std::next_permutation(order.begin(), order.end()));
    return std::nullopt;
}

} // namespace lp55
