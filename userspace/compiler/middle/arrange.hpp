// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// Makes one loop of parts that go on side by side for ever, so that their engines can wait for
/// each other in each round. A `together` of periodic parts that have no such loop is added to
/// `unjoined`.
Block join_endless_parts(Block block, std::vector<Place>& unjoined);

} // namespace lp55::compiler
