// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/images/decoders.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

/// Returns the TIFF structure in the file's Exif segment, or nothing.
std::string_view find_exif(std::string_view jpeg) {
    constexpr std::string_view identifier("Exif\0\0", 6);
    constexpr unsigned app1 = 0xe1;
    constexpr unsigned start_of_scan = 0xda;
    for (std::size_t at = 2; at + 4 <= jpeg.size() && read_field(jpeg, at, 1) == 0xff;) {
        const unsigned marker = read_field(jpeg, at + 1, 1);
        const std::size_t length = std::max(read_field(jpeg, at + 2, 2), 2U);
        const auto data = jpeg.substr(at + 4, length - 2);
        if (marker == start_of_scan)
            break;
        if (marker == app1 && data.starts_with(identifier))
            return data.substr(identifier.size());
        at += marker == 0xff ? 1 : 2 + length; // Any number of 0xff may pad a marker.
    }
    return {};
}

} // namespace

unsigned exif_orientation(std::string_view jpeg) {
    constexpr unsigned orientation_tag = 0x112;
    constexpr std::size_t entry_size = 12;
    const std::string_view tiff = find_exif(jpeg);
    const auto order = tiff.starts_with("II") ? std::endian::little : std::endian::big;
    const auto directory =
        tiff.substr(std::min<std::size_t>(read_field(tiff, 4, 4, order), tiff.size()));
    for (std::size_t i = 0; i < read_field(directory, 0, 2, order); ++i)
        if (read_field(directory, 2 + i * entry_size, 2, order) == orientation_tag) {
            const unsigned value = read_field(directory, 2 + i * entry_size + 8, 2, order);
            return value >= 1 && value <= 8 ? value : 1;
        }
    return 1;
}

Frame upright(Frame stored, unsigned orientation) {
    if (orientation == 1)
        return stored;
    // From 5 on, the stored rows are the picture's columns.
    const bool swaps = orientation >= 5;
    const bool reverses_rows = orientation == 2 || orientation == 3 || orientation >= 7;
    const bool reverses_order =
        orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    const auto [width, height] = stored.size();
    Frame picture(swaps ? Size{height, width} : stored.size());
    for (int row = 0; row < height; ++row)
        for (int column = 0; column < width; ++column) {
            const int along = reverses_rows ? width - 1 - column : column;
            const int across = reverses_order ? height - 1 - row : row;
            picture.at(swaps ? across : along,
                       picture.size().height - 1 - (swaps ? along : across)) =
                stored.at(column, height - 1 - row);
        }
    return picture;
}

} // namespace lp55::pixels
