// SPDX-License-Identifier: GPL-2.0-only
// The kernel driver's own parser, planner and hw_pattern compiler. Their buffers are on the heap
// and exactly as large as the driver promises, so that the sanitizer sees any access beyond.
#include "base/strings.hpp"
#include "program/hex.hpp"
#include "tests/fuzz/fields.hpp"
#include "tests/fuzz/target.hpp"

extern "C" {
#include "leds-lp55xx-layout.h"
#include "leds-lp55xx-pattern.h"
}

#include <fmt/format.h>

#include <bitset>
#include <cmath>
#include <numeric>

namespace lp55::fuzz {
namespace {

std::optional<Words> parse_as_driver(std::string_view line) {
    const std::vector<char> text(line.begin(), line.end());
    Words words(LP55XX_MEMORY_WORDS);
    const int count = lp55xx_parse_program(text.data(), text.size(), words.data(), words.size());
    if (count <= 0)
        return std::nullopt;
    words.resize(static_cast<std::size_t>(count));
    const auto source = std::make_shared<Source>("input", std::string(line));
    if (const auto ours = unless_refused([&] { return read_hex(source); });
        ours && source->text() == line)
        require(ours->words == words, "the driver and the tools read the same words");
    return words;
}

void check_plan(const lp55xx_layout& before, const lp55xx_layout& planned) {
    std::bitset<LP55XX_MEMORY_WORDS> taken;
    const auto take = [&](unsigned address) {
        require(address < taken.size() && !taken[address], "each word has one use");
        taken[address] = true;
    };
    for (unsigned engine = 0; engine < LP55XX_NUM_ENGINES; ++engine) {
        const auto& [program, claim, place, leds] = planned.tenants[engine];
        if (claim == LP55XX_CLAIM_NONE)
            continue;
        const lp55xx_place& old = before.tenants[engine].place;
        require(claim != LP55XX_CLAIM_RUNNING || (place.base == old.base && place.row == old.row),
                "a running program stays where it is");
        for (unsigned offset = 0; offset < place.size; ++offset)
            take(place.base + offset);
        if (program->reads_row)
            take(place.row);
    }
    Words memory(LP55XX_MEMORY_WORDS);
    std::vector<unsigned long> used(LP55XX_MEMORY_WORDS / (8 * sizeof(long)) + 1);
    lp55xx_layout_render(&planned, memory.data(), used.data());
}

/// The engines take the lines in turn. After a line that ends in a blank, the engine runs.
void fuzz_driver_programs(std::string_view input) {
    std::vector<lp55xx_program> programs(LP55XX_NUM_ENGINES);
    lp55xx_layout layout{};
    unsigned turn = 0;
    for (const auto line : split(input, '\n')) {
        const unsigned engine = turn++ % LP55XX_NUM_ENGINES;
        layout.tenants[engine] = {};
        const auto words = parse_as_driver(line);
        if (!words)
            continue;
        const auto count = static_cast<unsigned>(words->size());
        lp55xx_program_init_image(&programs[engine], words->data(), count, engine % count);
        if (lp55xx_program_init(&programs[engine], words->data(), count, engine) != 0)
            continue;
        lp55xx_layout planned = layout;
        planned.tenants[engine] = {&programs[engine], LP55XX_CLAIM_MOVABLE, {}, 0};
        if (lp55xx_layout_plan(&planned) != 0)
            continue;
        check_plan(layout, planned);
        layout = planned;
        if (line.ends_with(' '))
            layout.tenants[engine].claim = LP55XX_CLAIM_RUNNING;
    }
}

Seeds driver_programs_seeds() {
    const std::string long_program = "9d80" + std::string(4 * 38, '4');
    return {"9d8040ff0000 \n9c14 9c95 9d80 a002 0001 0 2\n9fd08810c000",
            long_program + " \n9d01 \n" + long_program + "\n" + long_program + "c000"};
}

const Target driver_programs_target{"driver_programs", fuzz_driver_programs, driver_programs_seeds};

/// By the datasheet, for code whose loops nest. An endless loop counts once.
double milliseconds_of(const Words& words) {
    std::vector<double> ticks; // Of each word. A branch has those of the rounds that it adds.
    const auto sum_from = [&](std::size_t first) {
        const auto part = std::span(ticks).subspan(first);
        return std::accumulate(part.begin(), part.end(), 0.0);
    };
    for (const Word word : words) {
        const unsigned step = (word >> 9 & 31U) * ((word & 0x4000) != 0 ? 32 : 1);
        const bool is_ramp = word < 0x8000 && step > 0;
        const bool is_branch = word >> 13 == 0b101;
        ticks.push_back(is_ramp ? step * std::max(word & 0xffU, 1U) : 1);
        if (is_branch)
            ticks.back() += (word >> 7 & 63U) * sum_from(word & 0x7fU);
    }
    return sum_from(0) * 1000 / 2048;
}

/// The input is how often to play the pattern, and then its tuples.
void fuzz_driver_pattern(std::string_view input) {
    Fields fields(input);
    const int repeat = fields.take<int>();
    std::vector<led_pattern> tuples;
    double asked = 0;
    while (!fields.empty()) {
        tuples.push_back({fields.take<u32>(), fields.take<std::int16_t>()});
        asked += tuples.back().delta_t;
    }
    tuples.shrink_to_fit();
    // The first word is the caller's, and selects D1.
    Words words(LP55XX_PATTERN_WORDS, 0x9d01);
    u8 last_level = 0;
    const int count = lp55xx_compile_pattern(tuples.data(), static_cast<u32>(tuples.size()), repeat,
                                             words.data(), &last_level);
    if (count < 0)
        return;
    words.resize(static_cast<std::size_t>(count));
    const double round = milliseconds_of(words) / std::max(repeat, 1);
    require(
        std::abs(round - asked) <= 0.02 * asked + 2.0 + static_cast<double>(tuples.size()),
        fmt::format("a round takes {} ms, and not {}: {}", asked, round, to_sysfs_string(words)));
}

Seeds driver_pattern_seeds() {
    const auto tuple = [](std::int16_t level, u32 ms) { return packed(ms, level); };
    return {packed(-1) + tuple(0, 500) + tuple(255, 90'000),
            packed(70) + tuple(255, 10) + tuple(255, 0) + tuple(3, 60) + tuple(0, 0)};
}

const Target driver_pattern_target{"driver_pattern", fuzz_driver_pattern, driver_pattern_seeds};

} // namespace
} // namespace lp55::fuzz
