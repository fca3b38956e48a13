// SPDX-License-Identifier: GPL-2.0-only
#include "program/program_set.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55 {

std::vector<Engine> ProgramSet::engines() const {
    std::vector<Engine> working;
    if (image) {
        working = image->engines();
        std::erase_if(working, [&](Engine engine) { return image->is_parked(engine); });
    }
    for (const auto& assignment : assignments)
        working.push_back(assignment.engine);
    return working;
}

std::size_t ProgramSet::words_needed() const {
    if (image)
        return image->words.size();
    std::size_t words = 0;
    std::size_t jumps = 0;
    for (const auto& assignment : assignments) {
        words += assignment.program.words.size() + (assignment.program.reads_row ? 1 : 0);
        jumps += assignment.program.runs_off ? 1 : 0;
    }
    return words + jumps - (jumps > 0 && words + jumps > chip->memory_words ? 1 : 0);
}

void ProgramSet::check_fits() const {
    const std::size_t needed = words_needed();
    if (needed <= chip->memory_words)
        return;
    std::vector<std::string> parts;
    std::size_t jumps = needed;
    for (const auto& [engine, program, leds] : assignments) {
        parts.push_back(fmt::format("{} in {}{}", program.words.size(), program.name,
                                    program.reads_row ? " and 1 for its LED row" : ""));
        jumps -= program.words.size() + (program.reads_row ? 1 : 0);
    }
    if (jumps > 0)
        parts.push_back(counted(jumps, "final jump"));
    throw Error(
        {Diag::program_too_long,
         fmt::format("not enough program memory: {} words are needed, but the {} has {}: {}",
                     needed, chip->title, chip->memory_words, join(parts, ", "))},
        ENOSPC);
}

ProgramSet ProgramSet::as_separate_programs() const {
    if (!image)
        return *this;
    ProgramSet separate{chip, std::nullopt, {}};
    for (const Engine engine : engines())
        separate.assignments.push_back({engine, extract_program(*image, engine), std::nullopt});
    return separate;
}

} // namespace lp55
