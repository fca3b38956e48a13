// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tests/support/problems.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55::test {

/// A file within the limit on size that is made to take as much time or memory as it can.
struct HardProgram {
    std::string name; ///< Those in the pattern language end in ".lp".
    std::string text;
    std::optional<IsProblem> refusal = {}; ///< Empty if the file is right.
};

std::vector<HardProgram> hard_programs();

/// Source for three engines that are busy in every tick, and repeat only after days.
std::string restless_program();

} // namespace lp55::test
