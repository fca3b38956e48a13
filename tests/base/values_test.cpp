// SPDX-License-Identifier: GPL-2.0-only
// One parser for each kind of value: what one command or language takes, the others take too.
#include "base/values.hpp"
#include "board/current_limit.hpp"
#include "formats/formats.hpp"
#include "tests/support/compiled.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/station.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace values_test {

using namespace std::chrono_literals;
using namespace testing;

Words assembled_for_n900(const std::string& text) {
    return read_program(Source("a.src", text), {.board = {&n900_board()}}).image.words;
}

TEST(Values, ALevelIsTheSameEverywhere) {
    for (const auto& [text, level] :
         {std::pair<std::string, int>{"50%", 128}, {"0x20", 32}, {"100%", 255}, {"7", 7}}) {
        EXPECT_EQ(parse_level(text), level);
        EXPECT_THAT(assembled_for_n900("set_pwm " + text), ElementsAre(0x4000 + level));
        EXPECT_EQ(levels(light_of(compiled("set D1 to " + text), 1s), d(1)).back(), level);
        const Station station(Route::patched_driver);
        EXPECT_EQ(station.lp55ctl({"set", "brightness", "r", text}).status, 0);
        EXPECT_EQ(station.chip().light()[d(7)], level);
    }
    for (const char* text : {"101%", "256", "-1", "1.5", "%", ""})
        EXPECT_EQ(parse_level(text), std::nullopt) << text;
    EXPECT_THAT(assembled_for_n900("set_pwm 50 % 7"), ElementsAre(0x4001));
}

TEST(Values, AnLedListIsTheSameEverywhere) {
    for (const auto& [text, bits] : {std::pair<std::string, unsigned>{"red", 0x40},
                                     {"D1..D9", 0x1ff},
                                     {"kb4..kb2", 0x0e},
                                     {"rgb", 0x70},
                                     {"W", 0x18f}}) {
        EXPECT_EQ(n900_board().parse_leds(text).bits(), bits) << text;
        EXPECT_THAT(assembled_for_n900("dw " + text), ElementsAre(bits)) << text;
        EXPECT_EQ(light_of(compiled("board n900\nset " + text + " to on"), 1s).lit().bits(), bits)
            << text;
    }
    EXPECT_THAT(assembled_for_n900("mux_sel red"), ElementsAre(0x9d07));
    EXPECT_THAT(assembled_for_n900("r: set_pwm 1\ndw r"), ElementsAre(0x4001, 0x0040));
    EXPECT_THROW(assembled_for_n900("branch 0, r"), SourceError);
}

TEST(Values, ATimeIsTheSameInBothLanguages) {
    // 0.5 min in 255 steps is 7.53 times 15.625 ms a step, which rounds to 8.
    EXPECT_THAT(assembled_for_n900("ramp 0.5min, 255"), ElementsAre(0x4000 + (8 << 9) + 255));
    EXPECT_EQ(parse_duration("0.5min"), 30s);
}

TEST(Values, AColourHasANameOrHexDigits) {
    for (const char* text : {"orange", "Orange", "#ff8000", "ff8000", "#ffff8000"}) {
        const Rgba colour = parse_rgba(text).value();
        EXPECT_THAT((std::array{colour.red, colour.green, colour.blue, colour.alpha}),
                    ElementsAre(255, 128, 0, 255))
            << text;
    }
    EXPECT_FALSE(parse_rgba("#orange"));
}

TEST(Values, ACurrentIsNeverRoundedUp) {
    for (int tenths = 0; tenths <= 255; ++tenths) {
        const auto text = std::to_string(tenths / 10) + "." + std::to_string(tenths % 10);
        EXPECT_EQ(parse_current(text + " mA").value().current.tenths_ma, tenths);
        EXPECT_FALSE(parse_current(text).value().is_rounded);
    }
    for (const char* text : {"25.6", "-1", "nan", "5A", ""})
        EXPECT_FALSE(parse_current(text)) << text;
    const Station station(Route::patched_driver);
    EXPECT_THAT(station.lp55ctl({"set", "current", "r", "2.59", "--json"}).output,
                HasSubstr("\"code\":\"current-rounded\""));
    EXPECT_EQ(station.chip().current(d(7)), Current{25});
}

} // namespace values_test
} // namespace lp55::test
