// SPDX-License-Identifier: GPL-2.0-only
// What works on the stock driver must light the same on the patched one, to the tick.
#include "base/strings.hpp"
#include "tests/kernel/guest.hpp"

#include <fmt/format.h>

#include <random>
#include <regex>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

using Scenario = std::function<std::vector<Trace>(const Rig&)>;

std::vector<Trace> expect_same_light(const Scenario& scenario) {
    auto stock = scenario(make_rig(DriverKind::stock));
    const Rig patched = make_rig(DriverKind::patched);
    EXPECT_EQ(scenario(patched), stock);
    EXPECT_THAT(patched.violations(), IsEmpty());
    return stock;
}

/// Shows "PatternName=priority;screen;timeout;letters;engine 1;engine 2" the way MCE does.
Trace show_pattern(const Rig& rig, std::string_view line) {
    const auto fields = split(line, ';');
    const auto mask = [&](std::string_view blue_green_red) {
        std::string digits = "000000000";
        for (std::size_t i = 0; i < 3; ++i)
            if (fields.at(3).find(blue_green_red[i]) != std::string_view::npos)
                digits[4 + i] = '1';
        return digits;
    };
    EXPECT_EQ(rig.set_mode(1, "disabled") + rig.set_mode(2, "disabled"), 0);
    for (const char* colour : {"r", "g", "b"})
        EXPECT_EQ(rig.echo(fmt::format("leds/lp5523:{}/brightness", colour), "0"), 0);
    EXPECT_EQ(rig.load(1, fields.at(4), mask("bgr")), 0);
    EXPECT_EQ(rig.load(2, fields.at(5), mask("BGR")), 0);
    EXPECT_EQ(rig.set_mode(2, "run") + rig.set_mode(1, "run"), 0);
    return rig.watch(30s);
}

void expect_same_patterns(const std::vector<std::string>& lines) {
    const auto traces = expect_same_light([&](const Rig& rig) {
        std::vector<Trace> each;
        each.reserve(lines.size());
        for (const auto& line : lines)
            each.push_back(show_pattern(rig, line));
        return each;
    });
    // Nokia's own PatternPowerOff, which has priority 10, starts dark and stays so.
    for (std::size_t i = 0; i < lines.size(); ++i)
        EXPECT_EQ(traces[i].lit().empty(), lines[i].starts_with("PatternPowerOff=10;")) << lines[i];
}

TEST(SameLight, ForPatternsOfOurOwn) {
    expect_same_patterns({"Breath=0;0;0;gb;9d80400008c009c06000;9d800000",
                          "Relay=0;0;0;rB;9d8040805000e0044000e1000000;9d80e080064007400e00e002",
                          "Counted=0;0;0;G;9d800000;9d8040ff440040004400a181c000"});
}

TEST(SameLight, ForNokiasPatternsAndTheCommunitys) {
    REQUIRE_CORPUS();
    const auto page = contents(corpus_path("mce/fremantle-2013.ini")) +
                      contents(corpus_path("mce/community-patterns.txt"));
    const std::regex pattern(R"(Pattern\w+=\d+;\d;\d+;[rgbRGB]+;[0-9a-f]+;[0-9a-f]+)");
    std::vector<std::string> lines;
    for (const auto line : split(page, '\n'))
        if (std::string text(trim(line));
            text.starts_with("Pattern") && std::regex_match(text, pattern))
            lines.push_back(std::move(text));
    ASSERT_THAT(lines, SizeIs(Ge(25)));
    expect_same_patterns(lines);
}

