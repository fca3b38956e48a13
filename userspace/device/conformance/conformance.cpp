// SPDX-License-Identifier: GPL-2.0-only
#include "device/conformance/conformance.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"
#include "device/conformance/experiment.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

Result perform(const Experiment& experiment, TestBench& bench) {
    Result result;
    result.name = experiment.name;
    result.assumption = experiment.assumption;
    result.expected = experiment.expected;
    bench.prepare(experiment.power);
    try {
        result.observed = experiment.observe(bench);
    } catch (const ChipTimeout& stuck) {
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
    TestBench bench(bus, address, clock, current);
    const auto leave = [&] { bus.exclusively([&] { bench.leave(); }); };
    std::vector<Result> results;
    try {
        bench.remember_currents();
        for (const Experiment& experiment : experiments) {
            bus.exclusively([&] { results.push_back(perform(experiment, bench)); });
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
        throw Error(
            {Diag::wrong_chip,
             fmt::format("the conformance tests support only the LP5523 and LP55231, not the {}",
                         chip.title)});
    return run_experiments(all_experiments(), bus, address, clock, current, progress);
}

std::string describe(const Result& result) {
    if (result.agrees && result.conclusive)
        return fmt::format("agree     {:<24}{}", result.name, result.observed);
    return fmt::format("{:<10}{}\n"
                       "          guess:    {}\n"
                       "          expected: {}\n"
                       "          observed: {}",
                       result.conclusive ? "DISAGREE" : "untested", result.name, result.assumption,
                       result.expected, result.observed);
}

} // namespace lp55::conformance
