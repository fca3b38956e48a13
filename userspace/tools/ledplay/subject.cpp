// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/subject.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/process.hpp"
#include "pixels/pictures/image_file.hpp"
#include "pixels/scenes/scene.hpp"
#include "pixels/shows.hpp"
#include "tools/cli/console.hpp"
#include "tools/ledplay/outputs.hpp"

#include <fmt/core.h>

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

namespace lp55::ledplay {
namespace {

using namespace std::chrono_literals;
using namespace pixels;

Pixel read_colour(const std::string& text) {
    if (const auto colour = parse_colour(text))
        return *colour;
    throw UsageError(
        fmt::format("--colour is written in hex, as ff8000 or '#f80'; not '{}'", text));
}

/// The LEDs of the chains in their order, or else the rows from the bottom up.
std::vector<Point> wiring_order(const Arrangement& arrangement, Size size) {
    std::vector<Point> points;
    for (const auto& chain : arrangement.chains())
        for (const auto& seat : chain.leds)
            if (seat && seat->x < size.width && seat->y < size.height)
                points.push_back({seat->x, seat->y});
    for (int y = 0; y < size.height && arrangement.chains().empty(); ++y)
        for (int x = 0; x < size.width; ++x)
            points.push_back({x, y});
    return points;
}

/// A recording must not hang on a standard input that is only inherited, nor a job in the
/// background be stopped for reading its terminal.
int commands_fd(const cli::Arguments& arguments) {
    const bool has_leds =
        arguments.has("device") ||
        std::ranges::any_of(read_arrangement(arguments).chains(),
                            [](const auto& chain) { return !chain.device.empty(); });
    const bool is_recording =
        arguments.has("output") || arguments.has("auto-play") ||
        ((!has_leds || arguments.has("preview")) && isatty(STDOUT_FILENO) == 0);
    const bool listens = isatty(STDIN_FILENO) != 0
                             ? !is_recording && tcgetpgrp(STDIN_FILENO) == getpgrp()
                             : !is_recording || wait_readable({STDIN_FILENO}, 250)[0];
    return listens ? STDIN_FILENO : -1;
}

SceneOptions scene_options(const cli::Arguments& arguments) {
    SceneOptions options;
    if (const auto unit = arguments.value("times")) {
        if (unit != "ms" && unit != "s")
            throw UsageError(fmt::format("--times is ms or s; not '{}'", *unit));
        options.time_unit = unit == "ms" ? Duration(1ms) : 1s;
    }
    options.image_folders = arguments.values("resources");
    options.seed = arguments.number("seed", UINT32_MAX).value_or(0);
    options.likely_size = arguments.has("size") ? given_size(arguments).value() : Size();
    options.commands_fd = commands_fd(arguments);
    options.report = [](const Diagnostics& diagnostics) { cli::report(diagnostics); };
    return options;
}

Subject read_file_subject(const std::string& path, const cli::Arguments& arguments) {
    // A pipe can be read only once, and is taken to hold a scene.
    std::error_code unreadable;
    const std::string head = std::filesystem::is_regular_file(path, unreadable)
                                 ? read_some(open_file(path, O_RDONLY).get())
                                 : "";
    if (head.starts_with("GIF8"))
        throw Error(path + " is a GIF, which ledplay can write but not read; give a PNG or a JPEG, "
                           "or pipe its frames into --raw");
    if (is_image(head)) {
        const Frame picture = read_image(path);
        return {picture.size(), [=](Size) { return still_show(picture); }};
    }
    Source source = Source::read(path);
    auto scene = std::make_shared<Scene>(std::move(source), scene_options(arguments));
    return {scene->own_size(), [=](Size) { return scene; }, true};
}

} // namespace

Subject read_subject(const cli::Arguments& arguments, Duration frame_time) {
    const auto files = arguments.operands();
    const auto text = arguments.value("text");
    const auto colour_text = arguments.value(arguments.has("color") ? "color" : "colour");
    if (files.size() + (text || colour_text) + arguments.has("wiring-test") +
            arguments.has("raw") !=
        1)
        throw UsageError(
            "give one thing to play: a file, --text, --colour, --raw or --wiring-test");
    const Pixel colour = read_colour(colour_text.value_or("fff"));
    if (text)
        return {Size{32, 7},
                [=, options = scene_options(arguments)](Size size) {
                    return std::make_shared<Scene>(ticker_source(*text, colour, size), options);
                },
                true};
    if (arguments.has("raw"))
        return {{}, [=](Size size) { return raw_show(STDIN_FILENO, size, frame_time); }};
    if (arguments.has("wiring-test"))
        return {{}, [arrangement = read_arrangement(arguments)](Size size) {
                    return wiring_show(wiring_order(arrangement, size), 250ms);
                }};
    if (colour_text)
        return {{}, [=](Size size) { return still_show(Frame(size, colour)); }};
    return read_file_subject(files.front(), arguments);
}

} // namespace lp55::ledplay
