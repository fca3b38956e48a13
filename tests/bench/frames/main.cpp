// SPDX-License-Identifier: GPL-2.0-only
// usage: scene_frames SCENE FRAMES
//
// Renders a scene at its own size, for scripts/scene-speed to count the instructions.
#include "pixels/scenes/scene.hpp"

#include <cstdio>

using namespace lp55;
using namespace lp55::pixels;

/// Each frame is a step of 20 ms, a render and a conversion to RGB bytes. Callgrind counts only
/// inside this function.
[[gnu::noinline]] void counted_frames(Scene& scene, Frame& frame, std::uint8_t* rgb, int frames) {
    for (int i = 1; i <= frames; ++i) {
        scene.render(i * std::chrono::milliseconds(20), frame);
        std::uint8_t* byte = rgb;
        for (const Pixel pixel : frame.pixels()) {
            const Pixel shown = over_black(pixel);
            *byte++ = shown.r;
            *byte++ = shown.g;
            *byte++ = shown.b;
        }
    }
}

int main(int count, char** words) {
    if (count != 3) {
        std::fputs("usage: scene_frames SCENE FRAMES\n", stderr);
        return 2;
    }
    Scene scene(Source::read(words[1]));
    Frame frame(scene.own_size().value_or(Size()));
    std::vector<std::uint8_t> rgb(3 * frame.size().area());
    scene.render({}, frame);
    counted_frames(scene, frame, rgb.data(), std::stoi(words[2]));
}
