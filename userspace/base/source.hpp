// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

inline constexpr std::size_t max_source_bytes = std::size_t{1024} * 1024;

/// A user's file. Every text format is read through this, so that how it was saved never matters.
class Source {
public:
    struct Position {
        std::size_t line;   ///< From 1.
        std::size_t column; ///< In characters, from 1.
    };

    Source(std::string name, std::string bytes);

    /// Reads a file. The path "-" is standard input.
    static Source read(const std::string& path);

    const std::string& name() const { return name_; }
    const std::string& bytes() const { return bytes_; }

    /// UTF-8 with "\n" line ends, no byte-order mark, and plain spaces for all other kinds.
    /// The file may be UTF-8, UTF-16 or Latin-1.
    std::string_view text() const { return text_; }

    std::size_t line_count() const { return line_starts_.size(); }
    /// A view into text(), without the line end.
    std::string_view line(std::size_t number) const;
    /// `part` must be a view into text().
    Position position_of(std::string_view part) const;
    /// Likewise, but its cost does not grow with the length of the line.
    std::size_t line_of(std::string_view part) const;

private:
    std::string name_;
    std::string bytes_;
    std::string text_;
    std::vector<std::size_t> line_starts_;
};

std::size_t count_characters(std::string_view utf8);

/// The first character of `utf8`, which may be several bytes.
std::string_view first_character(std::string_view utf8);

} // namespace lp55
