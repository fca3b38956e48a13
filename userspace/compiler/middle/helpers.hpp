// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/regions.hpp"

namespace lp55::compiler {

/// An engine whose whole work is in one block of a conditional needs to know of no decision. Such a
/// helper waits for a trigger, does its part of that block, and waits again.
class Helpers {
public:
    /// The engines of `program` are chosen, and it must outlive this.
    explicit Helpers(const Regions& program);

    Team of(const Regions& block) const;
    /// The helpers of all blocks in a region, however deep.
    Team within(const Region& region) const;

private:
    void search(const Regions& regions, Team elsewhere);
    void appoint(const Region& conditional, const Regions& block, Team busy_elsewhere);

    PerEngine<const Regions*> homes_;
};

} // namespace lp55::compiler
