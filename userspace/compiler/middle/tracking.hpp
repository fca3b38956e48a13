// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/regions.hpp"

namespace lp55::compiler {

/// The region of a statement, without any blocks.
Region leaf(const Statement& statement, Action action);

/// An engine cannot read an LED's level. For a fade from a level that is known only at run time,
/// this keeps a copy of the level in a variable. All its functions throw CompileError.
class LevelTracker {
public:
    explicit LevelTracker(Slots& slots) : slots_(slots) {}

    /// The number of variables so far. fade() may add one.
    std::size_t size() const { return copies_.size(); }

    /// Brings the copies up to date, after `changed` have gone to fixed levels.
    void record(LedMask changed, const KnownLevels& known, Place place, Regions& out) const;
    void set(Statement statement, Regions& out) const;
    void fade(const Statement& statement, const KnownLevels& known, Regions& out);

private:
    struct Copy {
        LedMask leds;
        Slot variable;
        Place place; ///< Of the fade that needs it.
    };

    /// Returns the variables that must follow a change of these LEDs to one level.
    std::vector<Slot> copies_of(LedMask leds) const;

    Slots& slots_;
    std::vector<Copy> copies_;
};

} // namespace lp55::compiler
