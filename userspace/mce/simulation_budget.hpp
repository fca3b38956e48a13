// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/check.hpp"

namespace lp55::mce {

/// The steps of simulation that one command may spend on all of a configuration's patterns. They
/// are enough for many times the patterns of any phone.
class SimulationBudget {
public:
    /// Runs check_programs(), unless nothing is left. `more` is spent with it.
    std::optional<CheckResult> check(const Pattern& pattern, std::size_t more = 0);
    /// Charges other work on a pattern. Returns false if nothing is left.
    bool spend(const Pattern& pattern, std::size_t steps);

    /// A warning that tells which patterns had to go without, if any did.
    Diagnostics shortfall(const Config& config) const;

private:
    std::size_t left_ = 1'000'000;
    std::size_t refusals_ = 0;
    std::string first_refused_;
};

} // namespace lp55::mce
