// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "mce/check.hpp"
#include "sim/simulate.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace pattern_test {

using namespace testing;
using namespace std::chrono_literals;

mce::Pattern parse(const std::string& value, std::string_view phone = "N900") {
    Diagnostics warnings;
    return parse_pattern(mce::find_section(phone), "P", value, warnings);
}

Trace light_of(const mce::Pattern& pattern) {
    struct Recorder final : SampleSink {
        void add(const Sample& sample) override { trace.record(sample.time, sample.levels); }
        Trace trace;
    } recorder;
    simulate({lay_out(pattern.programs), 0, {}}, 20s, recorder);
    return recorder.trace;
}

TEST(McePattern, GivesSmallLettersToEngine1AndCapitalsToEngine2) {
    const auto pattern = parse("30;1;7;rB;9d804011c000;9d804022c000");
    EXPECT_EQ(std::tuple(pattern.priority, pattern.screen_on, pattern.timeout),
              std::tuple(30, 1, 7s));
    EXPECT_EQ(pattern.extension, "");
    const auto light = light_of(pattern);
    EXPECT_EQ(light.lit(), mask_of({5, 7}));
    EXPECT_THAT(levels(light, d(7)), ElementsAre(0x11));
    EXPECT_THAT(levels(light, d(5)), ElementsAre(0x22));
}

TEST(McePattern, PlaysTheOtherPhonesDialects) {
    EXPECT_EQ(light_of(parse("1;1;0;9d8040ffc000", "N950")).lit(), mask_of({9}));
    EXPECT_EQ(light_of(parse("1;1;0;0000;407f0000;0000", "N810")).lit(), mask_of({2}));
    // The direction of an LP5521's ramp is in its second byte.
    EXPECT_THAT(first(3, levels(light_of(parse("1;1;0;40ff0185c000", "N9")), d(1))),
                ElementsAre(255, 254, 253));
    const auto blink = parse("1;1;0; +250;010;2 # c", "N800").blink.value();
    EXPECT_EQ(std::tuple(blink.on, blink.off, blink.level), std::tuple(250ms, 10ms, 2U));
}

TEST(McePattern, PlaysThreeEnginesThroughAMapInDigits) {
    const auto light = light_of(parse("1;1;0;100012300;9d804011c000;9d804022c000;9d804033c000"));
    EXPECT_EQ(light.lit(), mask_of({1, 5, 6, 7}));
    EXPECT_THAT(levels(light, d(1)), ElementsAre(0x11));
    EXPECT_THAT(levels(light, d(5)), ElementsAre(0x11));
    EXPECT_THAT(levels(light, d(6)), ElementsAre(0x22));
    EXPECT_THAT(levels(light, d(7)), ElementsAre(0x33));
}

TEST(McePattern, SharesAll96Words) {
    // With their three LED rows: 87 + 3 + 3 + 3.
    const auto with_steps = [](unsigned steps) {
        std::string value = "1;1;0;000012300;9d80";
        for (unsigned level = 1; level <= steps; ++level)
            value += {'4', '0', "0123456789abcdef"[level / 16], "0123456789abcdef"[level % 16]};
        return value + "c000;9d804022c000;9d804033c000";
    };
    const auto pattern = parse(with_steps(85));
    EXPECT_EQ(lay_out(pattern.programs).words_used, 96);
    const auto light = light_of(pattern);
    EXPECT_EQ(levels(light, d(5)), first(85, one_round_of(85)));
    EXPECT_THAT(levels(light, d(7)), ElementsAre(0x33));
    EXPECT_THAT(problem_of([&] { parse(with_steps(86)); }),
                IsProblem(Diag::program_too_long, "96"));
}

TEST(McePattern, SaysWhatIsMalformed) {
    const std::vector<std::pair<std::string, std::string>> rows{
        {"1;1;0;r;0000", "needs 6 fields"},
        {"1;1;0;0000123;0000;0000", "nine"},
        {"1;1;0;000012300;0000;0000", "engine 3"},
        {"1;1;0;r;0000;0000; ", "space after the last"}};
    for (const auto& row : rows)
        EXPECT_THAT(problem_of([&] { parse(row.first); }),
                    IsProblem(Diag::malformed_pattern, row.second));
    EXPECT_THAT(problem_of([&] { parse("1;1;0;rR;0000;0000"); }), IsProblem(Diag::led_conflict));
    for (const std::string number : {"0x10", "1x", "", "99999999999"})
        EXPECT_THROW(parse("1;1;0;" + number + ";1;1", "N800"), SourceError) << number;
    EXPECT_THROW(parse("1;1;0;" + repeated("40ff", 17), "N9"), SourceError);
}

TEST(McePattern, TheExampleRainbowNeedsThreeEnginesAndOver48Words) {
    const auto config = mce::Config::read(source_path("userspace/examples/mce.ini"));
    const auto set = read_patterns(config, mce::find_section("N900"));
    const auto& rainbow = set.find("PatternRainbow");
    EXPECT_EQ(rainbow.programs.engines().size(), 3);
    EXPECT_GT(lay_out(rainbow.programs).words_used, 48);
    EXPECT_THAT(onsets(light_of(rainbow)), Contains(5).Times(Ge(2)));
    EXPECT_EQ(light_of(rainbow).lit(), mask_of({5, 6, 7}));
    EXPECT_THAT(levels(light_of(set.find("PatternBatteryFull")), d(6)), ElementsAre(127));
    EXPECT_THAT(first(3, levels(light_of(set.find("PatternCommunicationSMS")), d(5))),
                ElementsAre(255, 0, 255));
}

TEST(McePattern, EveryOneInRealFilesSimulates) {
    REQUIRE_CORPUS();
    std::size_t lit = 0;
    for (const auto& path : files_under(corpus_path("mce"), ".ini")) {
        const auto config = mce::Config::read(path);
        EXPECT_FALSE(has_errors(check_config(config).findings)) << path;
        for (const mce::Section* section : config.sections())
            for (const auto& each : read_patterns(config, *section).definitions) {
                ASSERT_TRUE(each.pattern) << path << ":" << each.entry.line;
                if (!each.pattern->blink && !light_of(*each.pattern).lit().empty())
                    ++lit;
            }
    }
    EXPECT_GT(lit, 80);
}

TEST(McePattern, EveryPublishedLineLightsAnLed) {
    REQUIRE_CORPUS();
    const auto text = contents(corpus_path("mce/community-patterns.txt"));
    std::string phone;
    std::size_t count = 0;
    for (const auto line : split(text, '\n')) {
        if (line.starts_with("## "))
            phone = split(split(line, '(').at(1), ')').front();
        if (!line.starts_with("Pattern"))
            continue;
        ++count;
        EXPECT_FALSE(light_of(parse(std::string(split(line, '=').at(1)), phone)).lit().empty())
            << line;
    }
    EXPECT_EQ(count, 20);
}

} // namespace pattern_test
} // namespace lp55::test
