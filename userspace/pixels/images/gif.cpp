// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "pixels/images/decoders.hpp"

#include <fmt/format.h>
#include <gif_lib.h>

#include <algorithm>
#include <array>

namespace lp55::pixels {
namespace {

class GifDecoder {
public:
    GifDecoder(std::string_view bytes, ClipBuilder& builder) : rest_(bytes), builder_(builder) {
        int error = 0;
        gif_ = DGifOpen(this, supply, &error);
        if (gif_ == nullptr)
            fail(GifErrorString(error));
    }
    GifDecoder(const GifDecoder&) = delete;
    GifDecoder& operator=(const GifDecoder&) = delete;
    ~GifDecoder() { DGifCloseFile(gif_, nullptr); }

    /// DGifSlurp() would hold every frame at once, whatever their size.
    void decode() {
        builder_.begin_animation({gif_->SWidth, gif_->SHeight});
        for (GifRecordType type{}; type != TERMINATE_RECORD_TYPE;) {
            check(DGifGetRecordType(gif_, &type));
            if (type == EXTENSION_RECORD_TYPE)
                read_extension();
            else if (type == IMAGE_DESC_RECORD_TYPE)
                read_frame();
        }
    }

private:
    static constexpr GraphicsControlBlock no_control{DISPOSAL_UNSPECIFIED, false, 0,
                                                     NO_TRANSPARENT_COLOR};

    /// A block begins with its length.
    static std::string_view data_of(const GifByteType* block) {
        return {reinterpret_cast<const char*>(block + 1), block[0]};
    }

    void read_extension() {
        int code = 0;
        GifByteType* block = nullptr;
        check(DGifGetExtension(gif_, &code, &block));
        if (block == nullptr)
            return;
        if (code == GRAPHICS_EXT_FUNC_CODE &&
            DGifExtensionToGCB(block[0], block + 1, &control_) != GIF_OK)
            fail("invalid graphic control extension");
        const bool is_looping =
            code == APPLICATION_EXT_FUNC_CODE &&
            (data_of(block) == "NETSCAPE2.0" || data_of(block) == "ANIMEXTS1.0");
        while (block != nullptr) {
            if (is_looping && block[0] == 3 && block[1] == 1) {
                const unsigned repeats = read_field(data_of(block), 1, 2, std::endian::little);
                builder_.set_plays(repeats == 0 ? 0 : repeats + 1);
            }
            check(DGifGetExtensionNext(gif_, &block));
        }
    }

    void read_frame() {
        check(DGifGetImageDesc(gif_));
        const GifImageDesc& image = gif_->Image;
        if (image.Width <= 0 || image.Height <= 0)
            fail("a frame has no pixels");
        Patch patch{.picture = Frame({image.Width, image.Height}),
                    .left = image.Left,
                    .top = image.Top,
                    .delay = std::chrono::milliseconds(10 * control_.DelayTime)};
        // As in browsers, the background is transparent and not the background colour.
        if (control_.DisposalMode == DISPOSE_BACKGROUND)
            patch.disposal = Patch::Disposal::clear;
        else if (control_.DisposalMode == DISPOSE_PREVIOUS)
            patch.disposal = Patch::Disposal::restore;

        const auto colours = palette(image.ColorMap != nullptr ? image.ColorMap : gif_->SColorMap);
        std::vector<GifPixelType> line(static_cast<std::size_t>(image.Width));
        const auto read_rows = [&](int first, int step) {
            for (int row = first; row < image.Height; row += step) {
                check(DGifGetLine(gif_, line.data(), image.Width));
                std::ranges::transform(line, patch.picture.row(image.Height - 1 - row).begin(),
                                       [&](GifPixelType index) { return colours[index]; });
            }
        };
        if (image.Interlace)
            for (const auto& [first, step] : {std::pair{0, 8}, {4, 8}, {2, 4}, {1, 2}})
                read_rows(first, step);
        else
            read_rows(0, 1);
        builder_.add_patch(patch);
        control_ = no_control;
    }

    std::array<Pixel, 256> palette(const ColorMapObject* map) const {
        if (map == nullptr)
            fail("a frame has no colour table");
        std::array<Pixel, 256> colours{};
        for (int i = 0; i < map->ColorCount; ++i)
            if (const GifColorType& colour = map->Colors[i]; i != control_.TransparentColor)
                colours.at(static_cast<std::size_t>(i)) = {colour.Red, colour.Green, colour.Blue,
                                                           255};
        return colours;
    }

    static int supply(GifFileType* gif, GifByteType* into, int count) {
        auto& self = *static_cast<GifDecoder*>(gif->UserData);
        const auto wanted = static_cast<std::size_t>(count);
        const std::size_t given = self.rest_.copy(reinterpret_cast<char*>(into), wanted);
        self.rest_.remove_prefix(given);
        self.is_truncated_ |= given < wanted;
        return static_cast<int>(given);
    }

    void check(int result) const {
        if (result != GIF_OK)
            fail(GifErrorString(gif_->Error));
    }

    [[noreturn]] void fail(const char* reason) const {
        throw Error(
            {Diag::invalid_image, fmt::format("cannot decode this GIF: {}",
                                              is_truncated_       ? "the file is truncated"
                                              : reason != nullptr ? reason
                                                                  : "the file is damaged")});
    }

    std::string_view rest_;
    bool is_truncated_ = false;
    ClipBuilder& builder_;
    GifFileType* gif_ = nullptr;
    GraphicsControlBlock control_ = no_control;
};

} // namespace

void decode_gif(std::string_view bytes, ClipBuilder& builder) {
    GifDecoder(bytes, builder).decode();
}

} // namespace lp55::pixels
