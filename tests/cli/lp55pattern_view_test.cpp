// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"
#include "tools/lp55pattern/command.hpp"

#include <gmock/gmock.h>

#include <csignal>

namespace lp55::test {
namespace {

using namespace testing;
using namespace std::chrono_literals;

class Lp55patternView : public Test {
protected:
    Outcome view(std::vector<std::string> words, const Host* host = nullptr) const {
        words.insert(words.end(), {"--file", path});
        return capture(
            [&] { return run_lp55pattern(words, host != nullptr ? *host : station.host()); });
    }

    ScratchDirectory directory;
    Station station{Route::patched_driver};
    std::string path = directory.add("mce.ini", R"([LED]
LEDPatterns=Green;<b>&
[LEDPatternNJoyRX44]
Green=40;4;0;0000;40100000;0000
[LEDPatternLystiRX51]
Green=40;4;2;g;9d80407f7e000000;9d800000
<b>&=30;1;0;b;9d8040ff7e0040007e000000;9d800000
[LEDPatternMonoRX34]
Green=40;4;0;500;500;15
)");
};

/// Looks at the LEDs while a command waits.
struct Onlooker final : Clock {
    explicit Onlooker(const Station& watched) : station(watched) {}
    Duration now() override { return station.clock().now(); }
    void sleep(Duration duration) override {
        lit |= station.watch(duration).lit();
        slept += duration;
        if (interrupts)
            std::raise(SIGINT);
    }

    const Station& station;
    LedMask lit;
    Duration slept{};
    bool interrupts = false;
};

TEST_F(Lp55patternView, ListsAndShows) {
    EXPECT_THAT(view({"list"}).output, ContainsRegex("Green +40 +4 +2 s +g\n"));
    EXPECT_THAT(view({"list", "--json"}).output, HasSubstr(R"("timeout_s": 2)"));
    EXPECT_THAT(view({"show", "Green"}).output,
                AllOf(HasSubstr("mce.ini:6"), HasSubstr("D6 g"), HasSubstr("set_pwm")));
    EXPECT_THAT(view({"show", "Green", "--json"}).output, HasSubstr(R"("leds": "000001000")"));
    EXPECT_THAT(view({"show", "Green", "--section", "n800"}).output, HasSubstr("500 ms on"));
    EXPECT_THAT(view({"show", "Gren"}), reports(is_error(Diag::undefined_pattern, "'Green'")));
}

TEST_F(Lp55patternView, TriesAPatternUntilItsTimeoutOrCtrlC) {
    for (const bool interrupts : {false, true}) {
        Onlooker clock(station);
        clock.interrupts = interrupts;
        const Host host{station.host().sysfs, clock};
        EXPECT_EQ(view({"try", "Green"}, &host).status, 0);
        EXPECT_EQ(clock.lit, mask_of({6}));
        EXPECT_EQ(clock.slept, interrupts ? 50ms : 2s);
        EXPECT_EQ(station.watch(1s).lit(), LedMask());
    }
}

TEST_F(Lp55patternView, DrawsEveryPatternAndKeepsNamesAsText) {
    // Two seconds in 64 columns: the N800's blink is dark for the last 16.
    EXPECT_THAT(view({"gallery"}).output,
                AllOf(HasSubstr("N810"), HasSubstr(repeated("█", 16) + repeated(" ", 16) + "│")));
    for (const char* name : {"all.svg", "all.html"}) {
        EXPECT_EQ(view({"gallery", "-o", directory.path(name)}).status, 0);
        EXPECT_THAT(contents(directory.path(name)),
                    AllOf(HasSubstr("&lt;b&gt;&amp;"), Not(HasSubstr("<b>")), HasSubstr("N800")));
    }
    EXPECT_EQ(view({"gallery", "-o", directory.path("all.png")}).status, 2);
}

TEST_F(Lp55patternView, CheckFailsOnlyForErrors) {
    path = source_path("userspace/examples/mce.ini");
    EXPECT_EQ(view({"check"}).output, "7 patterns in 1 file: 0 errors, 1 warning\n");
    EXPECT_EQ(view({"check"}).status, 0);
    path = directory.add("bad.ini", "[LED]\n; note\n");
    EXPECT_EQ(view({"check"}).status, 1);
    EXPECT_THAT(view({"check"}), reports(at_line(2, 1, is_error(Diag::invalid_key_file))));
    EXPECT_THAT(view({"check", "--json"}).output, HasSubstr(R"("ok": false)"));
}

TEST_F(Lp55patternView, LoadsAndVerifiesTheSectionThatFitsTheChip) {
    EXPECT_EQ(station.lp55load({path, "--pattern", "Green"}).status, 0);
    EXPECT_EQ(station.watch(1s).lit(), mask_of({6}));
    EXPECT_EQ(station.lp55ctl({"verify", "--restart", path, "--pattern", "Green"}).status, 0);
    EXPECT_EQ(station.lp55ctl({"verify", "--restart", path, "--pattern", "<b>&"}).status, 1);
    EXPECT_THAT(station.lp55load({path, "--pattern", "Green", "--section", "N810"}),
                reports(is_error(Diag::unknown_section, "LP5523")));

    const Station tablet(Route::i2c, lp5521);
    EXPECT_EQ(tablet.lp55load({path, "--pattern", "Green"}).errors, "");
    EXPECT_EQ(tablet.watch(1s).lit(), mask_of({2}));
}

TEST_F(Lp55patternView, SimulatesOnTheSectionsBoard) {
    EXPECT_THAT(run({"lp55sim", path, "--pattern", "Green"}).output, HasSubstr("D6 g"));
    EXPECT_THAT(run({"lp55sim", path}),
                reports(is_error(Diag::needs_pattern_name, "--pattern NAME", "Green, <b>&")));
    EXPECT_EQ(run({"lp55sim", "engine1", path, "--pattern", "Green"}).status, 2);
}

} // namespace
} // namespace lp55::test
