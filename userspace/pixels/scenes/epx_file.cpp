// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/epx_file.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;
using Bytes = std::vector<std::uint8_t>;

constexpr std::size_t most_with_short_positions = 256;

Bytes read_hex(const Node& node) {
    const std::string text = node.text();
    Bytes bytes;
    for (std::size_t i = 0; i < text.size(); i += 2) {
        const auto byte =
            i + 1 < text.size() ? parse_unsigned(text.substr(i, 2), 16) : std::nullopt;
        if (!byte)
            node.fail(
                fmt::format("this must be pairs of hex digits, but is not at character {}", i + 1));
        bytes.push_back(static_cast<std::uint8_t>(*byte));
    }
    return bytes;
}

/// One reading of the records, with positions of one or two bytes.
struct Decoded {
    Decoded(const Bytes& data, const Bytes& palette, Duration frame_time,
            std::size_t position_bytes) {
        std::size_t at = 0;
        const auto take = [&](std::size_t length) {
            std::size_t value = 0;
            for (; length > 0 && at < data.size(); --length)
                value = value << 8 | data[at++];
            if (length > 0)
                problem = "the last record is cut short";
            return value;
        };
        while (at < data.size() && problem.empty()) {
            const auto kind = static_cast<char>(take(1));
            if (kind != 'I' && kind != 'P' && kind != 'D' && kind != 'F') {
                if (std::any_of(data.begin() + static_cast<std::ptrdiff_t>(at) - 1, data.end(),
                                std::identity()))
                    problem = fmt::format("byte {} begins no I, P, D or F record", at - 1);
                return;
            }
            const std::size_t count = take(2);
            const bool is_picture = kind == 'I' || kind == 'P';
            auto& record = records.emplace_back(
                EpxFile::Record{{}, kind == 'F', is_picture ? frame_time : Duration(1ms * count)});
            whole_count = std::max(whole_count, kind == 'I' ? count : 0);
            for (std::size_t i = 0; is_picture && i < count && problem.empty(); ++i) {
                const std::size_t position = kind == 'I' ? i : take(position_bytes);
                const std::size_t entry = 3 * take(1);
                if (entry + 2 >= palette.size())
                    problem = fmt::format("byte {} names a colour beyond the palette", at - 1);
                else
                    record.changes.emplace_back(position, Pixel{palette[entry], palette[entry + 1],
                                                                palette[entry + 2], 255});
                needed = std::max(needed, position + 1);
            }
        }
    }

    bool fits(Size size) const {
        return problem.empty() && needed <= size.area() &&
               (whole_count == 0 || whole_count == size.area());
    }

    std::vector<EpxFile::Record> records;
    std::size_t whole_count = 0; ///< Of the largest I record.
    std::size_t needed = 0;
    std::string problem;
};

} // namespace

bool EpxFile::is_one(const Node& object) {
    return object.find("frameshex") && !object.find("type");
}

EpxFile EpxFile::read(const Node& object, Size likely) {
    const Node frames = object.require("FramesHex");
    const Bytes data = read_hex(frames);
    const Bytes palette = read_hex(object.require("PaletteHex"));
    if (const auto length = object.find("frameshexlength");
        length && length->number(0, 1e9) != 2.0 * static_cast<double>(data.size()))
        length->fail(fmt::format("FramesHex has {} characters", 2 * data.size()));
    const auto rate = object.find("framerate");
    const auto loops = object.find("loopcount");
    const int frames_a_second = rate ? rate->whole(0, 255) : 0;
    const Duration frame_time = Duration(1s) / (frames_a_second > 0 ? frames_a_second : 12);

    std::array readings{Decoded(data, palette, frame_time, 1),
                        Decoded(data, palette, frame_time, 2)};
    // After the displays that it was made for come all other squares.
    std::vector<Size> sizes{likely, {16, 16}, {18, 18}, {32, 32}, {48, 48}, {64, 64}};
    for (int side = 1; side <= 256; ++side)
        sizes.push_back({side, side});
    for (const Size size : sizes)
        if (Decoded& reading = readings[size.area() > most_with_short_positions ? 1 : 0];
            size.area() > 0 && size.area() <= largest_area && reading.fits(size))
            return {size, std::move(reading.records), loops ? loops->whole(0, 255) % 255 : 0};
    const Decoded& better = readings[readings[0].problem.empty() ? 0 : 1];
    frames.fail(better.problem.empty()
                    ? fmt::format("the animation has {} pixels, which is no square; give its size",
                                  better.needed)
                    : better.problem);
}

} // namespace lp55::pixels
