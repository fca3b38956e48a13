// SPDX-License-Identifier: GPL-2.0-only
#include "check/check.hpp"

#include "base/clock.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "check/code_checks.hpp"
#include "check/current.hpp"
#include "check/inspector.hpp"
#include "check/periods.hpp"
#include "program/flow.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace lp55 {
namespace {

using enum Severity;

/// All that running a scenario shows.
struct Observation {
    std::vector<Behaviour> behaviours;
    PerEngine<EngineRecord> records;
    LedMask lit;
};

Observation observe(const Scenario& scenario, const Board& board, std::size_t budget,
                    Findings& findings) {
    Observation seen;
    for (Group& group : find_groups(scenario, budget)) {
        const Cycle cycle = group.cycle = earliest(scenario, group);
        Run run = group.start(scenario);
        Inspector inspector(scenario, run.machine(), board, findings);
        run.run_until(cycle.horizon(), inspector);

        Behaviour behaviour{group, {}, {}, own_periods(scenario, group)};
        for (const Engine engine : group.engines) {
            const auto& state = run.machine().engine(engine);
            seen.records[engine] = inspector.record(engine);
            if (state.missing_triggers() != 0 && cycle.kind != Cycle::Kind::unproven &&
                inspector.record(engine).last_active < cycle.from)
                behaviour.blocked.push_back(
                    {engine, state.start + state.pc, state.missing_triggers()});
            if (state.exec == Exec::hold)
                behaviour.ended[engine] = inspector.record(engine).last_active + Ticks{1};
        }
        seen.lit |= inspector.lit();
        seen.behaviours.push_back(std::move(behaviour));
    }
    return seen;
}

/// Draws the conclusions that need all engines.
class GlobalChecker {
public:
    GlobalChecker(const Scenario& scenario, const Observation& seen, Findings& findings)
        : image_(scenario.layout.image), variable_d_(scenario.variable_d), seen_(seen),
          findings_(findings) {
        for (const auto& behaviour : seen.behaviours) {
            proven_ = proven_ && behaviour.group.cycle.kind != Cycle::Kind::unproven;
            for (const auto& each : behaviour.blocked)
                blocked_[each.engine] = &each;
        }
    }

    void judge() {
        for (const Engine engine : image_.engines())
            if (blocked_[engine] != nullptr)
                judge_wait(*blocked_[engine]);
        if (proven_ && !has_errors(findings_.list()))
            judge_light();
        judge_periods();
        judge_chip();
    }

private:
    /// With another value of variable D, it might all work.
    Severity fatal() const {
        return std::ranges::any_of(seen_.records, &EngineRecord::read_d) ? warning : error;
    }

    /// The engines that `engine` waits for, and those that they wait for.
    Triggers holding_up(Engine engine) const {
        Triggers parties = blocked_[engine]->missing;
        for (std::size_t round = 0; round < Engine::count; ++round)
            for (const Engine other : all_engines)
                if ((parties & trigger_of(other)) != 0 && blocked_[other] != nullptr)
                    parties |= blocked_[other]->missing;
        return parties;
    }

    bool could_light(Engine engine) const {
        return follow(image_, image_.starts[engine].value()).changes_levels;
    }

