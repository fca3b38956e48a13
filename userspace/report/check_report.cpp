// SPDX-License-Identifier: GPL-2.0-only
#include "report/check_report.hpp"

#include "base/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lp55 {
namespace {

const Blocked* blocked_in(const Behaviour& behaviour, Engine engine) {
    const auto found = std::ranges::find(behaviour.blocked, engine, &Blocked::engine);
    return found != behaviour.blocked.end() ? &*found : nullptr;
}

std::string what_it_does(const Behaviour& behaviour, Engine engine, std::string_view pin_remark) {
    const Group& group = behaviour.group;
    const Cycle& cycle = group.cycle;
    const auto from = format_duration(cycle.from);
    if (const Blocked* blocked = blocked_in(behaviour, engine))
        return fmt::format("waits at word 0x{:02x} for {}{}", blocked->address.index(),
                           describe_parties(blocked->missing),
                           (blocked->missing & trigger_pin) != 0 ? pin_remark : "");
    if (const auto ended = behaviour.ended[engine])
        return "ends after " + format_duration(*ended);
    if (cycle.kind == Cycle::Kind::unproven)
        return fmt::format("unproven: has neither ended nor repeated after {}", from);
    if (group.steady_from)
        return group.mapped.empty()
                   ? "idles"
                   : "loops, with the light steady from " + format_duration(*group.steady_from);
    const Ticks period = behaviour.periods[engine].value_or(cycle.period);
    return fmt::format("repeats every {} ({} ticks){}", format_duration(period), period.count(),
                       cycle.from * 100 > cycle.period ? ", from " + from : "");
}

Json milliseconds(Ticks time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

Json engine_json(const Behaviour& behaviour, Engine engine) {
    const Cycle& cycle = behaviour.group.cycle;
    Json json = Json::object({{"engine", engine.number()}});
    if (const Blocked* blocked = blocked_in(behaviour, engine))
        json.add({{"does", "waits"},
                  {"address", blocked->address.index()},
                  {"for", describe_parties(blocked->missing)}});
    else if (const auto ended = behaviour.ended[engine])
        json.add({{"does", "ends"}, {"duration_ms", milliseconds(*ended)}});
    else if (cycle.kind == Cycle::Kind::unproven)
        json.add({{"does", "unproven"}, {"followed_ms", milliseconds(cycle.from)}});
    else
        json.add({{"does", "repeats"},
                  {"period_ms", milliseconds(behaviour.periods[engine].value_or(cycle.period))},
                  {"from_ms", milliseconds(cycle.from)},
                  {"light_is_steady", behaviour.group.steady_from.has_value()}});
    return json;
}

PerEngine<const Behaviour*> behaviour_of_each(const CheckResult& result) {
    PerEngine<const Behaviour*> behaviours;
    for (const auto& behaviour : result.behaviours)
        for (const Engine engine : behaviour.group.engines)
            behaviours[engine] = &behaviour;
    return behaviours;
}

} // namespace

std::string summary_text(const Scenario& scenario, const Board& board, const CheckResult& result,
                         std::string_view pin_remark) {
    const Image& image = scenario.layout.image;
    std::string text =
        fmt::format("memory    {} of the {}'s {} words\n", scenario.layout.words_used,
                    image.chip->title, image.chip->memory_words);
    for (const Engine engine : image.engines())
        text += fmt::format("engine{}   {}\n", engine.number(),
                            what_it_does(*behaviour_of_each(result)[engine], engine, pin_remark));
    return text + fmt::format("LEDs      {}\ncurrent   mean {:.2f} mA, peak {}{:.2f} mA\n",
                              board.describe_outputs(result.lit), result.current.mean_ma,
                              result.current.peak_is_bound ? "at most " : "",
                              result.current.peak_ma);
}

Json summary_json(const Scenario& scenario, const CheckResult& result) {
    const Image& image = scenario.layout.image;
    Json engines = Json::array();
    for (const Engine engine : image.engines())
        engines.push_back(engine_json(*behaviour_of_each(result)[engine], engine));
    const auto rounded = [](double milliamps) { return std::round(milliamps * 1000) / 1000; };
    return Json::object({{"chip", image.chip->name},
                         {"words_used", scenario.layout.words_used},
                         {"words_total", image.chip->memory_words},
                         {"proven", result.is_proven()},
                         {"engines", engines},
                         {"leds", result.lit.digits()},
                         {"mean_ma", rounded(result.current.mean_ma)},
                         {"peak_ma", rounded(result.current.peak_ma)},
                         {"peak_is_upper_bound", result.current.peak_is_bound},
                         {"findings", to_json(result.findings)}});
}

std::string state_text(const Scenario& scenario, const Board& board, const MachineState& state) {
    std::string text;
    for (const Engine engine : scenario.layout.image.engines()) {
        const auto& each = state.engines[engine];
        text += fmt::format("engine{}   {} word 0x{:02x}, ra {}, rb {}, maps {}\n", engine.number(),
                            each.exec == Exec::hold ? "ended, at" : "at",
                            (each.start + each.pc).index(), each.a, each.b,
                            board.describe_outputs(each.mapping));
    }
    text += fmt::format("shared    rc {}, rd {}\nlevels   ", state.c, state.d);
    for (const Led led : board.wired().leds())
        text += fmt::format(" D{}={}", led.number(), state.levels[led]);
    return text + "\n";
}

Json state_json(const Scenario& scenario, const Board& board, Ticks time,
                const MachineState& state) {
    const auto engine_state = [&](Engine engine) {
        const auto& each = state.engines[engine];
        return Json::object({{"engine", engine.number()},
                             {"ended", each.exec == Exec::hold},
                             {"address", (each.start + each.pc).index()},
                             {"ra", each.a},
                             {"rb", each.b},
                             {"leds", each.mapping.digits()}});
    };
    const auto led_state = [&](Led led) {
        return Json::object(
            {{"output", led.number()}, {"name", board.label(led)}, {"level", state.levels[led]}});
    };
    const Image& image = scenario.layout.image;
    return Json::object({{"chip", image.chip->name},
                         {"time_ms", milliseconds(time)},
                         {"engines", Json::array(image.engines(), engine_state)},
                         {"rc", state.c},
                         {"rd", state.d},
                         {"leds", Json::array(board.wired().leds(), led_state)}});
}

} // namespace lp55
