// SPDX-License-Identifier: GPL-2.0-only
// The library reports errors by longjmp. So the decoder keeps all that it owns in members, and no
// function between its setjmp and the library has anything to destroy.
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/images/decoders.hpp"

#include <fmt/format.h>

#include <array>
#include <new>

#include <png.h>

namespace lp55::pixels {
namespace {

class PngDecoder {
public:
    PngDecoder(std::string_view bytes, PngChecksums checksums)
        : rest_(bytes),
          crc_action_(checksums == PngChecksums::verify ? PNG_CRC_ERROR_QUIT : PNG_CRC_QUIET_USE) {}
    PngDecoder(const PngDecoder&) = delete;
    PngDecoder& operator=(const PngDecoder&) = delete;
    ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Frame decode() {
        if (info_ == nullptr)
            throw std::bad_alloc();
        if (setjmp(png_jmpbuf(png_)) != 0) // NOLINT(cert-err52-cpp)
            throw Error({Diag::invalid_image,
                         fmt::format("cannot decode this PNG: {}", printable(message_.data()))});
        read();
        return std::move(frame_);
    }

private:
    void read() {
        png_set_read_fn(png_, this, supply);
        // The limits are Frame's, whose message says what they are.
        png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
        // Text and profiles are of no use here, and can unpack to any size.
        png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
        png_set_crc_action(png_, crc_action_, crc_action_);
        png_read_info(png_, info_);
        frame_ = Frame({static_cast<int>(png_get_image_width(png_, info_)),
                        static_cast<int>(png_get_image_height(png_, info_))});
        png_set_read_user_transform_fn(png_, end_row);
        png_set_expand(png_);
        png_set_scale_16(png_);
        png_set_gray_to_rgb(png_);
        png_set_add_alpha(png_, 255, PNG_FILLER_AFTER);
        const int passes = png_set_interlace_handling(png_);
        png_read_update_info(png_, info_);
        for (int pass = 0; pass < passes; ++pass)
            for (int row = 0; row < frame_.size().height; ++row) {
                if (passes == 1 || (PNG_ROW_IN_INTERLACE_PASS(row, pass) != 0 &&
                                    frame_.size().width > PNG_PASS_START_COL(pass)))
                    readable_ = SIZE_MAX;
                png_read_row(png_, row_from_top(frame_, row), nullptr);
            }
        readable_ = SIZE_MAX;
        png_read_end(png_, nullptr);
    }

    /// After the last row, the library unpacks all that is left, which can be gigabytes.
    static void end_row(png_structp png, png_row_infop /*info*/, png_bytep /*row*/) {
        static_cast<PngDecoder*>(png_get_io_ptr(png))->readable_ = 65'536;
    }

    static void supply(png_structp png, png_bytep into, std::size_t count) {
        auto& self = *static_cast<PngDecoder*>(png_get_io_ptr(png));
        if (self.rest_.size() < count)
            png_error(png, "the file is truncated");
        if ((png_get_io_state(png) & PNG_IO_CHUNK_DATA) != 0) {
            if (self.readable_ < count)
                png_error(png, "it has far more data than its size needs");
            self.readable_ -= count;
        }
        self.rest_.remove_prefix(self.rest_.copy(reinterpret_cast<char*>(into), count));
    }

    static void fail(png_structp png, const char* text) {
        auto& message = static_cast<PngDecoder*>(png_get_error_ptr(png))->message_;
        std::string_view(text).copy(message.data(), message.size() - 1);
        png_longjmp(png, 1);
    }

    static void ignore(png_structp /*png*/, const char* /*text*/) {}

    std::string_view rest_;
    int crc_action_;
    std::size_t readable_ = SIZE_MAX; ///< Bytes of chunks, until the next row begins.
    Frame frame_;
    std::array<char, 200> message_{};
    png_structp png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, ignore);
    png_infop info_ = png_create_info_struct(png_);
};

} // namespace

Frame decode_still_png(std::string_view bytes, PngChecksums checksums) {
    return PngDecoder(bytes, checksums).decode();
}

} // namespace lp55::pixels
