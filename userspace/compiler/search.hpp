// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "compiler/verify/self_check.hpp"

namespace lp55::compiler {

/// One way to compile a program.
struct Candidate {
    Compiled compiled;
    Allowance allowance;
    std::vector<Place> adrift; ///< Each `together` whose periodic parts are not kept in step.
    bool counts_ticks = false; ///< Some engines keep in step by equal rounds, not by triggers.
    std::size_t assumptions = 0;
};

/// Runs the middle end and the back end in each way that they offer, and returns the results with
/// the best first. None is verified yet, and they may not fit. Throws CompileError if there is
/// none.
std::vector<Candidate> find_candidates(const Block& statements, Slots slots,
                                       const SharedSource& source, const Options& options);

} // namespace lp55::compiler
