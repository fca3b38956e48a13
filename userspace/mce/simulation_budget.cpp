// SPDX-License-Identifier: GPL-2.0-only
#include "mce/simulation_budget.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::mce {
namespace {

/// Counts the steps until each group has come to rest, gone round once or been given up on.
std::size_t steps_behind(const CheckResult& result, const Pattern& pattern) {
    const Scenario scenario{lay_out(pattern.programs), 0, {}};
    Observer nobody;
    std::size_t steps = 0;
    for (const auto& behaviour : result.behaviours)
        for (Run run = behaviour.group.start(scenario);
             !run.at_rest() && run.now() < behaviour.group.cycle.horizon(); ++steps)
            run.step(nobody);
    return steps;
}

} // namespace

std::optional<CheckResult> SimulationBudget::check(const Pattern& pattern, std::size_t more) {
    constexpr std::size_t cost_of_setting_up = 400;
    if (!spend(pattern, cost_of_setting_up + more))
        return std::nullopt;
    CheckResult result = check_programs(pattern);
    left_ -= std::min(left_, steps_behind(result, pattern));
    return result;
}

bool SimulationBudget::spend(const Pattern& pattern, std::size_t steps) {
    if (left_ > 0) {
        left_ -= std::min(left_, steps);
        return true;
    }
    if (refusals_++ == 0)
        first_refused_ = fmt::format("{} in [{}]", pattern.name, pattern.section->name);
    return false;
}

Diagnostics SimulationBudget::shortfall(const Config& config) const {
    if (refusals_ == 0)
        return {};
    return {{Severity::warning,
             whole_file(config.files.front().source->name()),
             {Diag::patterns_not_simulated,
              fmt::format("the simulation limit was reached: skipped {}, starting at {}",
                          counted(refusals_, "pattern"), first_refused_),
              "use 'lp55pattern show' to simulate any one of them"}}};
}

} // namespace lp55::mce
