// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/engine_program.hpp"
#include "program/image.hpp"

#include <optional>
#include <vector>

namespace lp55 {

struct Assignment {
    Engine engine;
    EngineProgram program;
    std::optional<LedMask> leds; ///< For the engine's LED row. If empty, the row stays as it is.
};

/// What a user asks a chip to run: a whole image, or a program for each of some engines.
struct ProgramSet {
    const Chip* chip = &lp5523;
    std::optional<Image> image;
    std::vector<Assignment> assignments;

    /// The engines that have something to do. Those that an image parks do not.
    std::vector<Engine> engines() const;

    /// Counts the words, with LED rows and final jumps. One jump is left out if only that makes
    /// them fit, since a program at the very top of memory needs none.
    std::size_t words_needed() const;

    /// Throws Error, with the sum that does not fit.
    void check_fits() const;

    /// Splits an image into separate programs, each with a copy of the tables that it uses.
    ProgramSet as_separate_programs() const;
};

} // namespace lp55
