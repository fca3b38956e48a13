// SPDX-License-Identifier: GPL-2.0-only
// Random sources, each made together with a function that does directly what it says. Nothing of
// the compiler's own reading of the language is used.
#include "tests/support/compiled.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;

constexpr double horizon = 20;

struct Move {
    double start;
    double length;
    int to;
    bool is_eased;
    double leeway; ///< For the words of all that has come before.
};

struct World {
    PerLed<std::vector<Move>> moves;
    std::array<int, 2> variables{};
    int d = 0;
    double leeway = 0.01;
};

struct Sample {
    std::string text;
    /// Takes the time at which it begins, and returns that at which it ends.
    std::function<double(World&, double)> perform;
};

class Factory {
public:
    Factory(unsigned seed, bool is_basic) : random_(seed), is_basic_(is_basic) {}

    Sample program() {
        has_variables_ = !is_basic_ && below(3) == 0;
        Sample body = block(LedMask::from_bits(is_basic_ || below(2) == 0 ? 0x7 : 0x3f), 0);
        const std::string head = has_variables_ ? "var x = 0; var y = 0\n" : "";
        if (below(2) == 0)
            return {head + body.text, body.perform};
        return {head + "forever {\n" + body.text + "wait 300ms }",
                [body](World& world, double now) {
                    while (now < horizon * 1.1)
                        now = body.perform(world, now) + 0.3;
                    return now;
                }};
    }

private:
    int below(std::size_t limit) { return static_cast<int>(random_() % limit); }
    int level() { return std::array{0, 0, 255, below(256), below(16)}[below(5)]; }
    int milliseconds() { return 10 + below(std::array{40, 400, 3000}[below(3)]); }

    LedMask some_of(LedMask leds) {
        const LedMask chosen = leds & LedMask::from_bits(random_());
        return chosen.empty() ? LedMask(leds.leds().front()) : chosen;
    }

    static std::string names(LedMask leds) {
        std::string text;
        for (const Led led : leds.leds())
            text += fmt::format("{}D{}", text.empty() ? "" : ", ", led.number());
        return text;
    }

    Sample block(LedMask leds, int depth) {
        std::vector<Sample> parts;
        std::string text;
        for (int count = 1 + below(depth == 0 ? 5 : 3); count > 0; --count) {
            // Some come again, so that there is something to roll and to share.
            parts.push_back(!parts.empty() && below(6) == 0 ? Sample(parts[below(parts.size())])
                                                            : statement(leds, depth));
            text += parts.back().text + "\n";
        }
        return {text, [parts](World& world, double now) {
                    for (const Sample& part : parts)
                        now = part.perform(world, now);
                    return now;
                }};
    }

    static double move(World& world, LedMask leds, double now, int ms, int to, bool is_eased) {
        world.leeway += 0.003;
        for (const Led led : leds.leds())
            world.moves[led].push_back({now, ms / 1000.0, to, is_eased, world.leeway});
        return now + ms / 1000.0;
    }

    Sample change(LedMask leds, int ms) {
        const int to = level();
        const bool is_eased = ms > 0 && below(4) == 0;
        return {ms == 0 ? fmt::format("set {} to {}", names(leds), to)
                        : fmt::format("fade {} to {} in {}ms{}", names(leds), to, ms,
                                      is_eased ? " eased" : ""),
                [=](World& world, double now) { return move(world, leds, now, ms, to, is_eased); }};
    }

    Sample statement(LedMask leds, int depth) {
        const int kind = below(depth >= 2 ? 5 : has_variables_ ? 12 : 8);
        const int ms = milliseconds();
        if (kind < 4)
            return change(some_of(leds), kind < 2 ? 0 : ms);
        if (kind == 4)
            return {fmt::format("wait {}ms", ms),
                    [ms](World& world, double now) { return move(world, {}, now, ms, 0, false); }};
        if (kind == 5)
            return repeat(leds, depth);
        if (kind == 6)
            return together(leds, depth);
        return kind == 7 ? chase(leds, ms) : arithmetic(leds, kind - 8);
    }

