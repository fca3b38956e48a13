// SPDX-License-Identifier: GPL-2.0-only
// Random sources whose levels, times and counts are known only at run time. The manual fixes
// neither the draws nor the pace of such a fade, so no interpreter can predict the LEDs. Instead, a
// pulse on D9 follows each statement, and each comes with a check of what D1 did before that pulse.
#include "tests/support/compiled.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <deque>
#include <random>

namespace lp55::test::random_values_test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

constexpr double gap_ms = 20;
constexpr double longest_draw_ms = 70;

struct Point {
    double ms;
    int level;
};

/// What D1 did while one statement ran.
struct Episode {
    int pulse = 0;
    Point start{};
    std::vector<Point> changes{};
    double end_ms = 0;

    double length_ms() const { return end_ms - start.ms; }
    int last_level() const { return changes.empty() ? start.level : changes.back().level; }
};
using Episodes = std::deque<Episode>;

Episodes episodes_of(const Trace& trace) {
    Episodes all;
    Episode next;
    Levels before;
    for (const auto& [time, levels] : trace.samples()) {
        const Point now{static_cast<double>(time.count()) / 2.048, levels[d(1)]};
        if (now.level != before[d(1)])
            next.changes.push_back(now);
        if (levels[d(9)] > before[d(9)]) {
            next.pulse = levels[d(9)];
            next.end_ms = now.ms - gap_ms;
            all.push_back(next);
        } else if (levels[d(9)] < before[d(9)]) {
            next = {.start = now};
        }
        before = levels;
    }
    return all;
}

struct Value {
    std::string text;
    int low;
    int high;

    auto matcher() const { return AllOf(Ge(low), Le(high)); }
};

struct Snippet {
    std::string text;
    /// Takes the episodes that it accounts for from the front.
    std::function<void(Episodes&)> check;
};

/// It moves one way, no slower than an even fade would, and then holds until the time is up.
void expect_fade(const Episode& seen, double ms) {
    if (seen.changes.empty()) {
        EXPECT_GT(seen.length_ms(), ms * 0.98 - 3);
        return;
    }
    const double began = seen.changes.front().ms;
    EXPECT_NEAR(seen.end_ms - began, ms, ms / 50 + 12);
    const int span = std::abs(seen.last_level() - seen.start.level);
    int left = span;
    for (const Point& point : seen.changes) {
        ASSERT_LE(left, span * (1 - (point.ms - began - 3) / ms) + span / 25.0 + 2);
        const int closer = std::abs(seen.last_level() - point.level);
        ASSERT_LT(closer, std::exchange(left, closer));
    }
}

class Author {
public:
    Author(unsigned seed, int host_value) : random_(seed), d_(host_value) {}

    /// It runs several times, so that each statement begins from more than one level.
    Snippet program() {
        Snippet body = statement();
        for (int more = below(3); more > 0; --more)
            body = joined(body, statement());
        return {fmt::format("repeat 5 {{\n{}}}", body.text), [body](Episodes& seen) {
                    for (int i = 0; i < 5; ++i)
                        body.check(seen);
                }};
    }

private:
    int below(int limit) { return static_cast<int>(random_() % limit); }

    Value random_range(int lowest, int highest, int min_width) {
        const int low = lowest + below(highest - lowest - min_width + 1);
        const int high = low + min_width + below(highest - low - min_width + 1);
        return {fmt::format("random {}..{}", low, high), low, high};
    }

    Value level() {
        const int constant = below(256);
        const int sum = (d_ + constant) % 256;
        return std::array{Value{std::to_string(constant), constant, constant},
                          Value{fmt::format("d + {}", constant), sum, sum},
                          random_range(0, 255, 5)}[below(3)];
    }

    static Snippet joined(const Snippet& first, const Snippet& second) {
        return {first.text + second.text, [=](Episodes& seen) {
                    first.check(seen);
                    second.check(seen);
                }};
    }

