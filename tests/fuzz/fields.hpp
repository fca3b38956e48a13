// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace lp55::fuzz {

/// Cuts a binary input into fields. Past its end, numbers are zero.
class Fields {
public:
    explicit Fields(std::string_view input) : rest_(input) {}

    bool empty() const { return rest_.empty(); }

    template <typename Value>
    Value take() {
        Value value{};
        rest_.remove_prefix(rest_.copy(reinterpret_cast<char*>(&value), sizeof(value)));
        return value;
    }

    /// Up to `count` bytes.
    std::vector<std::uint8_t> bytes(std::size_t count = std::string_view::npos) {
        const auto part = rest_.substr(0, count);
        rest_.remove_prefix(part.size());
        return {part.begin(), part.end()};
    }

    /// As many bytes as the next 16 bits say.
    std::vector<std::uint8_t> counted_bytes() { return bytes(take<std::uint16_t>()); }

private:
    std::string_view rest_;
};

/// For seeds: what take() reads as these values.
template <typename... Values>
std::string packed(const Values&... values) {
    return (std::string(reinterpret_cast<const char*>(&values), sizeof(values)) + ...);
}

/// For seeds: what counted_bytes() reads as these.
inline std::string with_count(const std::string& bytes) {
    return packed(static_cast<std::uint16_t>(bytes.size())) + bytes;
}

} // namespace lp55::fuzz
