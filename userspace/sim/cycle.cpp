// SPDX-License-Identifier: GPL-2.0-only
#include "sim/cycle.hpp"

#include "program/flow.hpp"

#include <algorithm>
#include <utility>

namespace lp55 {
namespace {

/// The ways, other than LEDs, in which an engine's code can touch another's.
struct SharedResources {
    Triggers sends = 0;
    Triggers awaits = 0;
    bool uses_c = false;
};

SharedResources contacts_of(const Image& image, Engine engine) {
    SharedResources contacts;
    for (const Address address : follow(image, image.starts[engine].value()).code) {
        const Instruction instruction = image.instruction_at(address);
        contacts.sends |= instruction.send;
        contacts.awaits |= instruction.await;
        contacts.uses_c |= instruction.target == Variable::c || instruction.x == Variable::c ||
                           instruction.y == Variable::c;
    }
    return contacts;
}

class CycleObserver final : public Observer {
public:
    explicit CycleObserver(const Machine& machine) : machine_(machine) {}

    void outputs_changed() override {
        mapped |= machine_.mapped();
        const Level gpo = machine_.state().gpo;
        const bool gpo_changed = std::exchange(gpo_, gpo) != gpo;
        if (std::exchange(levels_, machine_.levels()) != machine_.levels() || gpo_changed)
            last_change = machine_.now();
    }

    LedMask mapped;
    Ticks last_change{-1};

private:
    const Machine& machine_;
    Levels levels_;
    Level gpo_ = 0;
};

/// Brent's method: compare each state with one that is saved at ever longer intervals.
void find_cycle(const Scenario& scenario, Group& group, std::size_t budget) {
    Run run = group.start(scenario);
    Run saved = run;
    CycleObserver watcher(run.machine());
    Cycle& cycle = group.cycle = {};
    for (std::size_t steps = 1; cycle.kind == Cycle::Kind::unproven && steps <= budget; ++steps) {
        run.step(watcher);
        cycle.from = run.now();
        if (run.at_rest())
            cycle.kind = Cycle::Kind::rests;
        else if (run.has_state_of(saved))
            cycle = {Cycle::Kind::repeats, saved.now(), run.now() - saved.now()};
        else if ((steps & (steps - 1)) == 0)
            saved = run;
    }
    group.mapped = watcher.mapped;
    group.steady_from.reset();
    if (cycle.kind != Cycle::Kind::unproven && watcher.last_change < cycle.from)
        group.steady_from = std::max(watcher.last_change, Ticks::zero());
}

/// Joins the first two groups that `linked` holds for, and returns the result.
template <typename Linked>
Group* join_a_pair(std::vector<Group>& groups, Linked linked) {
    for (auto first = groups.begin(); first != groups.end(); ++first) {
        for (auto second = first + 1; second != groups.end(); ++second) {
            if (!linked(*first, *second))
                continue;
            first->engines.insert(first->engines.end(), second->engines.begin(),
                                  second->engines.end());
            std::ranges::sort(first->engines);
            first->awaits_pin |= second->awaits_pin;
            groups.erase(second);
            return &*first;
        }
    }
    return nullptr;
}

/// Engines that are tied by triggers or variable C are in one group.
std::vector<Group> groups_by_code(const Scenario& scenario) {
    const Image& image = scenario.layout.image;
    std::vector<Group> groups;
    PerEngine<SharedResources> contacts;
    for (const Engine engine : image.engines()) {
        contacts[engine] = contacts_of(image, engine);
        groups.emplace_back().engines = {engine};
        groups.back().awaits_pin = (contacts[engine].awaits & trigger_pin) != 0;
    }

    const auto reaches = [&](Engine from, Engine to) {
        const bool triggers = (contacts[from].sends & trigger_of(to)) != 0 &&
                              (contacts[to].awaits & trigger_of(from)) != 0;
        return triggers || (contacts[from].uses_c && contacts[to].uses_c);
    };
    const auto linked_by_code = [&](const Group& one, const Group& other) {
        for (const Engine a : one.engines)
            for (const Engine b : other.engines)
                if (reaches(a, b) || reaches(b, a))
                    return true;
        return false;
    };
    while (join_a_pair(groups, linked_by_code) != nullptr) {
    }
    return groups;
}

/// Finds each group's cycle, and joins those that share LEDs, which only running them shows for
/// sure. It stops at the first that is unproven.
bool prove(const Scenario& scenario, std::vector<Group>& groups, std::size_t budget) {
    const auto has_cycle = [&](Group& group) {
        find_cycle(scenario, group, budget);
        return group.cycle.kind != Cycle::Kind::unproven;
    };
    const auto share_leds = [](const Group& one, const Group& other) {
        return !(one.mapped & other.mapped).empty();
    };
    if (!std::ranges::all_of(groups, has_cycle))
        return false;
    while (Group* joined = join_a_pair(groups, share_leds))
        if (!has_cycle(*joined))
            return false;
    return true;
}

} // namespace

std::optional<std::vector<Group>> proven_groups(const Scenario& scenario, std::size_t budget) {
    auto groups = groups_by_code(scenario);
    return prove(scenario, groups, budget) ? std::optional(std::move(groups)) : std::nullopt;
}

std::vector<Group> find_groups(const Scenario& scenario, std::size_t budget) {
    auto groups = groups_by_code(scenario);
    // An engine that was not followed to its cycle may yet map any LED.
    if (!prove(scenario, groups, budget) && groups.size() > 1) {
        while (join_a_pair(groups, [](const Group&, const Group&) { return true; }) != nullptr) {
        }
        find_cycle(scenario, groups.front(), budget);
    }
    return groups;
}

Cycle earliest(const Scenario& scenario, const Group& group) {
    Cycle cycle = group.cycle;
    if (cycle.kind != Cycle::Kind::repeats)
        return cycle;
    Observer nobody;
    Run behind = group.start(scenario);
    Run ahead = behind;
    ahead.run_until(cycle.period, nobody);
    while (!behind.has_state_of(ahead)) {
        behind.step(nobody);
        ahead.run_until(behind.now() + cycle.period, nobody);
    }
    cycle.from = behind.now();
    return cycle;
}

} // namespace lp55
