// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/command_lines.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"

#include <algorithm>
#include <utility>

namespace lp55::pixels {
namespace {

/// The byte-order mark that a stream has or could have, or none for single bytes. JSON begins in
/// ASCII, which the wide encodings pad with zeros. Empty if it is too early to tell.
std::optional<std::string_view> mark_for(std::string_view head) {
    using namespace std::string_view_literals;
    if (head.size() < 2)
        return std::nullopt;
    const bool is_big = head[0] == '\0' || head.starts_with("\xfe\xff");
    if (!is_big && head[1] != '\0' && !head.starts_with("\xff\xfe"))
        return "";
    if (head.size() < 4)
        return std::nullopt;
    if (is_big)
        return head.starts_with("\0\0"sv) ? "\0\0\xfe\xff"sv : "\xfe\xff"sv;
    return head.substr(2).starts_with("\0\0"sv) ? "\xff\xfe\0\0"sv : "\xff\xfe"sv;
}

bool ends_a_line(unsigned unit) {
    return unit == '\n' || unit == '\r';
}

} // namespace

unsigned CommandLines::unit_at(std::size_t place) const {
    const bool is_big_endian = mark_ && mark_->ends_with('\xff');
    unsigned unit = 0;
    for (std::size_t i = 0; i < unit_size(); ++i)
        unit = unit << 8 | static_cast<unsigned char>(
                               bytes_[place + (is_big_endian ? i : unit_size() - 1 - i)]);
    return unit;
}

void CommandLines::add(std::string_view bytes) {
    bytes_.erase(0, taken_);
    complete_ -= taken_;
    scanned_ -= std::exchange(taken_, 0);
    bytes_ += bytes;
    if (bytes_.size() > 16 * max_source_bytes)
        throw Error({Diag::limit_exceeded,
                     "too many commands are waiting on standard input (the maximum is 16 MiB)"});
    if (!mark_)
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
        throw SourceError({"<stdin>", number_, 1, ""},
                          {Diag::limit_exceeded, "the line is too long (the maximum is 1 MiB)"});
    Source line("<stdin>", std::string(mark_.value_or("")) + bytes_.substr(begin, end - begin));
    return trim(line.text()).empty() ? std::nullopt : std::optional(std::move(line));
}

} // namespace lp55::pixels
