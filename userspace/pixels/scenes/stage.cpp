// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/stage.hpp"

#include "base/strings.hpp"
#include "pixels/pictures/image_file.hpp"
#include "pixels/scenes/json.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

constexpr int most_views = 4000;
constexpr std::ptrdiff_t most_pixels = std::ptrdiff_t{16} << 20;
constexpr std::ptrdiff_t most_cached_pixels = std::ptrdiff_t{8} << 20;
constexpr std::ptrdiff_t most_bytes = std::ptrdiff_t{64} << 20;

} // namespace

Duration Stage::read_time(const Node& node) const {
    constexpr double most = 1e7;
    return std::chrono::round<Duration>(node.number(0, most) * time_unit);
}

Duration Stage::read_interval(const Node& node) const {
    const Duration time = read_time(node);
    if (time < 1ms)
        node.fail(fmt::format("\"{}\" must be a millisecond or more", node.key()));
    return time;
}

std::shared_ptr<const Frame> Stage::read_picture(const Node& name) {
    const std::string file = name.text();
    for (const auto& folder : image_folders) {
        const auto path = std::filesystem::path(folder) / file;
        std::error_code unreadable;
        const std::string real_path = canonical(path, unreadable);
        // A file that is known need not be there any more.
        for (const auto& known : {file, real_path})
            if (const auto found = pictures_.find(known); found != pictures_.end())
                return found->second;
        if (!is_regular_file(path, unreadable))
            continue;
        try {
            auto picture = std::make_shared<const Frame>(read_image(path));
            count_pixels(std::ssize(picture->pixels()));
            return pictures_[file] = pictures_[real_path] = std::move(picture);
        } catch (const Error& error) {
            name.fail(error.what());
        }
    }
    name.fail(fmt::format("there is no '{}' in {}; give its folder with --resources", file,
                          join(image_folders, " or ")));
}

void Stage::warn(const Location& location, std::string message) {
    if (has_warned_enough())
        return;
    if (warnings.size() + 1 == most_warnings)
        message += "; no more warnings are shown";
    warnings.push_back({Severity::warning, location, std::move(message)});
}

Stage Stage::emptied() const {
    Stage empty;
    empty.now = now;
    empty.time_unit = time_unit;
    empty.image_folders = image_folders;
    empty.depth = depth;
    empty.pictures_ = pictures_;
    return empty;
}

void Stage::count_views(int more) {
    if (more > 0 && views_ + more > most_views)
        throw Error(fmt::format("a scene can have {} views at most", most_views));
    views_ += more;
}

void Stage::count_pixels(std::ptrdiff_t more) {
    if (more > 0 && pixels_ + more > most_pixels)
        throw Error(
            fmt::format("a scene's images and canvases can have {} pixels in all", most_pixels));
    pixels_ += more;
}

void Stage::count_bytes(std::ptrdiff_t more) {
    if (more > 0 && bytes_ + more > most_bytes)
        throw Error(fmt::format("a scene's texts, dots and Expressive Pixels animations can take "
                                "{} MiB in all",
                                most_bytes >> 20));
    bytes_ += more;
}

bool Stage::spare_pixels(std::ptrdiff_t more) {
    const bool fits = cached_pixels_ + more <= most_cached_pixels;
    cached_pixels_ += fits ? more : 0;
    return fits;
}

void Stage::refuse_work() {
    throw Error(
        fmt::format("one frame of this scene takes over {} samples; it has too many large, "
                    "rotated or shrunken views, or a life or torch that is too large for its pace",
                    most_work));
}

} // namespace lp55::pixels
