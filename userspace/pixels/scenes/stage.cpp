// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/stage.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/images/image_file.hpp"
#include "pixels/scenes/json.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

constexpr int max_views = 4000;
constexpr std::ptrdiff_t max_pixels = std::ptrdiff_t{16} << 20;
constexpr std::ptrdiff_t max_cached_pixels = std::ptrdiff_t{8} << 20;
constexpr std::ptrdiff_t max_bytes = std::ptrdiff_t{64} << 20;

} // namespace

Duration Stage::read_time(const Node& node) const {
    constexpr double most = 1e7;
    return std::chrono::round<Duration>(node.number(0, most) * time_unit);
}

Duration Stage::read_interval(const Node& node) const {
    const Duration time = read_time(node);
    if (time < 1ms)
        node.fail({Diag::invalid_property,
                   fmt::format("\"{}\" must be a millisecond or more", node.key())});
    return time;
}

std::shared_ptr<const Clip> Stage::read_picture(const Node& name) {
    // In p44lrgraphics, "+/" stands for the resource directory.
    const std::string file = name.text().substr(name.text().starts_with("+/") ? 2 : 0);
    for (const auto& directory : image_directories) {
        const auto path = std::filesystem::path(directory) / file;
        std::error_code unreadable;
        const std::string real_path = canonical(path, unreadable);
        // A file that is known need not be there any more.
        for (const auto& known : {file, real_path})
            if (const auto found = pictures_.find(known); found != pictures_.end())
                return found->second;
        if (!is_regular_file(path, unreadable))
            continue;
        try {
            auto picture = std::make_shared<const Clip>(read_image(path).clip);
            count_pixels(
                static_cast<std::ptrdiff_t>(picture->frames().size() * picture->size().area()));
            return pictures_[file] = pictures_[real_path] = std::move(picture);
        } catch (const Error& error) {
            name.fail(error.problem());
        }
    }
    name.fail({Diag::missing_resource,
               fmt::format("cannot find '{}' in {}", file, join(image_directories, " or ")),
               "add its directory to those that are searched"});
}

void Stage::warn(const Location& location, Problem problem) {
    if (has_warned_enough())
        return;
    if (warnings.size() + 1 == max_warnings)
        problem.message += "; no more warnings are shown";
    warnings.push_back({Severity::warning, location, std::move(problem)});
}

Stage Stage::emptied() const {
    Stage empty;
    empty.now = now;
    empty.time_unit = time_unit;
    empty.image_directories = image_directories;
    empty.depth = depth;
    empty.pictures_ = pictures_;
    return empty;
}

void Stage::count_views(int more) {
    if (more > 0 && views_ + more > max_views)
        throw Error(
            {Diag::limit_exceeded, fmt::format("too many views (the maximum is {})", max_views)});
    views_ += more;
}

void Stage::count_pixels(std::ptrdiff_t more) {
    if (more > 0 && pixels_ + more > max_pixels)
        throw Error(
            {Diag::limit_exceeded,
             fmt::format(
                 "the scene's images and canvases are too large (the maximum is {} pixels in all)",
                 max_pixels)});
    pixels_ += more;
}

void Stage::count_bytes(std::ptrdiff_t more) {
    if (more > 0 && bytes_ + more > max_bytes)
        throw Error({Diag::limit_exceeded,
                     fmt::format("the scene's texts, dots and Expressive Pixels animations are too "
                                 "large (the maximum is {} MiB in all)",
                                 max_bytes >> 20)});
    bytes_ += more;
}

bool Stage::spare_pixels(std::ptrdiff_t more) {
    const bool fits = cached_pixels_ + more <= max_cached_pixels;
    cached_pixels_ += fits ? more : 0;
    return fits;
}

void Stage::refuse_work() {
    throw Error(
        {Diag::limit_exceeded,
         fmt::format("one frame of this scene exceeds the limit of {} samples; use fewer large, "
                     "rotated or shrunken views, or a smaller or slower life or torch",
                     max_work)});
}

} // namespace lp55::pixels
