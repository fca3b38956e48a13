// SPDX-License-Identifier: GPL-2.0-only
#include "program/layout.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <cerrno>

namespace lp55 {
namespace {

void put(Image& image, Address base, const EngineProgram& program, Address row) {
    const Words words = program.linked(base, row);
    const std::size_t end = base.index() + words.size();
    image.words.resize(std::max(image.words.size(), end));
    image.origins.resize(image.words.size());
    std::copy(words.begin(), words.end(), &image.words.at(base.index()));
    std::copy_n(program.origins.begin(), words.size(), &image.origins.at(base.index()));
}

bool fits_slot(const EngineProgram& program, const Chip& chip) {
    return program.words.size() + (program.runs_off ? 1 : 0) <= chip.slot_words;
}

void put_in_slots(const ProgramSet& programs, Layout& layout) {
    const Chip& chip = *programs.chip;
    Image& image = layout.image;
    for (const auto& [engine, program, leds] : programs.assignments) {
        if (!fits_slot(program, chip))
            throw Error(
                {Diag::program_too_long,
                 fmt::format("{} has {} words, but an engine of the {} has only {}", program.name,
                             program.words.size(), chip.title, chip.slot_words)},
                ENOSPC);
        image.starts[engine] = chip.stock_start(engine);
        put(image, chip.stock_start(engine), program, Address());
    }
    layout.words_used = programs.words_needed();
}

/// Where one program and its LED row stand.
struct Place {
    Address base;
    std::optional<Address> row;
};
using Places = PerEngine<Place>;

/// The words of an LP5523's memory that have been given out.
class Allocator {
public:
    bool take(std::size_t base, std::size_t size) {
        if (base + size > taken_.size() || (taken_ & run_of(base, size)).any())
            return false;
        taken_ |= run_of(base, size);
        return true;
    }
    std::optional<Address> take_lowest(std::size_t size) {
        for (std::size_t base = 0; base < taken_.size(); ++base)
            if (take(base, size))
                return Address(base);
        return std::nullopt;
    }
    std::optional<Address> take_highest_word() {
        for (std::size_t word = taken_.size(); word-- > 0;)
            if (take(word, 1))
                return Address(word);
        return std::nullopt;
    }

private:
    using Bits = std::bitset<lp5523.memory_words>;
    static Bits run_of(std::size_t base, std::size_t size) {
        return ~Bits() >> (lp5523.memory_words - size) << base;
    }