    Sample repeat(LedMask leds, int depth) {
        const int count = std::array{2, 3, 5, 67}[below(4)];
        const Sample body = block(leds, depth + 1);
        return {fmt::format("repeat {} {{\n{}}}", count, body.text), [=](World& world, double now) {
                    for (int round = 0; round < count && now < horizon * 1.1; ++round)
                        now = body.perform(world, now);
                    return now;
                }};
    }

    Sample together(LedMask leds, int depth) {
        const LedMask left = some_of(leds);
        if (left == leds)
            return change(leds, 0);
        const bool had_variables = std::exchange(has_variables_, false);
        const Sample one = block(left, depth + 1);
        const Sample other = block(leds.without(left), depth + 1);
        has_variables_ = had_variables;
        return {fmt::format("together {{ {{\n{}}} {{\n{}}} }}", one.text, other.text),
                [=](World& world, double now) {
                    // Each adds to the leeway, so the order must not be left to the compiler.
                    const double others_end = other.perform(world, now);
                    return std::max(one.perform(world, now), others_end);
                }};
    }

    Sample chase(LedMask leds, int ms) {
        const int to = level();
        return {fmt::format("chase it over {} {{ set it to {}; fade it to 0 in {}ms }}",
                            names(leds), to, ms),
                [=](World& world, double now) {
                    for (const Led led : leds.leds())
                        now = move(world, LedMask(led),
                                   move(world, LedMask(led), now, 0, to, false), ms, 0, false);
                    return now;
                }};
    }

    Sample arithmetic(LedMask leds, int kind) {
        const int which = below(2);
        const int constant = below(256);
        const char name = "xy"[which];
        if (kind == 0)
            return {fmt::format("{} = {} - x + y + d", name, constant),
                    [=](World& world, double now) {
                        auto& [x, y] = world.variables;
                        world.variables[which] = (constant - x + y + world.d) & 255;
                        world.leeway += 0.004;
                        return now;
                    }};
        const LedMask own = some_of(leds);
        if (kind == 1)
            return {fmt::format("set {} to {} + {}", names(own), name, constant),
                    [=](World& world, double now) {
                        return move(world, own, now, 0, (world.variables[which] + constant) & 255,
                                    false);
                    }};
        const Sample body = block(own, 2);
        const Sample otherwise = block(own, 2);
        if (kind == 2)
            return {fmt::format("if {} <= {} {{\n{}}} else {{\n{}}}", name, constant, body.text,
                                otherwise.text),
                    [=](World& world, double now) {
                        world.leeway += 0.004;
                        return (world.variables[which] <= constant ? body : otherwise)
                            .perform(world, now);
                    }};
        return {fmt::format("while {0} < 200 {{\n{1}{0} += 50 }}", name, body.text),
                [=](World& world, double now) {
                    for (int& value = world.variables[which]; world.leeway += 0.004, value < 200;
                         value += 50)
                        now = body.perform(world, now);
                    return now;
                }};
    }

    std::mt19937 random_;
    bool is_basic_;
    bool has_variables_ = false;
};

/// Each move that changes the level must be seen, in order, on its curve and on time.
void expect_moves(const std::vector<Move>& moves, const Changes& seen, bool may_run_ahead) {
    int level = 0;
    auto next = seen.begin();
    for (const Move& move : moves) {
        const int from = std::exchange(level, move.to);
        if (move.start + move.length + move.leeway > horizon * 0.98)
            return;
        if (from == move.to)
            continue;
        ASSERT_NE(next, seen.end());
        const long began = next->first;
        ASSERT_NEAR(static_cast<double>(began) / 2048, move.start, move.start / 100 + move.leeway);
        const int span = std::abs(move.to - from);
        // Where the curve is steeper than a level a tick, there are jumps.
        const bool is_fast = span * (move.is_eased ? 1.6 : 1) > move.length * 2048;
        for (; next != seen.end() && next->second != move.to; ++next) {
            ASSERT_GT(move.length, 0);
            const double part =
                std::min(1.0, static_cast<double>(next->first - began) / 2048 / move.length);
            const double wanted = span * (move.is_eased ? (1 - std::cos(M_PI * part)) / 2 : part);
            const double done = std::abs(next->second - from) - 1;
            ASSERT_NEAR(may_run_ahead ? std::min(done, wanted) : done, wanted,
                        is_fast ? span : std::max(1.0, span / 50.0) + 2);
        }
        ASSERT_NE(next++, seen.end());
    }
    EXPECT_EQ(next, seen.end());
}

