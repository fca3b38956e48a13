// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/conformance/conformance.hpp"
#include "device/conformance/lab.hpp"

#include <span>

namespace lp55::conformance {

struct Experiment {
    std::string_view name; ///< As Documentation/model.md has it.
    std::string_view assumption;
    /// What `observe` returns if the assumption is right.
    std::string_view expected;
    std::string (*observe)(TestBench& bench);
    Power power = Power::on;
};

using Experiments = std::vector<Experiment>;

Experiments register_experiments();
Experiments instruction_experiments();
Experiments timing_experiments();
Experiments mode_experiments();
Experiments violation_experiments();

/// Returns the experiments in the order in which they run.
Experiments all_experiments();

/// Does as run() does, for a choice of experiments on a chip of the right family.
std::vector<Result> run_experiments(std::span<const Experiment> experiments, I2cBus& bus,
                                    I2cAddress address, Clock& clock, Current current,
                                    const Progress& progress);

} // namespace lp55::conformance