    void judge_wait(const Blocked& blocked) {
        const Engine engine = blocked.engine;
        if ((blocked.missing & ~trigger_pin) == 0)
            return;
        if ((holding_up(engine) & trigger_of(engine)) == 0) {
            // Vendors park an engine that they do not need on a trigger.
            const bool all_dark = seen_.lit.empty() && could_light(engine) &&
                                  !seen_.records[engine].first_level_change;
            findings_.add(
                all_dark ? fatal() : warning, blocked.address,
                {Diag::waits_for_ever,
                 fmt::format("engine{} waits forever at word 0x{:02x}: no trigger comes from {}",
                             engine.number(), blocked.address.index(),
                             describe_parties(blocked.missing))});
            return;
        }
        std::vector<std::string> waits;
        bool matters = seen_.lit.empty();
        for (const Engine member : all_engines) {
            if (blocked_[member] == nullptr || (holding_up(engine) & trigger_of(member)) == 0 ||
                (holding_up(member) & trigger_of(engine)) == 0)
                continue;
            if (member < engine)
                return;
            matters = matters || could_light(member);
            waits.push_back(fmt::format("engine{} waits at word 0x{:02x} for {}", member.number(),
                                        blocked_[member]->address.index(),
                                        describe_parties(blocked_[member]->missing)));
        }
        findings_.add(matters ? fatal() : warning, blocked.address,
                      {Diag::deadlock, fmt::format("deadlock: {}", join(waits, ", and "))});
    }

    void judge_light() {
        const auto& records = seen_.records;
        const bool any_output = std::ranges::any_of(records, &EngineRecord::had_output);
        bool explained = false;
        for (const Engine engine : image_.engines()) {
            const auto address = records[engine].first_level_change;
            if (!address || records[engine].had_output)
                continue;
            explained = true;
            findings_.add(
                any_output ? warning : fatal(), *address,
                {Diag::no_led_mapped,
                 fmt::format(
                     "no LED is mapped to engine{}, so this instruction has no visible effect",
                     engine.number()),
                 "map LEDs first, with mux_sel, a mux table, or mux_map_next (9d80) and an LED "
                 "row"});
        }
        if (explained || !seen_.lit.empty())
            return;
        const bool has_other_use = std::ranges::any_of(records, &EngineRecord::signalled) ||
                                   std::ranges::any_of(blocked_, [](const Blocked* each) {
                                       return each != nullptr && (each->missing & trigger_pin) != 0;
                                   });
        Problem problem{Diag::no_light,
                        any_output ? "no LED is ever lit" : "no LED is ever mapped"};
        if (std::ranges::any_of(records, &EngineRecord::read_d)) {
            problem.message += fmt::format(" while variable D is {}", variable_d_);
            problem.hint = "give it another value";
        }
        findings_.add(any_output || has_other_use ? warning : fatal(), problem);
    }

    void judge_chip() {
        const auto uses_mux = [&](Engine engine) {
            return std::ranges::any_of(
                follow(image_, image_.starts[engine].value()).code,
                [&](Address address) { return is_mux(image_.instruction_at(address).op); });
        };
        const auto engines = image_.engines();
        if (!image_.chip->is_basic() && std::ranges::none_of(engines, uses_mux) &&
            std::ranges::any_of(engines, [&](Engine engine) { return could_light(engine); }))
            findings_.add(
                note,
                {Diag::maybe_other_chip,
                 "the program has no mapping instruction, so it may be for an LP5521 or LP5562",
                 "if so, specify that chip"});
    }

    /// Periods that are far apart are meant to be. Near ones were meant to be the same, and so were
    /// those of a trigger's sender and receiver.
    void judge_periods() {
        std::map<Ticks, Triggers> by_period;
        bool loses_triggers = false;
        for (const auto& [group, blocked, ended, periods] : seen_.behaviours) {
            for (const Engine engine : group.steady_from ? std::vector<Engine>() : group.engines) {
                const auto receiver = outran_receiver(engine, periods);
                if (receiver)
                    by_period[periods[*receiver].value()] |= trigger_of(*receiver);
                if (receiver ||
                    (group.cycle.kind == Cycle::Kind::repeats && is_lighting(engine, group)))
                    by_period[periods[engine].value()] |= trigger_of(engine);
                loses_triggers |= receiver.has_value();
            }
        }
        const auto near = [](const auto& shorter, const auto& longer) {
            return longer.first * 4 <= shorter.first * 5;
        };
        if (!loses_triggers && std::ranges::adjacent_find(by_period, near) == by_period.end())
            return;
        std::vector<std::string> described;
        described.reserve(by_period.size());
        for (const auto& [period, engines] : by_period)
            described.push_back(fmt::format("{} every {} ({} ticks)", describe_parties(engines),
                                            format_duration(period), period.count()));
        findings_.add(
            warning,
            {Diag::engines_drift,
             "the engines drift apart, because their periods differ: " + join(described, ", "),
             loses_triggers
                 ? "a trigger delays only its receiver, so send it from the slower engine"
                 : "synchronize them with triggers"});
    }

