// SPDX-License-Identifier: GPL-2.0-only
#include "device/load_plan.hpp"

#include "device/verify.hpp"
#include "program/flow.hpp"

#include <cerrno>
#include <fmt/format.h>

namespace lp55 {

LoadPlan::LoadPlan(const ProgramSet& wanted, bool splits_image) {
    const auto working = wanted.engines();
    if (working.empty())
        throw Error({Diag::empty_program,
                     "the image has nothing to run: every engine begins with end or rst"});
    programs = splits_image ? wanted.as_separate_programs() : wanted;
    named.insert(working.begin(), working.end());
    if (wanted.image)
        named.insert(all_engines.begin(), all_engines.end());
}

LedMask LoadPlan::row_of(const Assignment& assignment) const {
    return assignment.leds.value_or(present_rows[assignment.engine]);
}

std::vector<LoadedEngine> LoadPlan::engines() const {
    std::vector<LoadedEngine> loaded;
    if (const auto& image = programs.image)
        for (const Engine engine : programs.engines()) {
            const Flow flow = follow(*image, image->starts[engine].value());
            const LedMask inherited = flow.inherits_table ? present_rows[engine] : LedMask();
            loaded.push_back({engine, image->name, flow.code.size(), image->starts[engine], false,
                              flow.own_leds | inherited});
        }
    for (const auto& assignment : programs.assignments) {
        const EngineProgram& program = assignment.program;
        const LedMask leds =
            programs.chip->is_basic()
                ? row_of(assignment)
                : program.own_leds | (program.reads_row ? row_of(assignment) : LedMask());
        loaded.push_back({assignment.engine, program.name, program.words.size(), std::nullopt,
                          program.reads_row, leds});
    }
    return loaded;
}

LedMask LoadPlan::driven_leds() const {
    LedMask leds;
    for (const auto& engine : engines())
        leds |= engine.leds;
    return leds;
}

void LoadPlan::describe(LoadReport& report) const {
    report.engines = engines();
    report.words_used = programs.words_needed();
    if (programs.chip->is_basic())
        return;
    for (const auto& [engine, program, leds] : programs.assignments)
        if (program.reads_row && !leds && present_rows[engine].empty() && program.changes_levels)
            report.warnings.push_back(
                {Diag::no_leds_chosen,
                 fmt::format("{} drives the LEDs in engine{}_leds, but none are selected",
                             program.name, engine.number()),
                 "select at least one LED"});
        else if (!program.reads_row && leds)
            report.warnings.push_back(
                {Diag::leds_ignored, fmt::format("the LED selection has no effect, because {} does "
                                                 "not map the LED row with mux_map_next (9d80)",
                                                 program.name)});
}

void LoadPlan::verify(Words memory, const Placement& placement, LoadReport& report) const {
    Verifier verifier(std::move(memory));
    if (programs.image)
        verifier.expect(*programs.image);
    for (const auto& assignment : programs.assignments)
        verifier.expect(assignment, placement.starts[assignment.engine].value(),
                        placement.rows[assignment.engine], row_of(assignment));
    for (const Engine engine : all_engines)
        if (const auto found = placement.found_starts[engine])
            verifier.expect_start(engine, placement.starts[engine].value(), *found);
    report.words_verified = verifier.finish();
    report.verification = Verification::done;
}

Problem left_in_load_warning(Engine engine) {
    return {
        Diag::engine_left_in_load,
        fmt::format("engine{} was left in load mode, which pauses all three engines; disabling it",
                    engine.number())};
}

Error load_failure(const Error& error, const std::string& outcome, const std::string& hint) {
    Problem problem = error.problem();
    if (problem.code == Diag::system_error && error.code() == ENOSPC)
        problem.code = Diag::no_room;
    if (!outcome.empty())
        problem.message += "; " + outcome;
    if (!hint.empty())
        problem.hint = hint;
    return Error(problem, error.code());
}

} // namespace lp55
