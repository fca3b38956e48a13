// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

bool is_blank(char c);
bool is_digit(char c);
std::optional<unsigned> hex_digit(char c);

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// Removes the first run of non-blanks from `text`, and returns it.
std::string_view take_token(std::string_view& text);

/// Keeps empty fields: "a,,b" has three.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// The whole of `text` must be the number. Base 0 takes decimal, or hex after "0x".
std::optional<unsigned> parse_unsigned(std::string_view text, int base = 10);

/// The candidate that `word` is most likely a misspelling of, or nothing.
std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates);

/// Returns text such as "1 word", "2 words".
std::string counted(std::size_t count, std::string_view noun);

/// Replaces control characters, so that a user's text cannot steer a terminal or break a line.
std::string printable(std::string_view text);

} // namespace lp55
