// SPDX-License-Identifier: GPL-2.0-only
#include "program/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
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
            throw Error(fmt::format("{} has {} words, but an engine of the {} has only {}",
                                    program.name, program.words.size(), chip.title,
                                    chip.slot_words),
                        ENOSPC);
        const Address row = chip.stock_row(engine);
        image.starts[engine] = chip.stock_start(engine);
        put(image, chip.stock_start(engine), program, row);
        if (program.reads_row) {
            layout.rows[engine] = row;
            image.words.resize(std::max(image.words.size(), row.index() + 1));
            image.words[row.index()] = leds.value_or(LedMask()).bits();
        }
    }
    layout.words_used = programs.words_needed();
}

void pack(const ProgramSet& programs, Layout& layout) {
    const Chip& chip = *programs.chip;
    Image& image = layout.image;
    programs.check_fits();
    layout.words_used = programs.words_needed();

    // Rows stand after the programs, so that those keep the addresses that they have in their
    // files. They come first if a program has to be at the very top, or they would be out of reach.
    auto assignments = programs.assignments;
    const bool rows_first = layout.words_used >= chip.table_words();
    if (rows_first)
        std::stable_partition(assignments.begin(), assignments.end(), [&](const Assignment& each) {
            return chip.memory_words > chip.table_words() ? !each.program.table_references.empty()
                                                          : !each.program.runs_off;
        });
    const auto row_count = static_cast<std::size_t>(std::ranges::count_if(
        assignments, [](const Assignment& each) { return each.program.reads_row; }));
    Address row(rows_first ? 0 : layout.words_used - row_count);
    Address base(rows_first ? row_count : 0);

    image.words.resize(layout.words_used);
    for (const auto& [engine, program, leds] : assignments) {
        if (!program.table_references.empty() &&
            base.index() + program.words.size() > chip.table_words())
            throw Error(
                fmt::format("the tables of {} would lie beyond word {}, where the {} cannot "
                            "name them; load it as part of an image",
                            program.name, chip.table_words() - 1, chip.title),
                ENOSPC);
        image.starts[engine] = base;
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
    // The LP5569's stock rows are at addresses that no instruction can name.
    const Chip& chip = *programs.chip;
    const auto is_short = [&](const Assignment& each) { return fits_slot(each.program, chip); };
    if (chip.is_basic() ||
        (chip.family == Family::lp5523 && std::ranges::all_of(programs.assignments, is_short)))
        put_in_slots(programs, layout);
    else
        pack(programs, layout);
    return layout;
}

} // namespace lp55
