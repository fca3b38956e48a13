// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/command_lines.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"

#include <algorithm>
#include <utility>

namespace lp55::pixels {
namespace {

constexpr const char* little_endian_mark = "\xff\xfe";
constexpr const char* big_endian_mark = "\xfe\xff";

/// JSON begins in ASCII, which UTF-16 pads with a zero.
const char* mark_for(std::string_view head) {
    if (head.starts_with(little_endian_mark) || head[1] == '\0')
        return little_endian_mark;
    return head.starts_with(big_endian_mark) || head[0] == '\0' ? big_endian_mark : "";
}

bool ends_a_line(unsigned unit) {
    return unit == '\n' || unit == '\r';
}

} // namespace

unsigned CommandLines::unit_at(std::size_t place) const {
    const unsigned first = static_cast<unsigned char>(bytes_[place]);
    if (unit_size() == 1)
        return first;
    const unsigned second = static_cast<unsigned char>(bytes_[place + 1]);
    return mark_ == big_endian_mark ? first << 8 | second : second << 8 | first;
}

void CommandLines::add(std::string_view bytes) {
    bytes_.erase(0, taken_);
    complete_ -= taken_;
    scanned_ -= std::exchange(taken_, 0);
    bytes_ += bytes;
    if (bytes_.size() > 16 * max_source_bytes)
        throw Error("standard input has over 16 MiB of commands that cannot be carried out yet");
    if (!mark_ && bytes_.size() >= 2)
        mark_ = mark_for(bytes_);
    for (; mark_ && scanned_ + unit_size() <= bytes_.size(); scanned_ += unit_size())
        if (ends_a_line(unit_at(scanned_)))
            complete_ = scanned_ + unit_size();
    if (bytes.empty())
        complete_ = scanned_ = bytes_.size();
}

std::optional<Source> CommandLines::take() {
    const std::size_t begin = taken_;
    std::size_t end = begin;
    while (end + unit_size() <= complete_ && !ends_a_line(unit_at(end)))
        end += unit_size();
    const unsigned ending = end + unit_size() <= complete_ ? unit_at(end) : 0;
    taken_ = std::min(end + unit_size(), complete_);
    const bool is_rest_of_crlf =
        std::exchange(follows_cr_, ending == '\r') && end == begin && ending == '\n';
    number_ += is_rest_of_crlf ? 0 : 1;
    if (end == begin)
        return std::nullopt;
    if (end - begin > max_source_bytes)
        throw SourceError({"<stdin>", number_, 1, ""}, "a line can have 1 MiB at most");
    Source line("<stdin>", mark_.value_or("") + bytes_.substr(begin, end - begin));
    return trim(line.text()).empty() ? std::nullopt : std::optional(std::move(line));
}

} // namespace lp55::pixels
