// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/scene.hpp"

#include <algorithm>

namespace lp55::test::scenes_test {

using namespace pixels;

inline constexpr Pixel red{255, 0, 0, 255};
inline constexpr Pixel green{0, 255, 0, 255};
inline constexpr Pixel black{0, 0, 0, 255};

/// Single quotes stand for double ones.
inline Source source_of(std::string json) {
    std::ranges::replace(json, '\'', '"');
    return {"scene.json", json};
}

class Playing {
public:
    Playing(Source source, Size size, SceneOptions options = {})
        : frame(size), scene(std::move(source), with_report(std::move(options))) {}
    Playing(const std::string& json, Size size, const SceneOptions& options = {})
        : Playing(source_of(json), size, options) {}

    const Frame& at(Duration time) {
        scene.render(time, frame);
        return frame;
    }

    /// The rows from the top down, with '#' for what gives light.
    std::string picture(Duration time = {}) {
        at(time);
        std::string text;
        for (int y = frame.size().height - 1; y >= 0; --y) {
            for (const Pixel pixel : frame.row(y))
                text += over_black(pixel) == black ? '.' : '#';
            text += y > 0 ? " " : "";
        }
        return text;
    }

    std::string messages;
    Frame frame;
    Scene scene;

private:
    SceneOptions with_report(SceneOptions options) {
        options.report = [this](const Diagnostics& diagnostics) {
            for (const auto& each : diagnostics)
                messages += each.render();
        };
        return options;
    }
};

inline Pixel first_pixel(const std::string& json, Duration time = {}) {
    return Playing(json, {1, 1}).at(time).at(0, 0);
}

inline std::string picture_of(const std::string& json, Size size) {
    return Playing(json, size).picture();
}

} // namespace lp55::test::scenes_test
