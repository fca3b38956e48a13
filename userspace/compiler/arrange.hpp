// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

/// Rewritings of a program that keep its meaning.
namespace lp55::compiler {

/// Makes loops of statements that come several times in a row.
Block roll_repeats(Block block);

/// Makes one loop of parts that go on side by side for ever, so that their engines can wait for
/// each other in each round. Those for which there is no such loop are added to `adrift`.
Block join_endless_parts(Block block, std::vector<Place>& adrift);

} // namespace lp55::compiler