    bool is_lighting(Engine engine, const Group& group) const {
        const EngineRecord& record = seen_.records[engine];
        return record.first_level_change && record.last_active >= group.cycle.from;
    }

    /// An engine that `sender` triggers too often to keep it in step.
    std::optional<Engine> outran_receiver(Engine sender,
                                          const PerEngine<std::optional<Ticks>>& periods) const {
        for (const Engine receiver : all_engines)
            if ((seen_.records[sender].outran & trigger_of(receiver)) != 0 && periods[sender] &&
                periods[receiver] && *periods[receiver] > *periods[sender] &&
                *periods[receiver] % *periods[sender] != Ticks::zero())
                return receiver;
        return std::nullopt;
    }

    const Image& image_;
    std::uint8_t variable_d_;
    const Observation& seen_;
    Findings& findings_;
    PerEngine<const Blocked*> blocked_;
    bool proven_ = true;
};

} // namespace

bool CheckResult::is_proven() const {
    return std::ranges::none_of(behaviours, [](const Behaviour& each) {
        return each.group.cycle.kind == Cycle::Kind::unproven;
    });
}

bool CheckResult::comes_to_rest() const {
    // An engine that is parked on `rst` loops for ever, and does nothing.
    return std::ranges::all_of(behaviours, [](const Behaviour& each) {
        return each.group.cycle.kind == Cycle::Kind::rests ||
               (each.group.steady_from && each.group.mapped.empty());
    });
}

Ticks CheckResult::length() const {
    Ticks longest{1};
    for (const auto& each : behaviours)
        longest = std::max(longest, each.group.cycle.horizon());
    return longest;
}

CheckResult check(const Scenario& scenario, const Board& board, std::size_t budget) {
    const Image& image = scenario.layout.image;
    Findings findings(image);
    check_code(scenario.layout, findings);

    // With no pulses given, a program that waits for the pin is judged as if another chip answered.
    Scenario answered = scenario;
    answered.pulses.whenever_awaited = !scenario.pulses.any();
    Observation seen = observe(answered, board, budget, findings);
    GlobalChecker(scenario, seen, findings).judge();

    const auto awaits_pin = [](const Behaviour& each) { return each.group.awaits_pin; };
    if (answered.pulses.whenever_awaited && std::ranges::any_of(seen.behaviours, awaits_pin)) {
        Findings repeated(image);
        seen = observe(scenario, board, budget, repeated);
    }

    CheckResult result;
    result.behaviours = std::move(seen.behaviours);
    result.lit = seen.lit;
    result.current = measure_current(scenario, board, result);
    if (!result.is_proven())
        findings.add(warning, {Diag::unproven,
                               fmt::format("the analysis is incomplete: no cycle was found in {} "
                                           "steps, so the results cover only the first {}",
                                           budget, format_duration(result.length()))});
    result.findings = findings.list();
    return result;
}

std::string describe_parties(Triggers parties) {
    std::vector<std::string> names;
    for (const Engine engine : all_engines)
        if ((parties & trigger_of(engine)) != 0)
            names.push_back(fmt::format("engine{}", engine.number()));
    if ((parties & trigger_pin) != 0)
        names.emplace_back("the TRIG pin");
    return join(names, " and ");
}

std::string describe_engines(const std::vector<Engine>& engines) {
    Triggers parties = 0;
    for (const Engine engine : engines)
        parties |= trigger_of(engine);
    return describe_parties(parties);
}

} // namespace lp55
