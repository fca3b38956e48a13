// SPDX-License-Identifier: GPL-2.0-only
#include "device/conformance/conformance.hpp"

#include "base/error.hpp"
#include "device/conformance/experiment.hpp"

#include <fmt/core.h>

namespace lp55::conformance {
namespace {

Result perform(const Experiment& experiment, Lab& lab) {
    Result result;
    result.name = experiment.name;
    result.guess = experiment.guess;
    result.expected = experiment.expected;
    lab.prepare(experiment.power);
    try {
        result.observed = experiment.observe(lab);
    } catch (const Stuck& stuck) {
        result.observed = stuck.what();
    } catch (const Inconclusive& reason) {
        result.observed = reason.what();
        result.conclusive = false;
    }
    result.agrees = !result.conclusive || result.observed == result.expected;
    return result;
}

} // namespace

Experiments all_experiments() {
    Experiments all;
    for (const auto& topic : {register_experiments(), instruction_experiments(),
                              timing_experiments(), mode_experiments(), violation_experiments()})
        all.insert(all.end(), topic.begin(), topic.end());
    return all;
}

std::vector<Result> run_experiments(std::span<const Experiment> experiments, I2cBus& bus,
                                    I2cAddress address, Clock& clock, Current current,
                                    const Progress& progress) {
    Lab lab(bus, address, clock, current);
    const auto leave = [&] { bus.exclusively([&] { lab.leave(); }); };
    std::vector<Result> results;
    try {
        lab.remember_currents();
        for (const Experiment& experiment : experiments) {
            bus.exclusively([&] { results.push_back(perform(experiment, lab)); });
            if (progress)
                progress(results.back());
        }
    } catch (...) {
        leave();
        throw;
    }
    leave();
    return results;
}

std::vector<Result> run(I2cBus& bus, I2cAddress address, const Chip& chip, Clock& clock,
                        Current current, const Progress& progress) {
    if (chip.family != Family::lp5523)
        throw Error(fmt::format("the experiments are written for the registers of the LP5523 and "
                                "LP55231, and the {} has others",
                                chip.title));
    return run_experiments(all_experiments(), bus, address, clock, current, progress);
}

std::string describe(const Result& result) {
    if (result.agrees && result.conclusive)
        return fmt::format("agree     {:<24}{}", result.name, result.observed);
    return fmt::format("{:<10}{}\n"
                       "          guess:    {}\n"
                       "          expected: {}\n"
                       "          observed: {}",
                       result.conclusive ? "DISAGREE" : "untested", result.name, result.guess,
                       result.expected, result.observed);
}

} // namespace lp55::conformance
