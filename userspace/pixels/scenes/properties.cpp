// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/properties.hpp"

#include "base/problem.hpp"
#include "base/suggestion.hpp"
#include "pixels/scenes/stage.hpp"

#include <fmt/format.h>

#include <cmath>

namespace lp55::pixels {
namespace {

template <typename Map>
std::vector<std::string_view> names_in(const Map& map) {
    std::vector<std::string_view> names;
    names.reserve(map.size());
    for (const auto& each : map)
        names.push_back(each.first);
    return names;
}

} // namespace

void Properties::add(const std::string& name, std::function<void(const Node&)> read, Phase phase) {
    entries_[name] = {std::move(read), phase};
}

void Properties::add_knob(const std::string& name, const AnimatedProperty& knob) {
    knobs_[name] = knob;
    add(name, [knob](const Node& node) { knob.set(node.number(knob.least, knob.most)); });
}

void Properties::add_number(const std::string& name, double& value, double least, double most) {
    add_knob(name, {least, most, [&value] { return value; },
                    [&value, changed = changed_](double to) {
                        value = to;
                        changed();
                    }});
}

void Properties::add_whole(const std::string& name, int& value, int least, int most) {
    add_knob(name,
             {static_cast<double>(least), static_cast<double>(most), [&value] { return value; },
              [&value](double to) { value = static_cast<int>(std::lround(to)); }});
}

void Properties::add_flag(const std::string& name, bool& value) {
    add(name, [&value](const Node& node) { value = node.flag(); });
}

void Properties::add_alias(const std::string& alias, const std::string& name) {
    entries_[alias] = entries_.at(name);
}

void Properties::ignore(std::initializer_list<const char*> names) {
    for (const char* name : names)
        add(name, [](const Node&) {});
}

void Properties::apply(const Node& object, Stage& stage, std::string_view what) const {
    if (!object.is_object())
        object.fail({Diag::invalid_property, fmt::format("{} must be an object in {{ }}", what)});
    const auto members = object.children();
    for (const Phase phase : {Phase::early, Phase::late, Phase::last})
        for (const Node& member : members) {
            const auto entry = entries_.find(member.key());
            if (entry != entries_.end() && entry->second.phase == phase)
                entry->second.read(member);
            else if (entry == entries_.end() && phase == Phase::early && !stage.has_warned_enough())
                stage.warn(member.key_location(),
                           {Diag::unknown_property,
                            fmt::format("unknown key '{}' in {}", member.key(), what),
                            did_you_mean(member.key(), names_in(entries_))});
        }
}

Properties::AnimatedProperty Properties::knob(const Node& name) const {
    const auto wanted = lower_case(name.text());
    if (const auto found = knobs_.find(wanted); found != knobs_.end())
        return found->second;
    name.fail({Diag::unknown_property, fmt::format("'{}' cannot be animated", wanted),
               did_you_mean(wanted, names_in(knobs_))});
}

} // namespace lp55::pixels