/// Replays a recorded "path TAB value" sequence on our device, and watches before a final stop.
Trace replay(const Rig& rig, const std::string& recording) {
    if (recording.find("_leds\t") == std::string::npos) {
        for (const unsigned engine : {1U, 2U}) {
            EXPECT_EQ(rig.set_mode(engine, "load"), 0);
            EXPECT_EQ(rig.echo(fmt::format("engine{}_leds", engine), "000000100"), 0);
            EXPECT_EQ(rig.set_mode(engine, "disabled"), 0);
        }
    }
    auto lines = split(trim(recording), '\n');
    if (lines.back().ends_with("\tdisabled"))
        lines.pop_back();
    unsigned selected = 0;
    for (const auto line : lines) {
        if (!line.starts_with("/sys/"))
            continue;
        const std::string path(line.substr(0, line.find('\t')));
        const auto value = line.substr(path.size() + 1);
        const auto name = path.substr(path.rfind('/') + 1);
        if (name == "select_engine")
            selected = parse_unsigned(value).value();
        else if (name == "data")
            rig.send_firmware(selected, std::string(value) + "\n");
        else if (name != "loading")
            EXPECT_EQ(rig.echo(name.find("engine") != std::string::npos ? name : path, value), 0)
                << line;
    }
    Trace trace = rig.watch(10s);
    if (trim(recording).ends_with("\tdisabled")) {
        EXPECT_EQ(rig.set_mode(3, "disabled"), 0);
        EXPECT_THAT(rig.watch(10s).samples(), SizeIs(1));
    }
    return trace;
}

TEST(SameLight, ForRecordedSysfsSequences) {
    REQUIRE_CORPUS();
    for (const char* name : {"kernel-doc-lp5523", "n900-firmware-interface", "n900-no-leds-write",
                             "n900-yellow-two-engines"}) {
        SCOPED_TRACE(name);
        const auto recording = contents(corpus_path(fmt::format("sysfs/{}.tsv", name)));
        const auto traces =
            expect_same_light([&](const Rig& rig) { return std::vector{replay(rig, recording)}; });
        EXPECT_FALSE(traces.front().lit().empty());
    }
}

/// Up to 15 words that leave the engine's table alone, since the stock driver cannot recover that.
std::string random_short_program(std::mt19937& random) {
    const auto below = [&](unsigned limit) { return static_cast<unsigned>(random() % limit); };
    std::string hex = "9d80";
    for (unsigned length = below(15); length > 0; --length) {
        const std::array choices{0x4000 + below(256),       0x0200 + below(0x600),
                                 0x9d01 + below(9),         0x9d80U,
                                 0xe000 + 2 * below(8),     0xa080 + below(16),
                                 0x9100 + below(256),       0x8460U,
                                 0xc000 + 0x800 * below(2), 0x4200U};
        hex += fmt::format("{:04x}", choices.at(below(choices.size())));
    }
    return hex;
}

TEST(SameLight, ForRandomSequencesOfShortPrograms) {
    const auto traces = expect_same_light([](const Rig& rig) {
        std::mt19937 random(5523);
        std::vector<Trace> each;
        for (const unsigned engine : {1U, 2U, 3U})
            EXPECT_EQ(rig.start(engine, random_short_program(random), "111000111"), 0);
        for (int step = 0; step < 150; ++step) {
            const unsigned engine = 1 + random() % 3;
            const auto prefix = fmt::format("engine{}_", engine);
            const unsigned action = random() % 8;
            if (action == 0) {
                EXPECT_EQ(rig.set_mode(engine, "disabled"), 0);
            } else if (action == 1) {
                EXPECT_EQ(rig.echo(prefix + "load", random_short_program(random)), 0);
            } else {
                EXPECT_EQ(rig.set_mode(engine, "load"), 0);
                if (random() % 2 == 0)
                    EXPECT_EQ(rig.echo(prefix + "load", random_short_program(random)), 0);
                if (random() % 2 == 0)
                    EXPECT_EQ(rig.echo(prefix + "leds", fmt::format("{:09b}", random() % 512)), 0);
                if (action > 2)
                    EXPECT_EQ(rig.set_mode(engine, "run"), 0);
            }
            each.push_back(rig.watch(200ms));
        }
        return each;
    });
    EXPECT_GT(std::ranges::count_if(traces,
                                    [](const Trace& trace) { return trace.samples().size() > 1; }),
              50);
}

} // namespace
} // namespace lp55::test