// The words that version 0.1 needed for the first seeds, or 0 where it refused. No later version
// may need more.
constexpr unsigned known_seeds = 150;
constexpr std::array<unsigned, known_seeds> released_words{
    0,   9,  8,  4,   12, 18,  26, 0,   15, 17, 22, 27, 11, 33, 29, 15, 14, 0,  18, 17, 18, 22,
    6,   20, 19, 21,  50, 0,   47, 143, 0,  18, 63, 22, 0,  34, 29, 19, 3,  8,  0,  3,  0,  0,
    26,  15, 7,  9,   91, 7,   27, 2,   0,  57, 50, 18, 0,  58, 18, 18, 3,  5,  18, 10, 37, 0,
    3,   0,  3,  136, 36, 0,   14, 22,  19, 2,  3,  7,  12, 0,  29, 0,  23, 17, 6,  22, 20, 26,
    6,   54, 18, 0,   3,  6,   14, 10,  21, 28, 25, 9,  12, 0,  8,  4,  24, 49, 8,  0,  30, 55,
    125, 0,  11, 0,   13, 12,  0,  0,   3,  14, 84, 46, 12, 0,  29, 19, 18, 0,  6,  38, 39, 24,
    9,   12, 20, 0,   39, 118, 64, 31,  8,  19, 41, 14, 0,  11, 31, 28, 0,  25};

TEST(Compiler, RandomSourcesGiveTheirLightOrAReason) {
    const char* more = std::getenv("LP55_RANDOM_SOURCES");
    const unsigned count = more != nullptr ? std::stoul(more) : known_seeds;
    ASSERT_GT(count, 0);
    unsigned accepted = 0;
    for (unsigned seed = 0; seed < count && !HasFailure(); ++seed) {
        const Chip& chip = *std::array{&lp5523, &lp5569, &lp5569, &lp5521}[seed % 4];
        const Sample sample = Factory(seed, chip.is_basic()).program();
        SCOPED_TRACE(fmt::format("seed {} on the {}:\n{}", seed, chip.title, sample.text));
        const unsigned released = seed < known_seeds ? released_words[seed] : 0;
        World world;
        world.d = static_cast<int>(seed * 37 % 256);
        try {
            const auto program = compiled(sample.text, {&chip});
            if (released > 0)
                EXPECT_LE(program.words_used(), released);
            const Trace trace = light_of(program, 20s, world.d);
            sample.perform(world, 0);
            // A fade from a level that depends on a variable may; version 0.1 refused those.
            const bool may_run_ahead = released == 0 && sample.text.starts_with("var");
            for (const Led led : all_leds)
                expect_moves(world.moves[led], changes(trace, led), may_run_ahead);
            ++accepted;
        } catch (const SourceError& error) {
            EXPECT_EQ(released, 0) << error.what();
            EXPECT_THAT(error.problem().code,
                        testing::AnyOf(Diag::compiled_too_long, Diag::too_few_engines,
                                       Diag::unknown_fade_level, Diag::too_few_registers,
                                       Diag::empty_program));
        }
    }
    if (count > known_seeds)
        EXPECT_GT(accepted, count * 3 / 4);
}

} // namespace
} // namespace lp55::test
