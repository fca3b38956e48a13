// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55sim/summary.hpp"

#include "base/clock.hpp"

#include "tools/cli/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lp55 {
namespace {

using cli::Json;

const Blocked* blocked_in(const Behaviour& behaviour, Engine engine) {
    const auto found = std::ranges::find(behaviour.blocked, engine, &Blocked::engine);
    return found != behaviour.blocked.end() ? &*found : nullptr;
}

std::string what_it_does(const Behaviour& behaviour, Engine engine) {
    const Group& group = behaviour.group;
    const Cycle& cycle = group.cycle;
    const auto from = format_duration(cycle.from);
    if (const Blocked* blocked = blocked_in(behaviour, engine))
        return fmt::format(
            "waits at word 0x{:02x} for {}{}", blocked->address.index(),
            describe_parties(blocked->missing),
            (blocked->missing & trigger_pin) != 0 ? " (--trig and --trig-every pulse it)" : "");
    if (const auto ended = behaviour.ended[engine])
        return "ends after " + format_duration(*ended);
    if (cycle.kind == Cycle::Kind::unproven)
        return fmt::format("unproven: has neither ended nor repeated after {}", from);
    if (group.steady_from)
        return group.mapped.empty()
                   ? "idles"
                   : "loops, with the light steady from " + format_duration(*group.steady_from);
    return fmt::format("repeats every {} ({} ticks){}", format_duration(cycle.period),
                       cycle.period.count(),
                       cycle.from * 100 > cycle.period ? ", from " + from : "");
}

Json milliseconds(Ticks time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

Json engine_json(const Behaviour& behaviour, Engine engine) {
    const Cycle& cycle = behaviour.group.cycle;
    Json json{{"engine", engine.number()}};
    if (const Blocked* blocked = blocked_in(behaviour, engine))
        json.update({{"does", "waits"},
                     {"address", blocked->address.index()},
                     {"for", describe_parties(blocked->missing)}});
    else if (const auto ended = behaviour.ended[engine])
        json.update({{"does", "ends"}, {"duration_ms", milliseconds(*ended)}});
    else if (cycle.kind == Cycle::Kind::unproven)
        json.update({{"does", "unproven"}, {"followed_ms", milliseconds(cycle.from)}});
    else
        json.update({{"does", "repeats"},
                     {"period_ms", milliseconds(cycle.period)},
                     {"from_ms", milliseconds(cycle.from)},
                     {"light_is_steady", behaviour.group.steady_from.has_value()}});
    return json;
}

PerEngine<const Behaviour*> by_engine(const CheckResult& result) {
    PerEngine<const Behaviour*> behaviours;
    for (const auto& behaviour : result.behaviours)
        for (const Engine engine : behaviour.group.engines)
            behaviours[engine] = &behaviour;
    return behaviours;
}

} // namespace

std::string summary_text(const Scenario& scenario, const Board& board, const CheckResult& result) {
    const Image& image = scenario.layout.image;
    std::string text =
        fmt::format("memory    {} of the {}'s {} words\n", scenario.layout.words_used,
                    image.chip->title, image.chip->memory_words);
    for (const Engine engine : image.engines())
        text += fmt::format("engine{}   {}\n", engine.number(),
                            what_it_does(*by_engine(result)[engine], engine));
    return text + fmt::format("LEDs      {}\ncurrent   mean {:.2f} mA, peak {}{:.2f} mA\n",
                              board.describe_outputs(result.lit), result.current.mean_ma,
                              result.current.peak_is_bound ? "at most " : "",
                              result.current.peak_ma);
}

std::string summary_json(const Scenario& scenario, const CheckResult& result) {
    const Image& image = scenario.layout.image;
    Json engines = Json::array();
    for (const Engine engine : image.engines())
        engines.push_back(engine_json(*by_engine(result)[engine], engine));
    const auto rounded = [](double milliamps) { return std::round(milliamps * 1000) / 1000; };
    const Json json{{"chip", image.chip->name},
                    {"words_used", scenario.layout.words_used},
                    {"words_total", image.chip->memory_words},
                    {"proven", result.is_proven()},
                    {"engines", engines},
                    {"leds", result.lit.digits()},
                    {"mean_ma", rounded(result.current.mean_ma)},
                    {"peak_ma", rounded(result.current.peak_ma)},
                    {"peak_is_upper_bound", result.current.peak_is_bound},
                    {"findings", cli::as_json(result.findings)}};
    return cli::to_text(json);
}

} // namespace lp55
