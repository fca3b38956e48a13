// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/program_set.hpp"

namespace lp55 {

/// Programs as they stand in a chip's memory, ready to run.
struct Layout {
    Image image;
    /// The LED row that an engine's table is pointed at before it starts.
    PerEngine<std::optional<Address>> rows;
    std::size_t words_used = 0;
    /// The bounds of a table that has neither an LED row nor bounds of its own.
    PerEngine<std::optional<Address>> bounds = {};

    /// What the start, end and pointer of an engine's table must be set to, if anything.
    std::optional<Address> table(Engine engine) const {
        return rows[engine] ? rows[engine] : bounds[engine];
    }
    /// Records where a program starts. A table wraps only at its bounds, so those that the program
    /// does not set are put on an instruction, where none of its rows can be.
    void set_start(Engine engine, const EngineProgram& program, Address start) {
        image.starts[engine] = start;
        if (program.unbounded_step)
            bounds[engine] = start + *program.unbounded_step;
    }
};

/// Places separate programs, with their final jumps and LED rows. On an LP5523 they stand where the
/// patched driver would put them. An image stays as it is. Throws Error if they do not fit.
Layout lay_out(const ProgramSet& programs);

} // namespace lp55
