// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/epx_file.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;
using Bytes = std::vector<std::uint8_t>;

constexpr std::size_t most_with_short_positions = 256;

Bytes bytes_in(const Node& node) {
    const std::string text = node.text();
    Bytes bytes;
    for (std::size_t i = 0; i < text.size(); i += 2) {
        const auto byte =
            i + 1 < text.size() ? parse_unsigned(text.substr(i, 2), 16) : std::nullopt;
        if (!byte)
            node.fail({Diag::invalid_animation,
                       fmt::format("expected a pair of hex digits at character {}", i + 1)});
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
                problem = "the last record is truncated";
            return value;
        };
        while (at < data.size() && problem.empty()) {
            const auto kind = static_cast<char>(take(1));
            if (kind != 'I' && kind != 'P' && kind != 'D' && kind != 'F') {
                if (std::any_of(data.begin() + static_cast<std::ptrdiff_t>(at) - 1, data.end(),
                                std::identity()))
                    problem = fmt::format("unknown record type at byte {}; expected I, P, D or F",
                                          at - 1);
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
                    problem =
                        fmt::format("the colour index at byte {} is outside the palette", at - 1);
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

/// What both forms of the file hold.
struct EpxFields {
    Bytes palette;
    Bytes records;
    int frames_a_second;
    int loops;
};

/// A fault is reported at `location`.
EpxFile decode_epx(const EpxFields& fields, Size likely, const Location& location) {
    const Duration frame_time =
        Duration(1s) / (fields.frames_a_second > 0 ? fields.frames_a_second : 12);
    std::array readings{Decoded(fields.records, fields.palette, frame_time, 1),
                        Decoded(fields.records, fields.palette, frame_time, 2)};
    // After the displays that it was made for come all other squares.
    std::vector<Size> sizes{likely, {16, 16}, {18, 18}, {32, 32}, {48, 48}, {64, 64}};
    for (int side = 1; side <= 256; ++side)
        sizes.push_back({side, side});
    for (const Size size : sizes)
        if (Decoded& reading = readings[size.area() > most_with_short_positions ? 1 : 0];
            size.area() > 0 && size.area() <= max_area && reading.fits(size))
            return {size, std::move(reading.records), fields.loops % 255};
    const Decoded& better = readings[readings[0].problem.empty() ? 0 : 1];
    if (!better.problem.empty())
        throw SourceError(location, {Diag::invalid_animation, better.problem});
    throw SourceError(location,
                      {Diag::invalid_animation,
                       fmt::format("the animation's {} pixels do not make a square", better.needed),
                       "give its size"});
}

constexpr std::string_view hex_literal = "hex`";

bool is_white_space(char character) {
    return is_blank(character) || character == '\n';
}

/// Returns the text of the hex literal, or all of it if it has none.
std::string_view hex_digits_of(const Source& source) {
    const std::string_view text = source.text();
    const auto opening = text.find(hex_literal);
    if (opening == std::string_view::npos)
        return text;
    const auto rest = text.substr(opening + hex_literal.size());
    const auto closing = rest.find('`');
    if (closing == std::string_view::npos)
        throw SourceError(locate(source, text.substr(opening)),
                          {Diag::invalid_animation, "this hex literal has no closing backtick"});
    if (const auto second = rest.find(hex_literal, closing); second != std::string_view::npos)
        throw SourceError(locate(source, rest.substr(second)),
                          {Diag::invalid_animation, "the file has more than one hex literal",
                           "put each animation into a file of its own"});
    return rest.substr(0, closing);
}

Bytes bytes_in(const Source& source, std::string_view digits) {
    Bytes bytes;
    std::size_t count = 0;
    for (std::size_t i = 0; i < digits.size(); ++i) {
        if (is_white_space(digits[i]))
            continue;
        const auto digit = hex_digit(digits[i]);
        if (!digit)
            throw SourceError(locate(source, digits.substr(i)),
                              {Diag::invalid_animation, "expected a hex digit"});
        bytes.resize(count++ / 2 + 1);
        bytes.back() = static_cast<std::uint8_t>(bytes.back() * 16U + *digit);
    }
    if (count % 2 != 0)
        throw SourceError(locate(source, digits),
                          {Diag::invalid_animation, "the number of hex digits is odd"});
    return bytes;
}

} // namespace

bool EpxFile::is_one(const Node& object) {
    return object.find("frameshex") && !object.find("type");
}

EpxFile EpxFile::read(const Node& object, Size likely) {
    const Node frames = object.require("FramesHex");
    const Bytes data = bytes_in(frames);
    const Bytes palette = bytes_in(object.require("PaletteHex"));
    if (const auto length = object.find("frameshexlength");
        length && length->number(0, 1e9) != 2.0 * static_cast<double>(data.size()))
        length->fail({Diag::invalid_animation,
                      fmt::format("wrong length: FramesHex has {} characters", 2 * data.size())});
    const auto rate = object.find("framerate");
    const auto loops = object.find("loopcount");
    return decode_epx(
        {palette, data, rate ? rate->whole(0, 255) : 0, loops ? loops->whole(0, 255) : 0}, likely,
        frames.location());
}

bool EpxFile::is_hex(std::string_view text) {
    const auto is_digit = [](char each) { return hex_digit(each).has_value(); };
    if (text.find(hex_literal) != std::string_view::npos) {
        // A scene could have these characters in a string or a comment.
        const std::string lower = lower_case(text);
        return lower.find("\"type\"") == std::string::npos &&
               lower.find("\"frameshex\"") == std::string::npos;
    }
    return std::ranges::any_of(text, is_digit) && std::ranges::all_of(text, [&](char each) {
               return is_digit(each) || is_white_space(each);
           });
}

EpxFile EpxFile::read_hex(const Source& source, Size likely) {
    const std::string_view digits = hex_digits_of(source);
    const Location location = locate(source, digits);
    const Bytes bytes = bytes_in(source, digits);
    // The header has the number of records, the loops, the rate, and the two lengths.
    constexpr std::size_t header_size = 10;
    const auto little_endian = [&](std::size_t offset, std::size_t length) {
        std::uint64_t value = 0;
        for (std::size_t i = offset + length; i > offset; --i)
            value = value << 8 | (i <= bytes.size() ? bytes[i - 1] : 0U);
        return value;
    };
    const std::uint64_t palette_end = header_size + little_endian(4, 2);
    const std::uint64_t records_end = palette_end + little_endian(6, 4);
    const auto at = [&](std::uint64_t offset) {
        return bytes.begin() + static_cast<std::ptrdiff_t>(offset);
    };
    // MakeCode's form ends in zeros.
    if (records_end > bytes.size() || std::any_of(at(records_end), bytes.end(), std::identity()))
        throw SourceError(location, {Diag::invalid_animation,
                                     fmt::format("invalid Expressive Pixels animation: its header "
                                                 "calls for {} bytes, but it has {}",
                                                 records_end, bytes.size())});
    return decode_epx({{at(header_size), at(palette_end)},
                       {at(palette_end), at(records_end)},
                       bytes[3],
                       bytes[2]},
                      likely, location);
}

} // namespace lp55::pixels
