// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/slots.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/sysfs/messages.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55 {
namespace {

bool has_row_in_slot(const Chip& chip, const EngineProgram& program) {
    return chip.family == Family::lp5569 && program.reads_row;
}

void check_tables_in_reach(const SysfsChip& device, const Assignment& assignment) {
    const Chip& chip = device.chip();
    const auto& [engine, program, leds] = assignment;
    const bool has_tables = program.reads_row || !program.table_references.empty();
    if (has_tables && chip.stock_start(engine).index() >= chip.table_words())
        throw Unsupported(needs_i2c(
            device,
            fmt::format("{} uses a mux table, but the driver places engine{} beyond word {}, where "
                        "a mux table cannot be addressed (mux_sel or another engine avoids this)",
                        program.name, engine.number(), chip.table_words() - 1)));
}

} // namespace

void check_fits_slot(const SysfsChip& device, const Assignment& assignment) {
    const Chip& chip = device.chip();
    const auto& program = assignment.program;
    const bool has_row = has_row_in_slot(chip, program);
    const std::size_t size = program.words.size() + (program.runs_off ? 1 : 0) + (has_row ? 1 : 0);
    if (size <= chip.slot_words) {
        check_tables_in_reach(device, assignment);
        return;
    }
    const auto needs =
        fmt::format("{} needs {}{}{}", program.name, counted(program.words.size(), "word"),
                    program.runs_off ? " and a final jump" : "", has_row ? " and an LED row" : "");
    if (chip.family == Family::lp5523)
        throw Error({Diag::exceeds_stock_slot,
                     fmt::format("{}, but the stock driver allows only {} per engine and would "
                                 "truncate the program",
                                 needs, chip.slot_words),
                     fmt::format("shrink it with lp55cc or a larger tolerance, or install the "
                                 "patched driver, which can use all {} words",
                                 chip.memory_words)},
                    ENOSPC);
    if (chip.is_basic() || size > chip.memory_words)
        throw Error({Diag::program_too_long,
                     fmt::format("{}, but an engine of the {} has only {}", needs, chip.title,
                                 chip.is_basic() ? chip.slot_words : chip.memory_words)},
                    ENOSPC);
    throw Unsupported(needs_i2c(device, fmt::format("{}, but the driver allows only {} per engine",
                                                    needs, chip.slot_words)));
}

Address slot_row(const Chip& chip, Engine engine) {
    return chip.family == Family::lp5569 ? chip.stock_start(engine) + (chip.slot_words - 1)
                                         : chip.stock_row(engine);
}

Words slot_words(const Chip& chip, const Assignment& assignment, LedMask row) {
    const auto& [engine, program, leds] = assignment;
    Words words = program.linked(chip.stock_start(engine), slot_row(chip, engine));
    if (has_row_in_slot(chip, program)) {
        words.resize(chip.slot_words);
        words.back() = row.bits();
    }
    return words;
}

} // namespace lp55
