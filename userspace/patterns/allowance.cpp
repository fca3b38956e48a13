// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/allowance.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::mce {
namespace {

/// Until each group has come to rest, gone round once or been given up on.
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

std::optional<CheckResult> Allowance::check(const Pattern& pattern, std::size_t more) {
    constexpr std::size_t cost_of_setting_up = 400;
    if (!spend(pattern, cost_of_setting_up + more))
        return std::nullopt;
    CheckResult result = check_programs(pattern);
    left_ -= std::min(left_, steps_behind(result, pattern));
    return result;
}

bool Allowance::spend(const Pattern& pattern, std::size_t steps) {
    if (left_ > 0) {
        left_ -= std::min(left_, steps);
        return true;
    }
    if (refusals_++ == 0)
        first_refused_ = fmt::format("{} in [{}]", pattern.name, pattern.section->name);
    return false;
}

Diagnostics Allowance::shortfall(const Config& config) const {
    if (refusals_ == 0)
        return {};
    return {{Severity::warning, whole_file(config.files.front().source->name()),
             fmt::format("there is too much to simulate: {} not run, from {} on; 'show' runs any "
                         "one of them",
                         counted(refusals_, "pattern"), first_refused_)}};
}

} // namespace lp55::mce
