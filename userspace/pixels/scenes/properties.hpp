// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/json.hpp"

#include <functional>
#include <map>

namespace lp55::pixels {

class Stage;

/// When a key is applied. Those of one phase are applied in the order of the text.
enum class Phase { early, late, last };

/// The keys that an object in a scene can have, and what each does.
class Properties {
public:
    /// A number that can be animated.
    struct AnimatedProperty {
        double least;
        double most;
        std::function<double()> get;
        std::function<void(double)> set;
    };

    /// `changed` is called whenever a knob that add_number() made is turned.
    explicit Properties(std::function<void()> changed = [] {}) : changed_(std::move(changed)) {}

    void add(const std::string& name, std::function<void(const Node&)> read,
             Phase phase = Phase::early);
    void add_knob(const std::string& name, const AnimatedProperty& knob);
    void add_number(const std::string& name, double& value, double least, double most);
    void add_whole(const std::string& name, int& value, int least, int most);
    void add_flag(const std::string& name, bool& value);
    void add_alias(const std::string& alias, const std::string& name);
    void ignore(std::initializer_list<const char*> names);

    /// Applies the keys. An unknown key is a warning, in which the object
    /// is `what`.
    void apply(const Node& object, Stage& stage, std::string_view what) const;
    /// Throws SourceError if there is none of that name.
    AnimatedProperty knob(const Node& name) const;

private:
    struct Entry {
        std::function<void(const Node&)> read;
        Phase phase;
    };

    std::function<void()> changed_;
    std::map<std::string, Entry> entries_;
    std::map<std::string, AnimatedProperty> knobs_;
};

} // namespace lp55::pixels
