// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/subject.hpp"

#include "base/error.hpp"
#include "pixels/pictures/image_file.hpp"
#include "pixels/shows.hpp"
#include "tools/ledplay/outputs.hpp"

#include <fmt/core.h>

#include <unistd.h>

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

} // namespace

Subject read_subject(const cli::Arguments& arguments, Duration frame_time) {
    const auto files = arguments.operands();
    const bool has_colour = arguments.has("colour") || arguments.has("color");
    if (files.size() + has_colour + arguments.has("wiring-test") + arguments.has("raw") != 1)
        throw UsageError("give one thing to play: a file, --colour, --raw or --wiring-test");
    if (arguments.has("raw"))
        return {{}, [=](Size size) { return raw_show(STDIN_FILENO, size, frame_time); }};
    if (arguments.has("wiring-test"))
        return {{}, [arrangement = read_arrangement(arguments)](Size size) {
                    return wiring_show(wiring_order(arrangement, size), 250ms);
                }};
    if (has_colour) {
        const Pixel colour =
            read_colour(arguments.value(arguments.has("color") ? "color" : "colour").value());
        return {{}, [=](Size size) { return still_show(Frame(size, colour)); }};
    }
    const Frame picture = read_image(files.front());
    return {picture.size(), [=](Size) { return still_show(picture); }};
}

} // namespace lp55::ledplay
