// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/step.hpp"
#include "compiler/middle/team.hpp"
#include "compiler/middle/timeline.hpp"

namespace lp55::compiler {

struct Region;
using Regions = std::vector<Region>;

/// A program as timelines, with control flow around them.
struct Region {
    enum class Form {
        timeline,
        step,     ///< With a block for the body of a loop, and two for the arms of a branch.
        together, ///< A block for each part.
    };
    Form form;
    Summary summary;
    Timeline timeline = {};
    Step step = {};
    std::vector<Regions> blocks = {};
    /// Once engines are chosen: those with work in it, and the one that has the step's variables.
    Team team = {};
    std::optional<Engine> leader = {};

    bool is(Action action) const { return form == Form::step && step.action == action; }
};

Summary summarise(const Regions& regions);
Team team_of(const Regions& regions);

enum class Layering {
    as_written, ///< Loops and `together` stay, unless fades in the background cross them.
    flat,       ///< Each run of fixed statements is one timeline.
    flat_long,  ///< Likewise, with enough periods for LEDs that change engines to come round.
};

struct Lowering {
    Layering layering;
    LedMask dark; ///< These LEDs will be set to 0 first.
    /// A set that changes nothing in some rounds of a loop is left out of those rounds.
    bool drops_idle_sets;
};

struct Lowered {
    Regions regions;
    /// The fades with a start or an end that is known only at run time, which may arrive early.
    std::vector<Place> paced;
    bool is_unrolled = false; ///< Whether `flat` made any difference.
    bool has_idle_sets = false;
};

/// The engines can ramp by so many steps, but not to a level. So the first iteration of a loop
/// is unrolled if its fades start at other levels than in later ones. Throws CompileError.
Lowered make_regions(const Block& block, const Lowering& lowering, Slots& slots);

} // namespace lp55::compiler
