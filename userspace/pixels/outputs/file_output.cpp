// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/outputs/gif_output.hpp"
#include "pixels/outputs/outputs.hpp"

#include <fmt/format.h>
#include <png.h>

namespace lp55::pixels {
namespace {

class PngOutput final : public Output {
public:
    PngOutput(const std::string& path, const Magnifier& magnifier)
        : magnifier_(magnifier), file_(std::in_place, path), last_(magnifier.leds) {}

    Size size() const override { return magnifier_.leds; }
    bool is_live() const override { return false; }
    void show(const Frame& frame, Duration /*time*/) override { last_ = frame; }
    void darken() override { file_.reset(); }

    void finish(Duration /*time*/) override {
        if (!file_)
            return;
        file_->write(encode(over_black(last_)));
        file_->commit();
        file_.reset();
    }

private:
    std::string encode(const Frame& frame) const {
        const Size whole = magnifier_.size();
        std::vector<Pixel> picture;
        picture.reserve(whole.area());
        for (int y = 0; y < whole.height; ++y)
            magnifier_.draw_line(y, frame.pixels(), Magnifier::gap_colour, picture);

        png_image image{};
        image.version = PNG_IMAGE_VERSION;
        image.width = static_cast<png_uint_32>(whole.width);
        image.height = static_cast<png_uint_32>(whole.height);
        image.format = PNG_FORMAT_RGBA;
        png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
        std::string bytes(length, '\0');
        if (png_image_write_to_memory(&image, bytes.data(), &length, 0, picture.data(), 0,
                                      nullptr) == 0)
            throw Error(fmt::format("cannot encode the PNG: {}", image.message));
        bytes.resize(length);
        return bytes;
    }

    Magnifier magnifier_;
    std::optional<OutputFile> file_;
    Frame last_;
};

Magnifier magnifier_for(Size size, int scale) {
    constexpr int pleasant_side = 500;
    if (size.width < 1 || size.height < 1)
        throw UsageError("a picture needs at least one LED");
    const int longer = std::max(size.width, size.height);
    if (scale == 0)
        scale = std::max(1, (pleasant_side + longer / 2) / longer);
    int largest = max_side / longer;
    while (Magnifier{size, largest}.size().area() > max_area)
        --largest;
    if (scale < 0 || scale > largest)
        throw UsageError({Diag::usage,
                          fmt::format("{}x{} LEDs cannot be drawn at a scale of {}", size.width,
                                      size.height, scale),
                          fmt::format("the maximum is {}", largest)});
    return {size, scale};
}

} // namespace

std::unique_ptr<Output> file_output(const std::string& path, Size size, int scale) {
    const std::string name = lower_case(path);
    if (name.ends_with(".png"))
        return std::make_unique<PngOutput>(path, magnifier_for(size, scale));
    if (name.ends_with(".gif"))
        return gif_output(path, magnifier_for(size, scale));
    throw UsageError({Diag::usage, fmt::format("unknown output format for '{}'", printable(path)),
                      "use a name that ends in .png or .gif"});
}

} // namespace lp55::pixels
