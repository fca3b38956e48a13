// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "pixels/scenes/properties.hpp"

namespace lp55::pixels {

enum class Easing { linear, in, out, in_out };

/// Returns a value from 0 to 1, for a time from 0 to 1. A larger `steepness` gives a sharper bend.
double ease(Easing easing, double steepness, double time);

/// The animations of one view. Each value depends on the time alone, and not on which frames were
/// drawn before.
class Animations {
public:
    /// Takes one animation or a list, which begin at the stage's present time.
    void add(const Node& node, const Properties& properties, Stage& stage);
    void stop(std::string_view property);
    void stop_all() { running_.clear(); }

    void advance(Duration time);
    std::optional<Duration> next_change(Duration time) const;
    /// Duration::max() if one is endless, and zero if there is none.
    Duration last_end() const;
    bool has_any(std::initializer_list<std::string_view> properties) const;
    std::size_t size() const { return running_.size(); }

private:
    struct Animation {
        std::string property;
        Properties::AnimatedProperty knob;
        std::optional<double> from;
        double to = 0;
        Duration start{};
        Duration length{};
        Duration step_time{};
        double step_size = 0;
        Easing easing = Easing::in_out;
        double steepness = 3;
        int cycles = 1; ///< 0 or less is for ever.
        bool reverses = false;

        std::optional<Duration> end() const;
        void apply(Duration time) const;
    };

    std::vector<Animation> running_; ///< In the order of their starts.
};

} // namespace lp55::pixels
