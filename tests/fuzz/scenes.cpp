// SPDX-License-Identifier: GPL-2.0-only
// Scenes, Expressive Pixels files, and the lines that change a scene as it plays.
#include "base/file.hpp"
#include "pixels/scenes/json.hpp"
#include "pixels/scenes/scene.hpp"
#include "tests/fuzz/target.hpp"

#include <algorithm>
#include <filesystem>
#include <sys/mman.h>
#include <unistd.h>

namespace lp55::fuzz {
namespace {

using namespace std::chrono_literals;

constexpr pixels::Size frame_size{8, 8};
constexpr std::array<Duration, 4> moments{0ms, 20ms, 130ms, 900ms};

/// Where scenes are said to be. It is so deep that ".." in the directory above is still inside.
class SceneDirectory {
public:
    SceneDirectory() {
        std::filesystem::create_directories(top_ + "/in/in");
        std::filesystem::copy(LP55_SOURCE_DIR "/tests/fuzz/dot.png", top_ + "/in/in");
    }
    ~SceneDirectory() { std::filesystem::remove_all(top_); }

    std::string scene_path() const { return top_ + "/in/in/scene.json"; }

private:
    std::string top_ = make_temporary_directory("lp55-fuzz");
};

bool has_slash(const pixels::Node& node) {
    return node.is_text() ? node.text().find('/') != std::string::npos
                          : std::ranges::any_of(node.children(), has_slash);
}

/// Such an input is not played, since it could name a file outside the scene's directory.
bool may_name_a_path(std::string_view json) {
    return unless_refused(
               [&] { return has_slash(pixels::Node::parse(Source("input", std::string(json)))); })
        .value_or(false);
}

Source scene_source(std::string_view json) {
    static const SceneDirectory directory;
    return {directory.scene_path(), std::string(json)};
}

pixels::Frame play_moments(pixels::Scene& scene) {
    pixels::Frame frame(frame_size);
    for (const Duration time : moments) {
        scene.render(time, frame);
        scene.next_change();
    }
    return frame;
}

void fuzz_scene(std::string_view input) {
    if (may_name_a_path(input))
        return;
    accepts([&] {
        pixels::Scene scene(scene_source(input), {.likely_size = frame_size});
        scene.own_size();
        const pixels::Frame played = play_moments(scene);

        pixels::Frame skipped_to(frame_size);
        pixels::Scene(scene_source(input), {.likely_size = frame_size})
            .render(moments.back(), skipped_to);
        require(skipped_to == played, "a picture does not depend on the frames before it");
    });
}

constexpr const char* every_view = R"({"type": "stack", "label": "stack", "layers": [
{"type": "canvas", "label": "canvas", "dx": 4, "dy": 4, "lines": [[0, 0, 3, 2, "f00"]]},
{"type": "text", "label": "text", "text": "Hi"}, {"type": "lightspot", "label": "spot"},
{"type": "image", "label": "image", "file": "dot.png"}, {"type": "epx", "label": "epx"},
{"type": "scroller", "label": "scroller", "step_x": 1, "scrolledview": {"type": "stack"}},
{"type": "sequencer", "label": "sequencer"},
{"type": "life", "label": "life"}, {"type": "torch", "label": "torch"}]})";

Seeds scene_seeds() {
    return with_examples(
        ".json",
        {every_view,
         R"({"type": "image", "file": "dot.png", "rotation": "30", "zoom_x": 1.5, "scroll_y": 0.5,
             "orientation": "swapXY|flipX", "framing": "repeatX", "contentismask": true})",
         R"({"type": "sequencer", "repeat": true, "start": true, "steps": [{"showtime": 0.1,
             "fadeintime": 0.05, "view": {"type": "life", "addrandom": 9, "addpattern": 2}}]})",
         R"({"type": "scroller", "step_x": 2, "interval": 0.01, "autopurge": true,
             "scrolledview": {"type": "stack", "positioningmode": "appendRight", "layers": [
             {"type": "text", "text": "a", "stretch": 1}, {"type": "torch", "dx": 3, "dy": 4}]}})",
         R"({"type": "plain", "fullframe": true, "wrapmode": 3, "animate": [{"property": "alpha",
             "to": 0, "time": 50, "cycles": 3, "autoreverse": true, "makeanchor": true},
             {"property": "dx", "to": 3, "time": 90, "afteranchor": true, "stepsize": 1}]})"});
}

const Target scene_target{"scene", fuzz_scene, scene_seeds};

/// The input is the bytes that FramesHex spells.
void fuzz_epx(std::string_view input) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string hex;
    for (const unsigned char byte : input)
        hex += {digits[byte / 16], digits[byte % 16]};
    fuzz_scene(R"({"LoopCount": 2, "PaletteHex": "000000ff8000", "FramesHex": ")" + hex + "\"}");
}

Seeds epx_seeds() {
    using namespace std::string_literals;
    return {"I\0\4\0\1\1\0D\0\x20P\0\1\2\0F\0\x80"s, "P\0\1\1\x10\1"s};
}

const Target epx_target{"epx", fuzz_epx, epx_seeds};

Seeds epx_hex_seeds() {
    return {"0200000a06000c000000 ff000000ff00 49000400010100 5000010201 0000",
            "let a = hex`0100010503000400000000ff004601f400`;"};
}

const Target epx_hex_target{"epx_hex", fuzz_scene, epx_hex_seeds};

void fuzz_scene_commands(std::string_view input) {
    // In any encoding or escape, a slash has one of these bytes.
    if (input.find_first_of("/\\\xaf") != std::string_view::npos)
        return;
    const UniqueFd lines(memfd_create("commands", 0));
    write_all(lines.get(), "commands", input);
    lseek(lines.get(), 0, SEEK_SET);
    pixels::Scene scene(scene_source(every_view), {.commands_fd = lines.get()});
    while (scene.input_fd() >= 0)
        scene.take_input();
    accepts([&] { play_moments(scene); });
}

Seeds scene_commands_seeds() {
    return {R"({"label": "text", "text": "Ho", "color": "#8f00", "hue_gradient": 1})"
            "\n"
            R"({"pop": true, "layers": [{"view": {"type": "plain"}, "spacing": 2}]})",
            R"({"label": "canvas", "clear": true, "dots": [[1, 2]], "dx": 9})"
            "\n"
            R"({"label": "spot", "animate": {"property": "color.hue", "to": 90, "time": 0.1}})",
            R"({"label": "epx", "epx": {"FramesHex": "49000100", "PaletteHex": "ffffff"}})"
            "\n"
            R"({"label": "sequencer", "steps": [{"view": {"type": "torch"}}], "start": true})"};
}

const Target scene_commands_target{"scene_commands", fuzz_scene_commands, scene_commands_seeds};

} // namespace
} // namespace lp55::fuzz
