// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/rows.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace lp55::pixels {
namespace {

// The compiler turns these types into SSE2 or NEON. Without either, it would take them apart, which
// is slower than working on one pixel in a register.
#if defined(__SSE2__) || defined(__ARM_NEON)
constexpr bool has_vectors = true;
#else
constexpr bool has_vectors = false;
#endif
using FourWords [[gnu::vector_size(16)]] = std::uint32_t;
using EightHalves [[gnu::vector_size(16)]] = std::uint16_t;

constexpr unsigned alpha_shift = std::endian::native == std::endian::little ? 24 : 0;
constexpr std::uint32_t alpha_mask = 0xffU << alpha_shift;
constexpr std::uint32_t even_bytes = 0x00ff00ff;

/// Multiplies both halves of a word, which are up to 255, by a factor of up to 256.
std::uint32_t times(std::uint32_t halves, std::uint32_t factor) {
    return halves * factor;
}

[[maybe_unused]] FourWords times(FourWords halves, FourWords factor) {
    return std::bit_cast<FourWords>(std::bit_cast<EightHalves>(halves) *
                                    std::bit_cast<EightHalves>(factor | factor << 16));
}

template <typename Words, typename Item>
Words load(const Item* items) {
    Words words;
    std::memcpy(&words, items, sizeof words);
    return words;
}

/// Sets each of `count` pixels to change(pixel, index). That takes a word or FourWords.
template <typename Item, typename Change>
void change_each(Item* items, std::size_t count, const Change& change) {
    const auto store = [&](std::size_t index, auto words) {
        std::memcpy(static_cast<void*>(items + index), &words, sizeof words);
    };
    std::size_t i = 0;
    if constexpr (has_vectors)
        for (; i + 4 <= count; i += 4)
            store(i, change(load<FourWords>(items + i), i));
    for (; i < count; ++i)
        store(i, change(load<std::uint32_t>(items + i), i));
}

template <typename Words>
Words alpha_of(Words pixel) {
    return pixel >> alpha_shift & 0xff;
}

template <typename Words>
Words blended(Words sum, Words pixel) {
    const Words share = times(alpha_of(pixel), 256 - alpha_of(sum)) >> 8;
    // Dimmed by the share, an alpha of 255 becomes the share itself.
    const Words opaque = pixel | alpha_mask;
    return sum + ((times(opaque & even_bytes, share + 1) >> 8 & even_bytes) |
                  (times(opaque >> 8 & even_bytes, share + 1) & ~even_bytes));
}

} // namespace

void fill_row(Row row, Pixel pixel) {
    const auto word = std::bit_cast<std::uint32_t>(pixel);
    change_each(row.data(), row.size(),
                [word]<typename Words>(Words, std::size_t) { return Words() + word; });
}

void dim_alpha(Row row, unsigned alpha) {
    if (alpha == 255)
        return;
    change_each(row.data(), row.size(), [alpha]<typename Words>(Words pixel, std::size_t) {
        const Words dimmed = times(alpha_of(pixel), Words() + (alpha + 1)) >> 8;
        return (pixel & ~alpha_mask) | dimmed << alpha_shift;
    });
}

void replace_transparent(Row row, Pixel background) {
    const auto word = std::bit_cast<std::uint32_t>(background);
    change_each(row.data(), row.size(), [word]<typename Words>(Words pixel, std::size_t) {
        return (pixel & alpha_mask) == 0 ? Words() + word : pixel;
    });
}

Blend::Blend(std::size_t length) {
    std::fill_n(sums_.begin(), length, 0);
}

void Blend::add(std::size_t first, std::span<const Pixel> layer) {
    change_each(&sums_[first], layer.size(),
                [pixels = layer.data()]<typename Words>(Words sum, std::size_t i) {
                    return blended(sum, load<Words>(pixels + i));
                });
}

void Blend::finish(Pixel background, Row out) {
    const auto word = std::bit_cast<std::uint32_t>(background);
    change_each(out.data(), out.size(), [this, word]<typename Words>(Words, std::size_t i) {
        return blended(load<Words>(&sums_[i]), Words() + word);
    });
    if (background.a == 255)
        return;
    // What is still seen through gets its colour back at full strength.
    for (Pixel& pixel : out) {
        if (pixel.a == 0 || pixel.a == 255)
            continue;
        const unsigned boost = 65025U / pixel.a + 1;
        const auto boosted = [boost](unsigned channel) {
            return static_cast<std::uint8_t>(std::min(255U, channel * boost >> 8));
        };
        pixel = {boosted(pixel.r), boosted(pixel.g), boosted(pixel.b), pixel.a};
    }
}

} // namespace lp55::pixels
