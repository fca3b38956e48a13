// SPDX-License-Identifier: GPL-2.0-only
// Random sources with overlapping fades, phases, early exits, names and gamma. Each is made
// together with a function that plays it as the manual describes, on a grid of 10 ms.
#include "tests/support/compiled.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <random>

namespace lp55::test::random_language_test {
namespace {

constexpr int frame_ms = 10;
constexpr std::size_t frame_count = 400;
constexpr unsigned led_count = 4;

struct Frame {
    std::array<int, led_count> level{};
    /// The extremes, with any levels that were set and at once replaced.
    std::array<int, led_count> low{};
    std::array<int, led_count> high{};
    int overhead_ms = 0; ///< For all the arithmetic so far, which is not made up for.
};

class Player {
public:
    Player(int host_value, double exponent) : d(host_value), gamma(exponent) {}

    int d;
    double gamma;
    int n = 0;
    int shade = 0; ///< The level of the innermost chase over levels.
    bool is_breaking = false;
    int skipped_ms = 0; ///< Time that passes before the recording starts.
    std::vector<Frame> frames;

    bool goes_on() const { return !is_breaking && frames.size() < frame_count; }

    void start(unsigned led, int typed, int ms) {
        const int from = level(led);
        const int to = typed == 0 ? 0 : std::max(1, corrected(typed));
        fades_[led] = {from, to, now_, ms};
        next_.low[led] = std::min({next_.low[led], from, level(led)});
        next_.high[led] = std::max({next_.high[led], from, level(led)});
    }

    void pass(int ms) {
        for (; ms > 0 && frames.size() < frame_count; ms -= frame_ms) {
            for (unsigned led = 0; led < led_count; ++led)
                next_.level[led] = level(led);
            if ((skipped_ms -= frame_ms) < 0)
                frames.push_back(next_);
            now_ += frame_ms;
            for (unsigned led = 0; led < led_count; ++led)
                next_.low[led] = next_.high[led] = level(led);
        }
    }

    /// What comes before a statement that is not fixed, and after each of its blocks.
    void finish_fades() {
        for (const Fade& fade : fades_)
            pass(fade.start + fade.length - now_);
        next_.overhead_ms += 3;
    }

private:
    struct Fade {
        int from = 0;
        int to = 0;
        int start = 0;
        int length = 0;
    };

    int corrected(double typed) const {
        return static_cast<int>(std::lround(255 * std::pow(typed / 255, gamma)));
    }
    double as_typed(int level) const { return 255 * std::pow(level / 255.0, 1 / gamma); }

    int level(unsigned led) const {
        const auto [from, to, start, length] = fades_[led];
        return now_ >= start + length ? to
                                      : corrected(std::lerp(as_typed(from), as_typed(to),
                                                            1.0 * (now_ - start) / length));
    }

    std::array<Fade, led_count> fades_{};
    Frame next_;
    int now_ = 0;
};

/// `spot` is the LED of the innermost chase over LEDs.
using Play = std::function<void(Player&, unsigned spot)>;

struct Snippet {
    std::string text;
    Play play;
    bool is_fixed = true;
};

struct Question {
    std::string text;
    std::function<bool(const Player&)> holds;
};

class Author {
public:
    explicit Author(unsigned seed)
        : random_(seed), has_variables_(seed % 2 == 1),
          gamma_(std::array{1.0, 1.0, 2.2}[seed % 3]) {}

    double gamma() const { return gamma_; }

    Snippet program() {
        const Snippet body = block({});
        const std::string head =
            fmt::format("{}let dim = 90; let beat = 100ms; let few = 2\n"
                        "led row2 = D1, D2; led row3 = D1..D3; led row4 = D1..D4\n{}",
                        gamma_ > 1 ? "gamma\n" : "", has_variables_ ? "var n = 0\n" : "");
        if (below(2) == 0)
            return {head + body.text, body.play};
        const int phase = body.is_fixed ? 150 * below(12) : 0;
        return {fmt::format("{}forever {}{{\n{}wait 200ms }}", head,
                            phase > 0 ? fmt::format("from {}ms ", phase) : "", body.text),
                [=](Player& player, unsigned) {
                    for (player.skipped_ms = phase; player.goes_on();) {
                        body.play(player, 0);
                        player.pass(200);
                        if (!body.is_fixed)
                            player.finish_fades();
                    }
                }};
    }

private:
    struct Context {
        int depth = 0;
        bool in_chase = false;
        bool has_shade = false;
    };

    int below(int limit) { return static_cast<int>(random_() % limit); }
    int time() { return 100 * (1 + below(4)); }
    int level() { return std::array{0, 90, 170, 255}[below(4)]; }

    std::string spell_time(int ms) {
        return std::array{fmt::format("{}ms", ms), fmt::format(".{:03}s", ms),
                          fmt::format("beat * {} / few", ms / 50)}[below(3)];
    }

    std::string spell_level(int level) {
        const std::map<int, const char*> names{
            {0, "off"}, {90, "dim"}, {170, "200 at 85%"}, {255, "white"}};
        return below(2) == 0 ? std::to_string(level) : names.at(level);
    }

