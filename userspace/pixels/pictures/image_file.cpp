// SPDX-License-Identifier: GPL-2.0-only
// Both libraries report errors by longjmp. So a decoder keeps all that it owns in members, and no
// function between its setjmp and the library has anything to destroy.
#include "pixels/pictures/image_file.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <array>
#include <csetjmp>
#include <cstdio>
#include <new>

#include <jpeglib.h>
#include <png.h>

namespace lp55::pixels {
namespace {

constexpr std::string_view png_signature = "\x89PNG\r\n\x1a\n";
constexpr std::string_view jpeg_signature = "\xff\xd8\xff";

static_assert(sizeof(Pixel) == 4, "rows are decoded in place, as RGBA");

unsigned char* row_from_top(Frame& frame, int row) {
    return reinterpret_cast<unsigned char*>(frame.row(frame.size().height - 1 - row).data());
}

class PngDecoder {
public:
    explicit PngDecoder(std::string_view bytes) : rest_(bytes) {}
    PngDecoder(const PngDecoder&) = delete;
    PngDecoder& operator=(const PngDecoder&) = delete;
    ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Frame decode() {
        if (info_ == nullptr)
            throw std::bad_alloc();
        if (setjmp(png_jmpbuf(png_)) != 0) // NOLINT(cert-err52-cpp)
            throw Error(fmt::format("cannot decode this PNG: {}", printable(message_.data())));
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
        png_set_crc_action(png_, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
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
            png_error(png, "the file is cut short");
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
    std::size_t readable_ = SIZE_MAX; ///< Bytes of chunks, until the next row begins.
    Frame frame_;
    std::array<char, 200> message_{};
    png_structp png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, ignore);
    png_infop info_ = png_create_info_struct(png_);
};

class JpegDecoder {
public:
    explicit JpegDecoder(std::string_view bytes) : bytes_(bytes) {
        jpeg_.err = jpeg_std_error(&errors_);
        jpeg_.client_data = this;
        errors_.error_exit = fail;
        errors_.emit_message = fail_if_warning;
        progress_.progress_monitor = limit_scans;
    }
    JpegDecoder(const JpegDecoder&) = delete;
    JpegDecoder& operator=(const JpegDecoder&) = delete;
    ~JpegDecoder() { jpeg_destroy_decompress(&jpeg_); }

    Frame decode() {
        if (setjmp(escape_) != 0) // NOLINT(cert-err52-cpp)
            throw Error(fmt::format("cannot decode this JPEG: {}", printable(message_.data())));
        read();
        return std::move(frame_);
    }

private:
    /// Each scan goes over the whole picture, and real files have about ten.
    static constexpr int most_scans = 200;

    void read() {
        jpeg_create_decompress(&jpeg_);
        jpeg_.progress = &progress_;
        jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes_.data()), bytes_.size());
        jpeg_read_header(&jpeg_, TRUE);
        frame_ = Frame({static_cast<int>(jpeg_.image_width), static_cast<int>(jpeg_.image_height)});
        if (jpeg_.num_components == 4)
            throw Error("this JPEG is in CMYK; save it as RGB");
        jpeg_.out_color_space = JCS_EXT_RGBA;
        jpeg_start_decompress(&jpeg_);
        for (int row = 0; row < frame_.size().height; ++row) {
            JSAMPROW samples = row_from_top(frame_, row);
            jpeg_read_scanlines(&jpeg_, &samples, 1);
        }
        jpeg_finish_decompress(&jpeg_);
    }

    static JpegDecoder& owner(j_common_ptr jpeg) {
        return *static_cast<JpegDecoder*>(jpeg->client_data);
    }

    [[noreturn]] void escape() { std::longjmp(escape_, 1); } // NOLINT(cert-err52-cpp)

    static void fail(j_common_ptr jpeg) {
        jpeg->err->format_message(jpeg, owner(jpeg).message_.data());
        owner(jpeg).escape();
    }

    /// After a warning, the library would make up the pixels that it lacks.
    static void fail_if_warning(j_common_ptr jpeg, int level) {
        if (level < 0)
            fail(jpeg);
    }

    static void limit_scans(j_common_ptr jpeg) {
        JpegDecoder& self = owner(jpeg);
        if (self.jpeg_.input_scan_number <= most_scans)
            return;
        fmt::format_to(self.message_.data(), "it has more than {} scans", most_scans);
        self.escape();
    }

    std::string_view bytes_;
    Frame frame_;
    std::array<char, JMSG_LENGTH_MAX> message_{};
    std::jmp_buf escape_{};
    jpeg_error_mgr errors_{};
    jpeg_progress_mgr progress_{};
    jpeg_decompress_struct jpeg_{};
};

} // namespace

bool is_image(std::string_view bytes) {
    return bytes.starts_with(png_signature) || bytes.starts_with(jpeg_signature);
}

Frame read_image(const std::string& path) {
    const std::string bytes = read_file(path, largest_image_file);
    try {
        if (bytes.starts_with(png_signature))
            return PngDecoder(bytes).decode();
        if (bytes.starts_with(jpeg_signature))
            return JpegDecoder(bytes).decode();
        throw Error("this is neither a PNG nor a JPEG");
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", printable(path), error.what()), error.code());
    }
}

} // namespace lp55::pixels
