// SPDX-License-Identifier: GPL-2.0-only
// The library reports errors by longjmp. So the decoder keeps all that it owns in members, and no
// function between its setjmp and the library has anything to destroy.
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/images/decoders.hpp"

#include <fmt/format.h>

#include <array>
#include <csetjmp>
#include <cstdio>

#include <jpeglib.h>

namespace lp55::pixels {
namespace {

class JpegDecoder {
public:
    JpegDecoder(std::string_view bytes, bool may_shrink) : bytes_(bytes), may_shrink_(may_shrink) {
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
            throw Error({Diag::invalid_image,
                         fmt::format("cannot decode this JPEG: {}", printable(message_.data()))});
        read();
        return std::move(frame_);
    }

private:
    /// Each scan goes over the whole picture, and real files have about ten.
    static constexpr int max_scans = 200;

    void read() {
        jpeg_create_decompress(&jpeg_);
        jpeg_.progress = &progress_;
        jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes_.data()), bytes_.size());
        jpeg_read_header(&jpeg_, TRUE);
        frame_ = Frame(choose_size());
        if (jpeg_.num_components == 4)
            throw Error({Diag::invalid_image, "CMYK JPEG files are not supported",
                         "convert the file to RGB"});
        jpeg_.out_color_space = JCS_EXT_RGBA;
        jpeg_start_decompress(&jpeg_);
        for (int row = 0; row < frame_.size().height; ++row) {
            JSAMPROW samples = row_from_top(frame_, row);
            jpeg_read_scanlines(&jpeg_, &samples, 1);
        }
        jpeg_finish_decompress(&jpeg_);
    }

    /// A photograph is often too large for a Frame, but the library can decode it at half the size
    /// or a quarter. A progressive one is still held whole meanwhile.
    Size choose_size() {
        const unsigned most = !may_shrink_ ? 1 : jpeg_.progressive_mode != 0 ? 2 : 4;
        jpeg_.mem->max_memory_to_use = 128L << 20;
        for (jpeg_.scale_denom = 1; jpeg_.scale_denom <= most; jpeg_.scale_denom *= 2) {
            jpeg_calc_output_dimensions(&jpeg_);
            const Size size{static_cast<int>(jpeg_.output_width),
                            static_cast<int>(jpeg_.output_height)};
            if (size.area() <= max_area)
                return size;
        }
        return {static_cast<int>(jpeg_.image_width), static_cast<int>(jpeg_.image_height)};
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
        if (self.jpeg_.input_scan_number <= max_scans)
            return;
        fmt::format_to(self.message_.data(), "it has more than {} scans", max_scans);
        self.escape();
    }

    std::string_view bytes_;
    bool may_shrink_;
    Frame frame_;
    std::array<char, JMSG_LENGTH_MAX> message_{};
    std::jmp_buf escape_{};
    jpeg_error_mgr errors_{};
    jpeg_progress_mgr progress_{};
    jpeg_decompress_struct jpeg_{};
};

} // namespace

void decode_jpeg(std::string_view bytes, ClipBuilder& builder) {
    builder.add_still(
        upright(JpegDecoder(bytes, builder.scales()).decode(), exif_orientation(bytes)));
}

} // namespace lp55::pixels
