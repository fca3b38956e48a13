// SPDX-License-Identifier: GPL-2.0-only
#include "preview/csv.hpp"

#include <array>
#include <charconv>

namespace lp55 {

std::string csv_row(const Sample& sample) {
    const auto microseconds = std::chrono::round<std::chrono::microseconds>(sample.time).count();
    std::array<char, 64> row{};
    char* at = row.data();
    const auto put = [&](auto number) { at = std::to_chars(at, row.end(), number).ptr; };

    put(microseconds / 1000);
    // A leading 1 keeps the fraction's zeros, and then gives way to the point.
    char* point = at;
    put(1000 + microseconds % 1000);
    *point = '.';
    for (const Level level : sample.levels) {
        *at++ = ',';
        put(level);
    }
    *at++ = '\n';
    return {row.data(), at};
}

std::string to_csv(const Trace& trace) {
    std::string text(csv_header);
    for (const auto& sample : trace.samples())
        text += csv_row(sample);
    return text;
}

} // namespace lp55