    static Snippet joined(const Snippet& first, const Snippet& second) {
        return {first.text + second.text,
                [=](Player& player, unsigned spot) {
                    first.play(player, spot);
                    if (player.goes_on())
                        second.play(player, spot);
                },
                first.is_fixed && second.is_fixed};
    }

    Snippet block(Context context) {
        Snippet all = statement(context);
        for (int more = below(context.depth == 0 ? 3 : 2); more > 0; --more)
            all = joined(all, statement(context));
        return all;
    }

    Snippet statement(Context context) {
        const int kind = below(context.depth >= 2 ? 2 : has_variables_ ? 8 : 5);
        ++context.depth;
        if (kind < 2)
            return change(context);
        if (kind == 2)
            return below(3) == 0 ? chase_levels(context) : chase(context);
        if (kind == 3)
            return repeat(context);
        if (kind == 4 || kind == 5)
            return has_variables_ ? branch(context) : change(context);
        if (kind == 6)
            return {"n += 1\n",
                    [](Player& player, unsigned) {
                        player.finish_fades();
                        ++player.n;
                    },
                    false};
        const bool by_d = below(2) == 0;
        return {by_d ? "wait d * 50ms\n" : "wait 30ms * n\n",
                [=](Player& player, unsigned) {
                    player.finish_fades();
                    player.pass(by_d ? player.d * 50 : player.n * 30);
                },
                false};
    }

    Snippet change(Context context) {
        const auto fixed_led = static_cast<unsigned>(below(led_count));
        const auto name = context.in_chase ? "spot" : fmt::format("D{}", fixed_led + 1);
        // A fade from a level that is known only at run time has a pace of its own.
        const bool is_set_first = has_variables_ || below(2) == 0;
        const int from = level();
        const int to = level();
        const int length = time();
        const int pause = below(3) == 0 ? 0 : time() / 2;
        std::string text;
        if (is_set_first)
            text += fmt::format("set {} to {}; ", name, spell_level(from));
        text += fmt::format("fade {} to {}", name, context.has_shade ? "shade" : spell_level(to));
        text += " in " + spell_time(length);
        if (pause > 0)
            text += " in background; wait " + spell_time(pause);
        return {text + "\n", [=](Player& player, unsigned spot) {
                    const unsigned led = context.in_chase ? spot : fixed_led;
                    if (is_set_first)
                        player.start(led, from, 0);
                    player.start(led, context.has_shade ? player.shade : to, length);
                    player.pass(pause > 0 ? pause : length);
                }};
    }

    Question question() {
        std::string text;
        std::vector<std::array<int, 4>> tests;
        for (int count = 1 + below(3); count > 0; --count) {
            const auto [is_or, of_d, sign, limit] =
                tests.emplace_back(std::array{below(2), below(2), below(4), below(4)});
            text += fmt::format(
                "{}{} {} {}",
                text.empty() ? ""
                : is_or != 0 ? " or "
                             : " and ",
                "nd" [of_d], std::array { "==", "!=", "<", ">" }[sign], limit);
        }
        tests[0][0] = 0;
        return {text, [tests](const Player& player) {
                    bool all = true;
                    for (const auto& [is_or, of_d, sign, limit] : tests) {
                        if (is_or != 0 && std::exchange(all, true))
                            return true;
                        const int value = of_d != 0 ? player.d : player.n;
                        all &= std::array{value == limit, value != limit, (value < limit),
                                          (value > limit)}[sign];
                    }
                    return all;
                }};
    }

    Snippet branch(Context context) {
        const Question asked = question();
        const Snippet one = block(context);
        const Snippet other = change(context);
        return {fmt::format("if {} {{\n{}}} else {{\n{}}}\n", asked.text, one.text, other.text),
                [=](Player& player, unsigned spot) {
                    player.finish_fades();
                    (asked.holds(player) ? one : other).play(player, spot);
                    player.finish_fades();
                },
                false};
    }

    Snippet with_break(const Snippet& body) {
        const Question asked = question();
        const Snippet check{fmt::format("if {} {{ break }}\n", asked.text),
                            [=](Player& player, unsigned) {
                                player.finish_fades();
                                player.is_breaking = asked.holds(player);
                            },
                            false};
        return below(2) == 0 ? joined(check, body) : joined(body, check);
    }

    Snippet repeat(Context context) {
        const int count = 2 + below(2);
        const bool breaks = has_variables_ && below(2) == 0;
        const Snippet body = breaks ? with_break(block(context)) : block(context);
        return {fmt::format("repeat {} {{\n{}}}\n", count, body.text),
                [=](Player& player, unsigned spot) {
                    for (int i = 0; i <= count && player.goes_on(); ++i) {
                        if (!body.is_fixed)
                            player.finish_fades();
                        if (i < count)
                            body.play(player, spot);
                    }
                    player.is_breaking = false;
                },
                body.is_fixed};
    }

