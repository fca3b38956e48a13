// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/handover.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

struct Worker {
    Duration free_from{};
    std::size_t turn = 0; ///< When it was last given a segment.
    LedMask leds;         ///< Those of that segment.
};

} // namespace

std::optional<Team> share_out(Timeline& timeline, std::size_t count, Turns turns) {
    std::vector<Worker> workers(count);
    PerLed<std::optional<std::size_t>> owners;
    std::size_t turn = 0;
    Team team;
    for (const std::span<Segment> moment : timeline.moments()) {
        const Duration now = moment.front().start;
        const auto goes_on = [&](const Worker& worker, const Segment& segment) {
            return worker.free_from == now && worker.leds == segment.leds;
        };
        for (auto segment = moment.begin(); segment != moment.end(); ++segment) {
            const auto merit = [&](const Worker& worker) {
                const bool is_wanted = std::any_of(
                    segment + 1, moment.end(), [&](auto& later) { return goes_on(worker, later); });
                const bool is_owner = owners[segment->leds.leds()[0]] ==
                                      static_cast<std::size_t>(&worker - workers.data());
                return std::tuple(worker.free_from > now, !goes_on(worker, *segment), is_wanted,
                                  turns == Turns::by_habit && !is_owner, worker.turn);
            };
            const auto chosen = std::ranges::min_element(workers, {}, merit);
            if (chosen->free_from > now)
                return std::nullopt;
            *chosen = {segment->end(), ++turn, segment->leds};
            const auto index = static_cast<std::size_t>(chosen - workers.begin());
            segment->engine = Engine::from_index(index);
            team |= Team(segment->engine);
            for (const Led led : segment->leds.leds())
                owners[led] = index;
        }
    }
    return team;
}

std::vector<Handover> find_handovers(const Timeline& timeline, double tolerance) {
    const auto& segments = timeline.segments;
    std::vector<Handover> handovers(segments.size());
    PerLed<std::optional<std::size_t>> latest;
    // By taker and giver, the last segment that the taker has waited for.
    PerEngine<PerEngine<std::optional<std::size_t>>> heard;
    for (std::size_t i = 0; i < segments.size(); ++i) {
        const Segment& segment = segments[i];
        const Span apart = Span(8) + Span(timeline.period > Duration::zero() ? 2 * timeline.period
                                                                             : segment.start) *
                                         tolerance;
        PerEngine<std::optional<std::size_t>> close;
        for (const Led led : segment.leds.leds()) {
            const auto before = std::exchange(latest[led], i);
            if (!before || segments[*before].engine == segment.engine)
                continue;
            const Segment& given = segments[*before];
            handovers[*before].gives = true;
            if (segment.start - given.end() < apart)
                close[given.engine] = std::max(close[given.engine], before);
        }
        for (const Engine giver : all_engines)
            if (const auto given = close[giver]; given && given > heard[segment.engine][giver]) {
                heard[segment.engine][giver] = given;
                handovers[*given].told |= Team(segment.engine);
                handovers[i].awaited |= Team(giver);
            }
    }
    return handovers;
}

} // namespace lp55::compiler