    Bits taken_;
};

std::size_t size_with_jump(const EngineProgram& program) {
    return program.words.size() + (program.runs_off ? 1 : 0);
}

/// Short programs keep the stock driver's places. A final jump may lie in a slot that is free.
std::optional<Places> fixed_places(const std::vector<Assignment>& assignments) {
    Allocator memory;
    Places places;
    for (const auto& [engine, program, leds] : assignments) {
        Place& place = places[engine] = {lp5523.stock_start(engine), std::nullopt};
        if (program.reads_row)
            place.row = lp5523.stock_row(engine);
        if (program.words.size() > lp5523.slot_words ||
            !memory.take(place.base.index(), size_with_jump(program)) ||
            (place.row && !memory.take(place.row->index(), 1)))
            return std::nullopt;
    }
    return places;
}

/// Programs go from the bottom and LED rows from the top, in the order of the engines. The program
/// of `at_top` ends at the last word, where it needs no final jump.
std::optional<Places> packed_places(const std::vector<Assignment>& assignments,
                                    const Assignment* at_top) {
    Allocator memory;
    Places places;
    if (at_top != nullptr) {
        const std::size_t size = at_top->program.words.size();
        places[at_top->engine].base = Address(lp5523.memory_words - size);
        memory.take(lp5523.memory_words - size, size);
    }
    for (const auto& each : assignments) {
        if (&each == at_top)
            continue;
        const auto base = memory.take_lowest(size_with_jump(each.program));
        if (!base)
            return std::nullopt;
        places[each.engine].base = *base;
    }
    for (const auto& each : assignments) {
        if (!each.program.reads_row)
            continue;
        places[each.engine].row = memory.take_highest_word();
        if (!places[each.engine].row)
            return std::nullopt;
    }
    return places;
}

/// Follows the patched driver's planner, kmod/src/leds-lp55xx-layout.c, on an idle chip.
void place_as_driver(const ProgramSet& programs, Layout& layout) {
    programs.check_fits();
    auto assignments = programs.assignments;
    std::ranges::sort(assignments, {}, &Assignment::engine);
    auto places = fixed_places(assignments);
    const bool is_fixed = places.has_value();
    if (!places)
        places = packed_places(assignments, nullptr);
    for (const auto& each : assignments)
        if (!places && each.program.runs_off)
            places = packed_places(assignments, &each);

    Image& image = layout.image;
    for (const auto& [engine, program, leds] : assignments) {
        const auto [base, row] = places.value()[engine];
        layout.set_start(engine, program, base);
        put(image, base, program, row.value_or(lp5523.stock_row(engine)));
        layout.rows[engine] = row;
        // At the stock addresses, a bound that is not set stays on the engine's LED row.
        const bool wraps_to_row = is_fixed && program.unbounded_step;
        if (wraps_to_row)
            layout.bounds[engine] = lp5523.stock_row(engine);
        if (row || wraps_to_row) {
            const std::size_t at = layout.table(engine).value().index();
            image.words.resize(std::max(image.words.size(), at + 1));
            image.words[at] = leds.value_or(LedMask()).bits();
        }
    }
    layout.words_used = programs.words_needed();
}

/// Packs programs for the LP5569, whose driver has no shared memory, and whose tables must lie in
/// the lower half.
void pack(const ProgramSet& programs, Layout& layout) {
    const Chip& chip = *programs.chip;
    Image& image = layout.image;
    programs.check_fits();
    layout.words_used = programs.words_needed();

    // Rows stand after the programs, so that those keep the addresses that they have in their
    // files. They come first if they would otherwise be out of reach.
    auto assignments = programs.assignments;
    const bool rows_first = layout.words_used >= chip.table_words();
    if (rows_first)
        std::stable_partition(assignments.begin(), assignments.end(), [&](const Assignment& each) {
            return !each.program.table_references.empty();
        });
    const auto row_count = static_cast<std::size_t>(std::ranges::count_if(
        assignments, [](const Assignment& each) { return each.program.reads_row; }));
    Address row(rows_first ? 0 : layout.words_used - row_count);
    Address base(rows_first ? row_count : 0);

    image.words.resize(layout.words_used);
    for (const auto& [engine, program, leds] : assignments) {
        if (!program.table_references.empty() &&
            base.index() + program.words.size() > chip.table_words())
            throw Error({Diag::table_out_of_reach,
                         fmt::format("the mux tables of {} would be beyond word {}, where the {} "
                                     "cannot address them",
                                     program.name, chip.table_words() - 1, chip.title),
                         "load it as part of an image"},
                        ENOSPC);
        layout.set_start(engine, program, base);
        put(image, base, program, row);
        base = base + program.words.size() + (program.runs_off ? 1 : 0);
        if (program.reads_row) {
            layout.rows[engine] = row;
            image.words.at(row.index()) = leds.value_or(LedMask()).bits();
            ++row;
        }
    }
}

} // namespace

Layout lay_out(const ProgramSet& programs) {
    Layout layout;
    if (programs.image) {
        layout.image = *programs.image;
        layout.words_used = layout.image.words.size();
        if (programs.chip->is_basic())
            layout.words_used = programs.as_separate_programs().words_needed();
        return layout;
    }
    layout.image.name = programs.assignments.at(0).program.name;
    layout.image.chip = programs.chip;
    if (programs.chip->is_basic())
        put_in_slots(programs, layout);
    else if (programs.chip->family == Family::lp5523)
        place_as_driver(programs, layout);
    else
        pack(programs, layout);
    return layout;
}

} // namespace lp55