    Snippet chase(Context context) {
        context.in_chase = true;
        const auto length = static_cast<unsigned>(has_variables_ ? 2 + below(2) : 3 + below(2));
        const bool returns = below(3) != 0;
        const bool breaks = has_variables_ && below(2) == 0;
        const Snippet body = breaks ? with_break(change(context)) : change(context);
        const char* list = below(2) == 0 ? "D1..D" : "each row";
        return {fmt::format("chase spot over {}{}{} {{\n{}}}\n", list, length,
                            returns ? " back and forth" : "", body.text),
                [=](Player& player, unsigned) {
                    const unsigned there_and_back = 2 * (length - 1);
                    if (breaks)
                        player.finish_fades();
                    for (unsigned i = 0;
                         i < (returns ? there_and_back : length) && player.goes_on(); ++i)
                        body.play(player, std::min(i, there_and_back - i));
                    if (breaks)
                        player.finish_fades();
                    player.is_breaking = false;
                },
                !breaks};
    }

    Snippet chase_levels(Context context) {
        context.has_shade = true;
        const std::array shades{level(), level()};
        const std::array names{spell_level(shades[0]), spell_level(shades[1])};
        const Snippet body = change(context);
        return {fmt::format("chase shade over ({}, {}) {{\n{}}}\n", names[0], names[1], body.text),
                [=](Player& player, unsigned spot) {
                    for (const int shade : shades) {
                        player.shade = shade;
                        body.play(player, spot);
                    }
                }};
    }

    std::mt19937 random_;
    bool has_variables_;
    double gamma_;
};

std::vector<Frame> frames_of(const Trace& trace) {
    std::vector<Frame> frames(frame_count);
    auto next = trace.samples().begin();
    Levels levels;
    for (std::size_t i = 0; i < frame_count; ++i) {
        // The middle of a frame is clear of the first words' delay.
        const std::chrono::milliseconds middle(i * frame_ms + frame_ms / 2);
        for (; next != trace.samples().end() && next->time <= middle; ++next)
            levels = next->levels;
        for (unsigned led = 0; led < led_count; ++led)
            frames[i].level[led] = frames[i].low[led] = frames[i].high[led] = levels[d(led + 1)];
    }
    return frames;
}

/// Each level of `one` must lie among those that `other` has at about that time.
void expect_among(const std::vector<Frame>& one, const std::vector<Frame>& other, double gamma,
                  const char* whose) {
    // A fade may stray by 2 %, and one that is cut short ends 2 ms early or late.
    constexpr int level_margin = 12;
    const int steepest = static_cast<int>(26 * gamma);
    for (std::size_t i = 0; i < frame_count; ++i) {
        // Each fade of 100 ms may be 2 ms too long.
        const std::size_t near =
            2 + i / 50 + (one[i].overhead_ms + other[i].overhead_ms) / frame_ms;
        for (unsigned led = 0; led < led_count && i + near < frame_count; ++led) {
            // The recording starts dark, and a fade can be 25 levels on by the first frame.
            int low = i < near ? 0 : 255;
            int high = i < near ? 255 : 0;
            for (std::size_t j = i - std::min(i, near); j <= i + near; ++j) {
                low = std::min(low, other[j].low[led]);
                high = std::max(high, other[j].high[led]);
            }
            // Frames can miss the peak of a fast fade by one frame's worth.
            const int level = one[i].level[led];
            const int slope =
                i == 0 ? 0 : std::min(steepest, std::abs(level - one[i - 1].level[led]));
            if (level < low - level_margin - slope || level > high + level_margin + slope)
                FAIL() << fmt::format("at {} ms, {} has D{} at {}, and the other from {} to {}",
                                      i * frame_ms, whose, led + 1, level, low, high);
        }
    }
}

TEST(Language, RandomSourcesDoWhatTheManualSays) {
    const char* more = std::getenv("LP55_RANDOM_SOURCES");
    const unsigned count = more != nullptr ? std::stoul(more) : 90;
    unsigned accepted = 0;
    std::string all_accepted;
    for (unsigned seed = 0; seed < count; ++seed) {
        Author author(seed);
        const Snippet program = author.program();
        Player player(static_cast<int>(seed / 2 % 4), author.gamma());
        SCOPED_TRACE(fmt::format("seed {}, with d = {}:\n{}", seed, player.d, program.text));
        try {
            const auto seen =
                frames_of(light_of(compiled(program.text, {&lp5569}),
                                   std::chrono::milliseconds(frame_count * frame_ms), player.d));
            program.play(player, 0);
            player.pass(frame_count * frame_ms);
            expect_among(seen, player.frames, player.gamma, "the chip");
            expect_among(player.frames, seen, player.gamma, "the manual");
            all_accepted += program.text;
            ++accepted;
        } catch (const SourceError& error) {
            EXPECT_THAT(error.problem().code,
                        testing::AnyOf(Diag::compiled_too_long, Diag::too_few_engines,
                                       Diag::too_few_registers, Diag::empty_program))
                << error.what();
        }
    }
    EXPECT_GT(accepted, count * 3 / 4);
    for (const char* feature : {"gamma", "in background", "forever from", "each row", "over (",
                                "back and forth", "break", " or ", " at ", "beat *", "d * 50ms"})
        EXPECT_THAT(all_accepted, testing::HasSubstr(feature));
}

} // namespace
} // namespace lp55::test::random_language_test