    Snippet with_pulse(const std::string& text, const std::function<void(const Episode&)>& check) {
        const int pulse = ++pulses_;
        return {fmt::format("{0}\nwait {1}ms; set D9 to {2}; wait {1}ms; set D9 to 0\n", text,
                            gap_ms, pulse),
                [=](Episodes& seen) {
                    SCOPED_TRACE(text);
                    ASSERT_FALSE(seen.empty());
                    ASSERT_EQ(seen.front().pulse, pulse);
                    check(seen.front());
                    seen.pop_front();
                }};
    }

    Snippet statement() {
        const int kind = below(7);
        return kind < 2 ? set(level()) : kind < 5 ? fade() : kind == 5 ? wait() : repeat();
    }

    Snippet set(const Value& to) {
        return with_pulse("set D1 to " + to.text, [=](const Episode& seen) {
            EXPECT_THAT(seen.changes, SizeIs(Le(1)));
            EXPECT_THAT(seen.last_level(), to.matcher());
            EXPECT_LT(seen.length_ms(), longest_draw_ms);
        });
    }

    Snippet fade() {
        const Value to = level();
        const int ms = 125 + below(1500);
        return with_pulse(fmt::format("fade D1 to {} in {}ms", to.text, ms),
                          [=](const Episode& seen) {
                              EXPECT_THAT(seen.last_level(), to.matcher());
                              expect_fade(seen, ms);
                          });
    }

    Snippet wait() {
        const Value factor = random_range(0, 20, 1);
        const int ms = 200 + below(200);
        return with_pulse(fmt::format("wait {} * {}ms", factor.text, ms), [=](const Episode& seen) {
            const auto drawn = static_cast<int>(std::lround((seen.length_ms() - 30) / ms));
            EXPECT_THAT(drawn, factor.matcher());
            EXPECT_THAT(seen.length_ms(),
                        AllOf(Gt(drawn * ms * 0.99 - 3), Lt(drawn * ms * 1.01 + longest_draw_ms)));
            EXPECT_THAT(seen.changes, IsEmpty());
        });
    }

    Snippet repeat() {
        const Value count = random_range(0, 6, 1);
        const Snippet body = set({"77", 77, 77});
        const int pulse = pulses_;
        const Snippet loop{fmt::format("repeat {} {{\n{}}}\n", count.text, body.text),
                           [=](Episodes& seen) {
                               int done = 0;
                               for (; !seen.empty() && seen.front().pulse == pulse; ++done)
                                   body.check(seen);
                               EXPECT_THAT(done, count.matcher());
                           }};
        return joined(loop, set({"0", 0, 0}));
    }

    std::mt19937 random_;
    int d_;
    int pulses_ = 0;
};

TEST(Language, RandomSourcesWithRunTimeValuesDoWhatTheManualSays) {
    const char* more = std::getenv("LP55_RANDOM_SOURCES");
    const unsigned count = more != nullptr ? std::stoul(more) : 100;
    unsigned accepted = 0;
    std::string all_accepted;
    for (unsigned seed = 0; seed < count && !HasFailure(); ++seed) {
        const auto host_value = static_cast<std::uint8_t>(seed * 37);
        const Snippet program = Author(seed, host_value).program();
        SCOPED_TRACE(fmt::format("seed {}, with d = {}:\n{}", seed, host_value, program.text));
        try {
            Episodes seen =
                episodes_of(light_of(compiled(program.text, {&lp5569}), 3min, host_value));
            program.check(seen);
            EXPECT_THAT(seen, SizeIs(0));
            ++accepted;
            all_accepted += program.text;
        } catch (const SourceError& error) {
            EXPECT_THAT(error.problem().code,
                        AnyOf(Diag::compiled_too_long, Diag::too_few_registers))
                << error.what();
        }
    }
    RecordProperty("accepted", static_cast<int>(accepted));
    EXPECT_GT(accepted, count * 3 / 4);
    for (const char* feature :
         {"set D1 to random", "fade D1 to random", "fade D1 to d", "wait random", "repeat random"})
        EXPECT_THAT(all_accepted, HasSubstr(feature));
}

} // namespace
} // namespace lp55::test::random_values_test
