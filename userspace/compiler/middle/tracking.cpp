// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/tracking.hpp"

#include "base/problem.hpp"

#include <algorithm>

namespace lp55::compiler {
namespace {

[[noreturn]] void refuse_fade(Place place, const std::string& why) {
    throw CompileError(place.text,
                       {Diag::unknown_fade_level,
                        "the start level of this fade is known only at run time, " + why,
                        "'set' the level first"});
}

constexpr const char* levels_differ = "and may differ between its LEDs";

Region assignment(Slot variable, const Sum& value, Place place) {
    return leaf({.kind = Kind::assign, .place = place, .variable = variable, .value = value},
                Action::assign);
}

Sum difference(Sum sum, const Sum& subtracted) {
    sum.constant = static_cast<Level>(sum.constant - subtracted.constant);
    for (const auto& [variable, is_subtracted] : subtracted.terms)
        sum.terms.push_back({variable, !is_subtracted});
    return sum;
}

Region glide(Statement fade, const Sum& from, const Sum& to, bool down) {
    fade.kind = Kind::fade_to_sum;
    fade.value = down ? difference(from, to) : difference(to, from);
    Region region = leaf(fade, Action::glide);
    region.step.curve = down ? Curve{255, 0} : Curve{0, 255};
    return region;
}

} // namespace

Region leaf(const Statement& statement, Action action) {
    return {.form = Region::Form::step,
            .summary = summarise(statement),
            .step = {.action = action,
                     .place = statement.place,
                     .leds = statement.leds,
                     .time = statement.time,
                     .variable = statement.variable,
                     .value = statement.value,
                     .range = action == Action::wait_times ? statement.range : Range(),
                     .condition = statement.condition}};
}

std::vector<Slot> LevelTracker::copies_of(LedMask leds) const {
    std::vector<Slot> variables;
    for (const Copy& copy : copies_) {
        if ((copy.leds & leds).empty())
            continue;
        if (!copy.leds.without(leds).empty())
            refuse_fade(copy.place, levels_differ);
        variables.push_back(copy.variable);
    }
    return variables;
}

void LevelTracker::record(LedMask changed, const KnownLevels& known, Place place,
                          Regions& out) const {
    for (const Copy& copy : copies_) {
        if ((copy.leds & changed).empty())
            continue;
        const auto leds = copy.leds.leds();
        const Range level = known[leds[0]];
        if (!level.is_exact() ||
            std::ranges::any_of(leds, [&](Led led) { return known[led] != level; }))
            refuse_fade(copy.place, levels_differ);
        out.push_back(assignment(copy.variable, {level.low, {}}, place));
    }
}

void LevelTracker::set(Statement statement, Regions& out) const {
    for (const Slot copy : copies_of(statement.leds)) {
        out.push_back(assignment(copy, statement.value, statement.place));
        statement.value = {0, {{copy}}};
    }
    out.push_back(leaf(statement, Action::set_to_sum));
}

void LevelTracker::fade(const Statement& statement, const KnownLevels& known, Regions& out) {
    const auto leds = statement.leds.leds();
    const Range start = known[leds[0]];
    if (statement.ease != Ease::linear || statement.in_background)
        refuse_fade(statement.place, "so the fade cannot be eased or run in the background");
    for (const Led led : leds)
        if (known[led] != start || statement.to[led] != statement.to[leds[0]])
            refuse_fade(statement.place, levels_differ);

    Sum from{start.low, {}};
    if (!start.is_exact()) {
        if (std::ranges::count(copies_, statement.leds, &Copy::leds) == 0)
            copies_.push_back({statement.leds, slots_.make(), statement.place});
        from = {0, {{std::ranges::find(copies_, statement.leds, &Copy::leds)->variable}}};
    }
    const auto copies = copies_of(statement.leds);
    const bool is_one_way = start.is_exact() && (start.low == 0 || start.low == 255);
    Sum to = statement.kind == Kind::fade ? Sum{statement.to[leds[0]], {}} : statement.value;
    // The host may change D between two readings.
    const bool is_stable =
        to.terms.empty() || (to.terms.size() == 1 && to.terms[0].variable != Slot::host_d);
    if (!is_stable && (!is_one_way || !copies.empty())) {
        const Slot target = slots_.make();
        out.push_back(assignment(target, to, statement.place));
        to = {0, {{target}}};
    }
    if (is_one_way) {
        out.push_back(glide(statement, from, to, start.low == 255));
    } else {
        Region either_way = leaf({.kind = Kind::branch,
                                  .place = statement.place,
                                  .condition = {{Test{to, Comparison::less, from}}}},
                                 Action::branch);
        either_way.blocks = {{glide(statement, from, to, true)},
                             {glide(statement, from, to, false)}};
        // Both arms drive the same LEDs for the same time.
        either_way.summary = summarise(either_way.blocks[0]);
        out.push_back(std::move(either_way));
    }
    for (const Slot copy : copies)
        out.push_back(assignment(copy, to, statement.place));
}

} // namespace lp55::compiler
