// SPDX-License-Identifier: GPL-2.0-only
// libpng does not know APNG. But each frame is the data of a PNG, which it decodes once that has a
// header.
#include "base/problem.hpp"
#include "pixels/images/decoders.hpp"

#include <fmt/format.h>

namespace lp55::pixels {
namespace {

struct PngChunk {
    std::string_view type;
    std::string_view data;
};

/// Returns IEND if no whole chunk is left.
PngChunk take_chunk(std::string_view& rest) {
    constexpr std::size_t framing = 12; // The length, the type and the checksum.
    const std::size_t length = read_field(rest, 0, 4);
    if (rest.size() < framing || length > rest.size() - framing)
        return {"IEND", {}};
    const PngChunk chunk{rest.substr(4, 4), rest.substr(8, length)};
    rest.remove_prefix(framing + length);
    return chunk;
}

/// Its checksum is left zero.
void append_chunk(std::string& file, std::string_view type, std::string_view data) {
    for (const int shift : {24, 16, 8, 0})
        file += static_cast<char>(data.size() >> shift);
    file.append(type).append(data).append(4, '\0');
}

[[noreturn]] void refuse_apng(const std::string& reason) {
    throw Error({Diag::invalid_image, "cannot decode this APNG: " + reason});
}

/// Returns the data of the acTL chunk, which makes a PNG an animation if it precedes the image.
std::optional<std::string_view> animation_control(std::string_view chunks) {
    for (;;) {
        const auto [type, data] = take_chunk(chunks);
        if (type == "acTL")
            return data;
        if (type == "IDAT" || type == "IEND")
            return std::nullopt;
    }
}

class ApngDecoder {
public:
    ApngDecoder(Size canvas, ClipBuilder& builder) : canvas_(canvas), builder_(builder) {}

    /// Returns the number of frames.
    unsigned decode(std::string_view chunks) {
        constexpr std::size_t largest_palette = 768;
        builder_.begin_animation(canvas_);
        for (;;) {
            const auto [type, data] = take_chunk(chunks);
            if (type == "IHDR" && header_.empty()) {
                header_ = data;
            } else if ((type == "PLTE" || type == "tRNS") && data.size() <= largest_palette) {
                (type == "PLTE" ? palette_ : transparency_) = data;
            } else if (type == "IDAT" && control_) { // Otherwise it is no part of the animation.
                image_data_ += data;
            } else if (type == "fdAT" && data.size() >= 4) {
                image_data_ += data.substr(4);
            } else if (type == "fcTL" || type == "IEND") {
                if (control_)
                    add_frame(*control_);
                if (type == "IEND")
                    return frames_;
                control_ = data;
                image_data_.clear();
            }
        }
    }

private:
    void add_frame(std::string_view control) {
        ++frames_;
        const auto field = [&](std::size_t offset, std::size_t length) -> std::int64_t {
            return read_field(control, offset, length);
        };
        if (control.size() != 26 || field(24, 1) > 2 || field(25, 1) > 1)
            refuse_apng(fmt::format("frame {} has an invalid fcTL chunk", frames_));
        if (field(12, 4) + field(4, 4) > canvas_.width ||
            field(16, 4) + field(8, 4) > canvas_.height)
            refuse_apng(fmt::format("frame {} lies outside the image", frames_));

        std::string file(png_signature);
        append_chunk(file, "IHDR", std::string(control.substr(4, 8)).append(header_.substr(8)));
        if (!palette_.empty())
            append_chunk(file, "PLTE", palette_);
        if (!transparency_.empty())
            append_chunk(file, "tRNS", transparency_);
        append_chunk(file, "IDAT", image_data_);
        append_chunk(file, "IEND", {});
        const Duration second = std::chrono::seconds(1);
        builder_.add_patch(
            {.picture = decode_still_png(file, PngChecksums::ignore),
             .left = static_cast<int>(field(12, 4)),
             .top = static_cast<int>(field(16, 4)),
             .blends = field(25, 1) == 1,
             .delay = second * field(20, 2) / (field(22, 2) > 0 ? field(22, 2) : 100),
             .disposal = static_cast<Patch::Disposal>(field(24, 1))});
    }

    Size canvas_;
    ClipBuilder& builder_;
    std::string_view header_;
    std::string_view palette_;
    std::string_view transparency_;
    std::optional<std::string_view> control_; ///< Of the frame whose data are being collected.
    std::string image_data_;
    unsigned frames_ = 0;
};

} // namespace

void decode_png(std::string_view bytes, ClipBuilder& builder) {
    // This checks the header, and every chunk's checksum.
    Frame still = decode_still_png(bytes, PngChecksums::verify);
    const auto chunks = bytes.substr(png_signature.size());
    const auto control = animation_control(chunks);
    if (!control)
        return builder.add_still(std::move(still));
    const unsigned frames = ApngDecoder(still.size(), builder).decode(chunks);
    if (const unsigned promised = read_field(*control, 0, 4); frames != promised)
        refuse_apng(fmt::format("it should have {} frames, but has {}", promised, frames));
    builder.set_plays(read_field(*control, 4, 4));
}

} // namespace lp55::pixels
