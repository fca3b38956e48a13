// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/subject.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "pixels/images/image_file.hpp"
#include "pixels/raw_show.hpp"
#include "pixels/resize.hpp"
#include "pixels/scenes/scene.hpp"
#include "pixels/shows.hpp"
#include "tools/cli/console.hpp"
#include "tools/ledplay/outputs.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <sys/stat.h>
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
    throw UsageError({Diag::invalid_colour, fmt::format("invalid colour '{}'", text),
                      "use a name such as orange, or hex such as ff8000 or '#f80'"});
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
    const bool records = is_recording(arguments);
    const bool listens = isatty(STDIN_FILENO) != 0
                             ? !records && tcgetpgrp(STDIN_FILENO) == getpgrp()
                             : !records || wait_readable({STDIN_FILENO}, 250)[0];
    return listens ? STDIN_FILENO : -1;
}

SceneOptions scene_options(const cli::Arguments& arguments) {
    SceneOptions options;
    if (const auto unit = arguments.value("times")) {
        if (unit != "ms" && unit != "s")
            throw UsageError(
                {Diag::usage, fmt::format("invalid --times '{}'", *unit), "use ms or s"});
        options.time_unit = unit == "ms" ? Duration(1ms) : 1s;
    }
    options.image_directories = arguments.values("resources");
    options.seed = arguments.number("seed", UINT32_MAX).value_or(0);
    options.likely_size = arguments.has("size") ? given_size(arguments).value() : Size();
    options.commands_fd = commands_fd(arguments);
    options.report = [](const Diagnostics& diagnostics) { cli::report(diagnostics); };
    return options;
}

FrameDropping read_dropping(const cli::Arguments& arguments) {
    const std::string when = arguments.value("drop-frames").value_or("auto");
    if (when != "auto" && when != "always" && when != "never")
        throw UsageError({Diag::usage, fmt::format("invalid --drop-frames '{}'", when),
                          "use auto, always or never"});
    struct stat input {};
    const bool is_file = fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode);
    if (when == "never" || is_file || is_recording(arguments))
        return FrameDropping::never;
    return when == "always" ? FrameDropping::always : FrameDropping::if_live;
}

Subject raw_subject(const cli::Arguments& arguments, Clock& clock, Duration frame_time) {
    const RawOptions options{
        frame_time, read_dropping(arguments), [] {
            cli::report(Severity::note,
                        {Diag::information,
                         "frames arrive faster than they are shown, so some are dropped",
                         "to play them all, give --drop-frames never"});
        }};
    return {{},
            [options, &clock](Size size) { return raw_show(STDIN_FILENO, size, clock, options); }};
}

/// `what` is for the message.
void warn_if_cropped(std::string_view what, Size own, Size room) {
    if (own.width > room.width || own.height > room.height)
        cli::report(Severity::warning,
                    {Diag::out_of_range,
                     fmt::format("{} is {}x{}, so only its lower left corner fits the {}x{} LEDs",
                                 what, own.width, own.height, room.width, room.height),
                     "give --fit to scale it"});
}

Subject image_subject(const std::string& path, const cli::Arguments& arguments) {
    const bool fits = arguments.has("fit");
    // An LP55xx tells its size only once it is open, so then the picture is resized as it plays.
    const auto image =
        std::make_shared<DecodedImage>(read_image(path, {given_size(arguments), fits}));
    return {image->original_size,
            [=](Size size) -> std::shared_ptr<Show> {
                const Size decoded = image->clip.size();
                if (!fits)
                    warn_if_cropped(printable(path), image->original_size, size);
                auto show = clip_show(std::move(image->clip));
                return fits && decoded != size ? fitted_show(std::move(show), decoded)
                                               : std::move(show);
            },
            image->clip.length() == Duration::max()};
}

Subject scene_subject(const std::string& path, const cli::Arguments& arguments) {
    Source source = Source::read(path);
    const auto scene = std::make_shared<Scene>(std::move(source), scene_options(arguments));
    const auto own = scene->own_size();
    return {own,
            [=, fits = arguments.has("fit")](Size size) -> std::shared_ptr<Show> {
                if (own && fits && *own != size)
                    return fitted_show(scene, *own);
                // A scene's views may well reach beyond the LEDs on purpose.
                if (own && scene->is_animation_file())
                    warn_if_cropped(printable(path), *own, size);
                return scene;
            },
            true};
}

Subject file_subject(const std::string& path, const cli::Arguments& arguments) {
    // A pipe can be read only once, and is taken to hold a scene.
    std::error_code unreadable;
    const bool is_picture = std::filesystem::is_regular_file(path, unreadable) &&
                            is_image(read_some(open_file(path, O_RDONLY).get()));
    return is_picture ? image_subject(path, arguments) : scene_subject(path, arguments);
}

/// Where only one frame is seen, a ticker would show a chance part of its text, or none.
Subject still_text_subject(const Frame& text, bool fits) {
    return {text.size(), [=](Size size) {
                Frame frame(size);
                if (fits) {
                    fit(text, frame);
                    return clip_show(Clip(frame));
                }
                if (text.size().width > size.width)
                    cli::report(
                        Severity::warning,
                        {Diag::out_of_range,
                         fmt::format("the text is {} pixels wide, so it is cut off after {}",
                                     text.size().width, size.width),
                         "give --fit to scale it, or write a GIF to scroll it"});
                // It is centred vertically, as in the ticker.
                const int bottom = (size.height - text.size().height) / 2;
                for (int y = 0; y < size.height; ++y)
                    for (int x = 0; x < size.width; ++x)
                        frame.at(x, y) =
                            text.contains(x, y - bottom) ? text.at(x, y - bottom) : Pixel();
                return clip_show(Clip(frame));
            }};
}

Subject text_subject(const std::string& text, Pixel colour, const cli::Arguments& arguments) {
    if (shows_only_last_frame(arguments) && !arguments.has("for"))
        return still_text_subject(text_picture(text, colour), arguments.has("fit"));
    return {Size{32, 7},
            [=, options = scene_options(arguments)](Size size) {
                return std::make_shared<Scene>(ticker_source(text, colour, size), options);
            },
            true};
}

} // namespace

Subject read_subject(const cli::Arguments& arguments, Clock& clock, Duration frame_time) {
    const auto files = arguments.operands();
    const auto text = arguments.value("text");
    const auto colour_text = arguments.value(arguments.has("color") ? "color" : "colour");
    if (const std::size_t count = files.size() + (text || colour_text) +
                                  arguments.has("wiring-test") + arguments.has("raw");
        count != 1)
        throw UsageError({Diag::usage,
                          count == 0 ? "nothing to play" : "more than one thing to play",
                          "give one of FILE, --text, --colour, --raw and --wiring-test"});
    const Pixel colour = read_colour(colour_text.value_or("fff"));
    if (text)
        return text_subject(*text, colour, arguments);
    if (arguments.has("raw"))
        return raw_subject(arguments, clock, frame_time);
    if (arguments.has("wiring-test"))
        return {{}, [arrangement = read_arrangement(arguments)](Size size) {
                    return wiring_show(wiring_order(arrangement, size), 250ms);
                }};
    if (colour_text)
        return {{}, [=](Size size) { return clip_show(Clip(Frame(size, colour))); }};
    return file_subject(files.front(), arguments);
}

} // namespace lp55::ledplay
