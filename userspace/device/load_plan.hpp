// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/load.hpp"
#include "program/program_set.hpp"

#include <set>

namespace lp55 {

/// What a load is to do, whichever way the chip is reached.
struct LoadPlan {
    /// With `splits_image`, an image becomes a program for each engine. Throws Error if there is
    /// nothing to run.
    LoadPlan(const ProgramSet& wanted, bool splits_image);

    ProgramSet programs;
    /// The engines whose programs are replaced. An image takes all three.
    std::set<Engine> named;
    /// What each engine drives if its assignment chooses no LEDs.
    PerEngine<LedMask> present_rows;

    LedMask row_of(const Assignment& assignment) const;
    /// Only an image's engines have their start addresses yet.
    std::vector<LoadedEngine> engines() const;
    /// Every LED that the programs can light.
    LedMask driven_leds() const;

    /// Fills in the engines and the words used, and warns of LEDs that are missing or unused.
    void describe(LoadReport& report) const;

    /// Where the programs are meant to be, and where the chip says that the engines start.
    struct Placement {
        Starts starts;
        PerEngine<std::optional<Address>> rows;
        Starts found_starts;
    };
    /// Compares the chip's `memory` with the programs. Throws Error if they differ.
    void verify(Words memory, const Placement& placement, LoadReport& report) const;
};

Problem left_in_load_warning(Engine engine);

/// `error`, with `outcome` ("stopped engine1") after its message, and `hint` if that is not empty.
Error load_failure(const Error& error, const std::string& outcome, const std::string& hint = "");

} // namespace lp55
