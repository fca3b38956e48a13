// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/curve.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lp55::compiler {
namespace {

double eased(Ease ease, double time) {
    switch (ease) {
    case Ease::in:
        return time * time;
    case Ease::out:
        return 1 - (1 - time) * (1 - time);
    case Ease::both:
        return (1 - std::cos(std::numbers::pi * time)) / 2;
    case Ease::linear:
        break;
    }
    return time;
}

double uneased(Ease ease, double part) {
    switch (ease) {
    case Ease::in:
        return std::sqrt(part);
    case Ease::out:
        return 1 - std::sqrt(1 - part);
    case Ease::both:
        return std::acos(1 - 2 * part) / std::numbers::pi;
    case Ease::linear:
        break;
    }
    return part;
}

double power(double level, double exponent) {
    return exponent == 1 ? level : std::pow(std::max(level, 0.0), exponent);
}

/// The distance from `from` at a moment of the whole curve.
double distance(const Curve& curve, double time) {
    const double seen =
        std::lerp(power(curve.from, 1 / curve.gamma), power(curve.to, 1 / curve.gamma),
                  eased(curve.ease, std::clamp(time, 0.0, 1.0)));
    return std::abs(power(seen, curve.gamma) - curve.from);
}

Level level_at(const Curve& curve, double time) {
    if (time <= 0 || time >= 1)
        return time <= 0 ? curve.from : curve.to;
    constexpr double rounding_error = 1e-6;
    const auto steps = static_cast<int>(std::ceil(distance(curve, time) - rounding_error));
    return static_cast<Level>(curve.from + (curve.to < curve.from ? -steps : steps));
}

} // namespace

Level Curve::first() const {
    return level_at(*this, begin);
}

Level Curve::last() const {
    return level_at(*this, end);
}

unsigned Curve::steps() const {
    return static_cast<unsigned>(std::abs(last() - first()));
}

double Curve::steps_at(double time) const {
    return distance(*this, std::lerp(begin, end, std::clamp(time, 0.0, 1.0))) -
           std::abs(first() - from);
}

double Curve::time_of(double steps) const {
    const double level = first() + (to < from ? -steps : steps);
    const double seen_from = power(from, 1 / gamma);
    const double part = (power(level, 1 / gamma) - seen_from) / (power(to, 1 / gamma) - seen_from);
    return std::clamp((uneased(ease, std::clamp(part, 0.0, 1.0)) - begin) / (end - begin), 0.0,
                      1.0);
}

} // namespace lp55::compiler
