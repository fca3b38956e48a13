// SPDX-License-Identifier: GPL-2.0-only
#include "check/periods.hpp"

namespace lp55 {
namespace {

std::uint64_t mixed(std::uint64_t hash, std::uint64_t value) {
    hash = (hash ^ value) * 0x9e3779b97f4a7c15;
    return hash ^ (hash >> 29);
}

/// The length of the shortest part that `items` repeats, by Knuth, Morris and Pratt's table.
std::size_t shortest_period(const std::vector<std::uint64_t>& items) {
    std::vector<std::uint32_t> borders(items.size());
    for (std::size_t i = 1; i < items.size(); ++i) {
        std::uint32_t border = borders[i - 1];
        while (border > 0 && items[i] != items[border])
            border = borders[border - 1];
        borders[i] = border + (items[i] == items[border] ? 1 : 0);
    }
    return items.size() - borders.back();
}

/// Records a digest of each lap of each engine, from one backward jump to the next.
class LapRecorder final : public Observer {
public:
    struct Laps {
        std::vector<std::uint64_t> digests;
        std::vector<Ticks> ends; ///< From the end of the lap before the first.
        std::uint64_t digest = 0;
        Address last_address;
        Ticks last_time{};
    };

    LapRecorder(const Machine& machine, Ticks from) : machine_(machine), from_(from) {}

    void executing(Engine engine, Address address) override {
        constexpr std::size_t most_laps = 1'000'000;
        Laps& own = laps[engine];
        const Ticks now = machine_.now();
        if (address <= own.last_address && now > from_ && own.ends.size() < most_laps) {
            if (!own.ends.empty())
                own.digests.push_back(own.digest);
            own.ends.push_back(now);
            own.digest = 0;
        }
        const EngineState& state = machine_.engine(engine);
        for (const std::uint64_t part : std::initializer_list<std::uint64_t>{
                 address.index(), state.a, state.b, state.mapping.bits(),
                 static_cast<std::uint64_t>((now - own.last_time).count())})
            own.digest = mixed(own.digest, part);
        for (const Led led : all_leds)
            if (state.mapping.contains(led))
                own.digest = mixed(own.digest, machine_.levels()[led]);
        own.last_address = address;
        own.last_time = now;
    }

    PerEngine<Laps> laps;

private:
    const Machine& machine_;
    Ticks from_;
};

} // namespace

PerEngine<std::optional<Ticks>> own_periods(const Scenario& scenario, const Group& group) {
    const Cycle& cycle = group.cycle;
    const bool is_proven = cycle.kind == Cycle::Kind::repeats;
    PerEngine<std::optional<Ticks>> periods;
    for (const Engine engine : is_proven ? group.engines : std::vector<Engine>())
        periods[engine] = cycle.period;
    if (group.engines.size() == 1 || cycle.kind == Cycle::Kind::rests)
        return periods;

    Run run = group.start(scenario);
    LapRecorder recorder(run.machine(), is_proven ? cycle.from : cycle.from / 2);
    run.run_until(cycle.horizon() + cycle.period, recorder);
    for (const Engine engine : group.engines) {
        const auto& laps = recorder.laps[engine];
        if (laps.digests.empty())
            continue;
        const std::size_t count = shortest_period(laps.digests);
        const Ticks period = laps.ends[count] - laps.ends.front();
        constexpr std::size_t convincing = 4;
        // What was recorded must cover the whole cycle to prove anything.
        if (is_proven ? cycle.period % period == Ticks::zero() &&
                            laps.ends.back() - laps.ends.front() >= cycle.period
                      : count * convincing <= laps.digests.size())
            periods[engine] = period;
    }
    return periods;
}

} // namespace lp55
