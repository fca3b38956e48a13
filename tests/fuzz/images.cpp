// SPDX-License-Identifier: GPL-2.0-only
// GIF, PNG, APNG and JPEG files.
#include "base/file.hpp"
#include "pixels/images/image_file.hpp"
#include "pixels/resize.hpp"
#include "tests/fuzz/target.hpp"

#include <algorithm>

namespace lp55::fuzz {
namespace {

/// Gives each chunk of a PNG the right checksum, without which no mutation would get far.
std::string with_png_checksums(std::string file) {
    for (std::size_t at = 8; file.starts_with("\x89PNG") && at + 12 <= file.size();) {
        std::size_t length = 0;
        for (const unsigned char byte : file.substr(at, 4))
            length = length << 8 | byte;
        if (length > file.size() - at - 12)
            break;
        std::uint32_t crc = ~0U;
        for (const unsigned char byte : file.substr(at + 4, length + 4)) {
            crc ^= byte;
            for (int bit = 0; bit < 8; ++bit)
                crc = crc >> 1 ^ (crc % 2 * 0xedb88320);
        }
        at += 8 + length;
        for (const int shift : {24, 16, 8, 0})
            file[at++] = static_cast<char>(~crc >> shift);
    }
    return file;
}

void fuzz_image(std::string_view input) {
    constexpr pixels::Size room{3, 2};
    constexpr std::size_t largest_quick_image = 4096;
    const std::string file = with_png_checksums(std::string(input));
    const auto cropped = unless_refused([&] { return pixels::decode_image(file, {room}); });
    if (!cropped || cropped->original_size.area() > largest_quick_image)
        return;
    const pixels::Clip whole = pixels::decode_image(file).clip;
    const pixels::Clip fitted = pixels::decode_image(file, {room, true}).clip;
    for (const Duration time : {Duration(), Duration(std::chrono::hours(1))}) {
        require(whole.next_change(time).value_or(Duration::max()) > time, "every frame lasts");
        pixels::Frame expected(room);
        pixels::fit(whole.frame_at(time), expected);
        require(std::ranges::equal(fitted.frame_at(time).pixels(), expected.pixels(), {},
                                   pixels::over_black, pixels::over_black),
                "it does not matter when a frame is scaled");
    }
}

Seeds image_seeds() {
    Seeds seeds;
    for (const char* name :
         {"two_frames.gif", "two_frames_apng.png", "upside_down_exif.jpg", "red.bmp"})
        seeds.push_back(
            read_file(std::string(LP55_SOURCE_DIR "/tests/pixels/cases/pictures/") + name,
                      pixels::largest_image_file));
    return seeds;
}

const Target image_target{"image", fuzz_image, image_seeds};

} // namespace
} // namespace lp55::fuzz
