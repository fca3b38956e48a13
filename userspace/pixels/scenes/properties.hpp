// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/json.hpp"

#include <functional>
#include <map>

namespace lp55::pixels {

class Stage;

/// The keys that an object in a scene can have, and what each does.
class Properties {
public:
    /// A number that can be animated.
    struct Knob {
        double least;
        double most;
        std::function<double()> get;
        std::function<void(double)> set;
    };

    /// `changed` is called whenever a knob that add_number() made is turned.
    explicit Properties(std::function<void()> changed = [] {}) : changed_(std::move(changed)) {}

    /// Late keys are applied after all others.
    void add(const std::string& name, std::function<void(const Node&)> read, bool is_late = false);
    void add_knob(const std::string& name, const Knob& knob);
    void add_number(const std::string& name, double& value, double least, double most);
    void add_whole(const std::string& name, int& value, int least, int most);
    void add_flag(const std::string& name, bool& value);
    void add_alias(const std::string& alias, const std::string& name);
    void ignore(std::initializer_list<const char*> names);

    /// In the order of the text. An unknown key is a warning, in which the object is `what`.
    void apply(const Node& object, Stage& stage, std::string_view what) const;
    /// Throws SourceError if there is none of that name.
    Knob knob(const Node& name) const;

private:
    struct Entry {
        std::function<void(const Node&)> read;
        bool is_late;
    };

    std::function<void()> changed_;
    std::map<std::string, Entry> entries_;
    std::map<std::string, Knob> knobs_;
};

} // namespace lp55::pixels
