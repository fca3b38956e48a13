// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/images/clip_builder.hpp"

#include <bit>

/// What image_file.cpp is made of. A failure is thrown as Error.
namespace lp55::pixels {

inline constexpr std::string_view png_signature = "\x89PNG\r\n\x1a\n";

void decode_gif(std::string_view bytes, ClipBuilder& builder);
void decode_jpeg(std::string_view bytes, ClipBuilder& builder);
/// Takes an APNG too.
void decode_png(std::string_view bytes, ClipBuilder& builder);

enum class PngChecksums { verify, ignore };
/// Of an APNG, it returns the default image.
Frame decode_still_png(std::string_view bytes, PngChecksums checksums);

/// Returns the Orientation tag of a JPEG file, from 1 to 8. Without a valid one, it returns 1.
unsigned exif_orientation(std::string_view jpeg);
/// Turns a picture that is stored in that orientation upright.
Frame upright(Frame stored, unsigned orientation);

/// Reads an unsigned number of `length` bytes. Bytes beyond the end count as zero.
inline std::uint32_t read_field(std::string_view bytes, std::size_t offset, std::size_t length,
                                std::endian order = std::endian::big) {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < length; ++i) {
        const std::size_t at = offset + (order == std::endian::big ? i : length - 1 - i);
        value = value << 8 | (at < bytes.size() ? static_cast<std::uint8_t>(bytes[at]) : 0U);
    }
    return value;
}

/// Returns a row as RGBA bytes, for a library to decode into.
inline unsigned char* row_from_top(Frame& frame, int row) {
    static_assert(sizeof(Pixel) == 4);
    return reinterpret_cast<unsigned char*>(frame.row(frame.size().height - 1 - row).data());
}

} // namespace lp55::pixels
