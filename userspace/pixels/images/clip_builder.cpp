// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/images/clip_builder.hpp"

#include "base/problem.hpp"
#include "pixels/resize.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_frames = 10'000;
constexpr std::size_t max_decoded_pixels = std::size_t{1} << 28;
constexpr std::size_t max_stored_pixels = std::size_t{1} << 24;

/// Porter and Duff's "over", as the APNG specification asks.
Pixel composite(Pixel above, Pixel below) {
    if (above.a == 255 || above.a == 0)
        return above.a == 0 ? below : above;
    const unsigned upper = above.a * 255U;
    const unsigned lower = below.a * (255U - above.a);
    const unsigned both = upper + lower;
    const auto mix = [&](unsigned first, unsigned second) {
        return static_cast<std::uint8_t>((first * upper + second * lower + both / 2) / both);
    };
    return {mix(above.r, below.r), mix(above.g, below.g), mix(above.b, below.b),
            static_cast<std::uint8_t>((both + 127) / 255)};
}

[[noreturn]] void refuse_animation(const std::string& reason) {
    throw Error({Diag::limit_exceeded, "the animation " + reason, "shorten it, or scale it down"});
}

} // namespace

void ClipBuilder::add_still(Frame picture) {
    store(std::move(picture), {});
}

template <typename Visit>
void ClipBuilder::for_each_pixel(const Patch& patch, const Visit& visit) {
    const Size whole = canvas_.size();
    const Size part = patch.picture.size();
    for (int row = 0; row < std::min(part.height, whole.height - patch.top); ++row)
        for (int x = 0; x < std::min(part.width, whole.width - patch.left); ++x)
            visit(canvas_.at(patch.left + x, whole.height - 1 - patch.top - row),
                  patch.picture.at(x, part.height - 1 - row));
}

void ClipBuilder::add_patch(const Patch& patch) {
    if (image_.clip.frames().size() == max_frames)
        refuse_animation(fmt::format("has more than {} frames", max_frames));
    decoded_pixels_ += std::max(canvas_.size().area(), patch.picture.size().area());
    if (decoded_pixels_ > max_decoded_pixels)
        refuse_animation(fmt::format("has more than {} pixels to decode", max_decoded_pixels));

    Frame before = patch.disposal == Patch::Disposal::restore ? canvas_ : Frame();
    for_each_pixel(patch, [&](Pixel& pixel, Pixel own) {
        pixel = patch.blends ? composite(own, pixel) : own;
    });
    // Files are made for browsers, which play such short delays as 100 ms.
    store(canvas_, patch.delay <= 10ms ? 100ms : patch.delay);
    if (patch.disposal == Patch::Disposal::restore)
        canvas_ = std::move(before);
    else if (patch.disposal == Patch::Disposal::clear)
        for_each_pixel(patch, [](Pixel& pixel, Pixel) { pixel = {}; });
}

void ClipBuilder::store(Frame picture, Duration length) {
    const Size own = image_.original_size = picture.size();
    const Size room = options_.room.value_or(own);
    const Size kept =
        scales() ? room : Size{std::min(own.width, room.width), std::min(own.height, room.height)};
    if ((image_.clip.frames().size() + 1) * kept.area() > max_stored_pixels)
        refuse_animation(fmt::format("has more than {} pixels in its frames of {}x{}",
                                     max_stored_pixels, kept.width, kept.height));
    if (kept != own) {
        Frame resized(kept);
        (scales() ? fit : crop)(picture, resized);
        picture = std::move(resized);
    }
    image_.clip.add(std::move(picture), length);
}

DecodedImage ClipBuilder::finish() {
    if (image_.original_size.area() == 0)
        throw Error({Diag::invalid_image, "the file contains no picture"});
    return std::move(image_);
}

} // namespace lp55::pixels
