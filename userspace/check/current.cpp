// SPDX-License-Identifier: GPL-2.0-only
#include "check/current.hpp"

#include "sim/simulate.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lp55 {
namespace {

/// Two minutes: the groups are played together for the true peak if that covers all their phases.
constexpr Ticks longest_joint_run{120 * 2048};

/// Integrates the current from `from` on, and finds its peak over all the time.
class CurrentMeter final : public SampleSink {
public:
    CurrentMeter(const Board& board, Ticks from)
        : dimming_(board.dimming), from_(from), since_(from) {
        for (const auto& led : board.leds)
            full_[led.output] = led.current.milliamps();
    }

    void add(const Sample& sample) override {
        finish(sample.time);
        present_ = 0;
        for (const Led led : all_leds)
            present_ += full_[led] * duty_cycle(sample.levels[led], dimming_);
        peak = std::max(peak, present_);
    }

    void finish(Ticks length) override {
        if (length > since_)
            charge_ +=
                present_ * static_cast<double>((length - std::exchange(since_, length)).count());
    }

    double mean() const {
        return since_ > from_ ? charge_ / static_cast<double>((since_ - from_).count()) : present_;
    }

    double peak = 0;

private:
    PerLed<double> full_;
    Dimming dimming_;
    Ticks from_;
    Ticks since_;
    double present_ = 0;
    double charge_ = 0;
};

} // namespace

CurrentDraw measure_current(const Scenario& scenario, const Board& board,
                            const CheckResult& result) {
    CurrentDraw draw;
    Ticks latest_start{};
    Ticks common_period{1};
    std::size_t lighting = 0;
    for (const auto& behaviour : result.behaviours) {
        const Group& group = behaviour.group;
        const Cycle& cycle = group.cycle;
        const bool from_zero = cycle.kind == Cycle::Kind::unproven || result.comes_to_rest();
        const Ticks end = from_zero ? result.length() : cycle.horizon();

        CurrentMeter ammeter(board, from_zero ? Ticks::zero() : cycle.from);
        Run run = group.start(scenario);
        Sampler sampler(run.machine(), ammeter);
        // Where `end` is later, this group's light is steady, though its engines may idle busily.
        run.run_until(cycle.horizon(), sampler);
        sampler.finish(end);

        draw.mean_ma += ammeter.mean();
        draw.peak_ma += ammeter.peak;
        lighting += ammeter.peak > 0 ? 1 : 0;
        latest_start = std::max(latest_start, cycle.from);
        if (!group.steady_from && common_period <= longest_joint_run)
            common_period = cycle.period > longest_joint_run
                                ? cycle.period
                                : Ticks(std::lcm(common_period.count(), cycle.period.count()));
    }

    draw.peak_is_bound = lighting > 1 && latest_start + common_period > longest_joint_run;
    if (lighting > 1 && !draw.peak_is_bound) {
        CurrentMeter together(board, Ticks::zero());
        simulate(scenario, latest_start + common_period, together);
        draw.peak_ma = together.peak;
    }
    return draw;
}

} // namespace lp55
