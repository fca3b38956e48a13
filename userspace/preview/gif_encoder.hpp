// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"

#include <gif_lib.h>

#include <array>
#include <memory>
#include <span>
#include <string>
#include <utility>

namespace lp55::preview {

/// Makes the bytes of a GIF that loops for ever, and whose frames each have their own palette.
class GifEncoder {
public:
    GifEncoder(int width, int height) : width_(width), height_(height) {
        check(gif_ != nullptr ? GIF_OK : GIF_ERROR);
        EGifSetGifVersion(gif_.get(), true);
        check(EGifPutScreenDesc(gif_.get(), width, height, 8, 0, nullptr));
        constexpr std::array<GifByteType, 3> loop_for_ever{1, 0, 0};
        check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
        check(EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0"));
        check(EGifPutExtensionBlock(gif_.get(), loop_for_ever.size(), loop_for_ever.data()));
        check(EGifPutExtensionTrailer(gif_.get()));
    }
    GifEncoder(const GifEncoder&) = delete;
    GifEncoder& operator=(const GifEncoder&) = delete;

    /// The palette's size is a power of two.
    void begin_frame(std::span<GifColorType> palette, int centiseconds) {
        const GraphicsControlBlock control{DISPOSE_DO_NOT, false, centiseconds,
                                           NO_TRANSPARENT_COLOR};
        std::array<GifByteType, 4> extension{};
        EGifGCBToExtension(&control, extension.data());
        check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(),
                               extension.data()));

        const auto size = static_cast<int>(palette.size());
        const ColorMapObject map{size, GifBitSize(size), false, palette.data()};
        check(EGifPutImageDesc(gif_.get(), 0, 0, width_, height_, false, &map));
    }

    /// The frame's next pixels, row by row.
    void add(std::span<GifByteType> indices) {
        check(EGifPutLine(gif_.get(), indices.data(), static_cast<int>(indices.size())));
    }

    /// What has been encoded since the last call.
    std::string take() { return std::exchange(encoded_, ""); }

    /// Returns the last bytes.
    std::string finish() {
        gif_.reset();
        return take();
    }

private:
    static void check(int result) {
        if (result != GIF_OK)
            throw Error("cannot encode the GIF");
    }

    /// No exception may pass through the library, so its bytes are collected and written later.
    static int collect(GifFileType* gif, const GifByteType* bytes, int count) {
        static_cast<std::string*>(gif->UserData)->append(bytes, bytes + count);
        return count;
    }

    int width_;
    int height_;
    std::string encoded_;
    std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_{
        EGifOpen(&encoded_, collect, nullptr),
        [](GifFileType* gif) { EGifCloseFile(gif, nullptr); }};
};

} // namespace lp55::preview
