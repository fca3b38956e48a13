// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/led_type.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

constexpr auto chips = std::to_array<LedChip>({
    {"WS2811", 1, 500ns, 50us, 8, 64, 64},
    {"WS2812", 2, 350ns, 50us, 4, 60, 60},
    {"WS2812B", 2, 350ns, 300us, 4, 60, 60}, // Later revisions need the longer reset.
    {"WS2813", 3, 300ns, 300us, 4, 85, 85},
    {"WS2815", 4, 300ns, 300us, 24, 120, 120, true},
    {"P9823", 5, 425ns, 50us, 8, 80, 80},
    {"SK6812", 6, 300ns, 80us, 6, 50, 95},
    {"WS2816", 7, 275ns, 300us, 4, 85, 85, false, true},
    {"WS2813_N", 8, 375ns, 350us, 4, 85, 85},
});

constexpr auto layouts = std::to_array<LedLayout>({{"RGB", 1},
                                                   {"GRB", 2},
                                                   {"RGBW", 3},
                                                   {"GRBW", 4},
                                                   {"RBG", 5},
                                                   {"GBR", 6},
                                                   {"BRG", 7},
                                                   {"BGR", 8},
                                                   {"RBGW", 9},
                                                   {"GBRW", 10},
                                                   {"BRGW", 11},
                                                   {"BGRW", 12}});

template <typename Table>
const auto& look_up(const Table& table, std::string_view name, std::string_view what) {
    std::vector<std::string> names;
    for (const auto& entry : table) {
        if (lower_case(entry.name) == lower_case(name))
            return entry;
        names.emplace_back(entry.name);
    }
    throw UsageError({Diag::usage, fmt::format("unknown {} '{}'", what, name),
                      fmt::format("use one of {}", join(names, ", "))});
}

unsigned field(const std::vector<std::string_view>& fields, std::size_t index, unsigned most,
               std::string_view what) {
    const auto value = index < fields.size() ? parse_unsigned(fields[index]) : 0U;
    if (!value || *value > most)
        throw UsageError({Diag::usage, fmt::format("invalid {} '{}'", what, fields[index]),
                          fmt::format("use a number up to {}", most)});
    return *value;
}

} // namespace

std::span<const LedChip> led_chips() {
    return chips;
}

std::span<const LedLayout> led_layouts() {
    return layouts;
}

LedType LedType::parse(std::string_view text) {
    static const std::map<std::string, std::string_view> old_names{
        {"sk6812", "SK6812.GRBW"},  {"p9823", "P9823.RGB"},   {"ws2812", "WS2812.GRB"},
        {"ws2812b", "WS2812B.GRB"}, {"ws2813", "WS2813.GRB"}, {"ws2815_rgb", "WS2815.RGB"}};
    const auto old = old_names.find(lower_case(text));
    const auto fields = split(old != old_names.end() ? old->second : text, '.');
    const LedChip& chip = look_up(chips, fields[0], "LED chip");
    if (fields.size() < 2 || fields.size() > 4)
        throw UsageError(
            {Diag::usage, fmt::format("invalid LED type '{}'", text),
             fmt::format("write chip.layout, such as {}.GRB, or chip.layout.pause.retries",
                         chip.name)});
    return {&chip, &look_up(layouts, fields[1], "layout"),
            field(fields, 2, 65535, "pause in microseconds"),
            field(fields, 3, 255, "number of retries")};
}

std::string LedType::name() const {
    return fmt::format("{}.{}", chip->name, layout->name);
}

} // namespace lp55::pixels
