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
    if (const auto known = pictures_.find(file); known != pictures_.end())
        return known->second;
    for (const auto& folder : image_folders) {
        const auto path = std::filesystem::path(folder) / file;
        if (std::error_code unreadable; !is_regular_file(path, unreadable))
            continue;
        try {
            auto picture = std::make_shared<const Frame>(read_image(path));
            count_pixels(std::ssize(picture->pixels()));
            return pictures_[file] = std::move(picture);
        } catch (const Error& error) {
            name.fail(error.what());
        }
    }
    name.fail(fmt::format("there is no '{}' in {}; give its folder with --resources", file,
                          join(image_folders, " or ")));
}

void Stage::warn(const Location& location, std::string message) {
    if (!has_warned_enough())
        warnings.push_back({Severity::warning, location, std::move(message)});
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
