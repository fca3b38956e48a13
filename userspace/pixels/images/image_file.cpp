// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/images/image_file.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/images/decoders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace lp55::pixels {
namespace {

using namespace std::string_view_literals;

struct ImageFormat {
    std::string_view name;
    std::string_view signature; ///< A question mark stands for any byte.
    void (*decode)(std::string_view, ClipBuilder&) = nullptr;
};

constexpr auto image_formats = std::to_array<ImageFormat>({
    {"PNG", png_signature, decode_png},
    {"JPEG", "\xff\xd8\xff", decode_jpeg},
    {"GIF", "GIF8", decode_gif},
    {"BMP", "BM????\0\0"sv},
    {"WebP", "RIFF????WEBP"},
    {"TIFF", "II*\0"sv},
    {"TIFF", "MM\0*"sv},
    {"ICO", "\0\0\1\0?\0"sv},
    {"AVIF", "????ftypavi"},
    {"HEIF", "????ftyphei"},
    {"HEIF", "????ftypmif"},
    {"JPEG XL", "\xff\x0a"},
    {"JPEG XL", "\0\0\0\x0cJXL "sv},
    {"JPEG 2000", "\0\0\0\x0cjP  "sv},
    {"QOI", "qoif"},
    {"PSD", "8BPS"},
    {"XCF", "gimp xcf"},
    {"XPM", "/* XPM */"},
    {"Netpbm", "P?\n"},
    {"Netpbm", "P? "},
    {"SVG", "<svg"},
    {"PDF", "%PDF"},
    {"MP4 video", "????ftyp"},
    {"AVI video", "RIFF????AVI "},
    {"Matroska or WebM video", "\x1a\x45\xdf\xa3"},
});

const ImageFormat* format_of(std::string_view bytes) {
    // An SVG file usually begins with an XML declaration.
    if (bytes.starts_with("<?xml"))
        bytes.remove_prefix(std::min(bytes.find("<svg"), bytes.size()));
    for (const ImageFormat& format : image_formats)
        if (std::ranges::equal(
                format.signature, bytes.substr(0, format.signature.size()),
                [](char wanted, char byte) { return wanted == '?' || wanted == byte; }))
            return &format;
    return nullptr;
}

} // namespace

bool is_image(std::string_view bytes) {
    return format_of(bytes) != nullptr;
}

DecodedImage decode_image(std::string_view bytes, const ImageOptions& options) {
    const ImageFormat* format = format_of(bytes);
    if (format == nullptr)
        throw Error({Diag::invalid_image, "unknown image format", "use PNG, GIF or JPEG"});
    if (format->decode == nullptr)
        throw Error({Diag::invalid_image,
                     fmt::format("the {} format is not supported", format->name),
                     "convert the file to PNG, GIF or JPEG"});
    ClipBuilder builder(options);
    format->decode(bytes, builder);
    return builder.finish();
}

DecodedImage read_image(const std::string& path, const ImageOptions& options) {
    const std::string bytes = read_file(path, largest_image_file);
    try {
        return decode_image(bytes, options);
    } catch (const Error& error) {
        throw Error(error.problem().within(printable(path) + ": "), error.code());
    }
}

} // namespace lp55::pixels
