// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "pixels/matrix/infinity60.hpp"
#include "tests/pixels/matrix_bench.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"
#include "tools/ledplay/matrix_cli.hpp"

#include <gmock/gmock.h>

namespace lp55::matrix {
namespace infinity60_test {

using namespace test;
using namespace testing;
using namespace std::chrono_literals;

class Keyboard : public Test, public MatrixBench {
protected:
    Outcome command(std::vector<std::string> words) {
        words.insert(words.end(), {"--device", device});
        return capture([&] { return ledplay::run_infinity60(words, host); });
    }

    Outcome attempt(std::string_view line) {
        const auto words = split(line, ' ');
        return command({words.begin(), words.end()});
    }

    /// Runs the command, and returns the addresses of the LEDs that are then lit.
    std::vector<int> after(std::string_view line) {
        const auto outcome = attempt(line);
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        return lit();
    }

    std::vector<int> lit() const {
        std::vector<int> addresses;
        const auto picture = chip.picture();
        for (int led = 0; led < 144; ++led)
            if (picture[led] != 0)
                addresses.push_back(led % 16 < 8 ? 10 * (led / 16 + 1) + led % 16 + 1 : -led);
        return addresses;
    }

    /// Those that are out for a part of the next blink period.
    std::vector<int> blinking() {
        const auto first = lit();
        bus.advance(540ms);
        const auto second = lit();
        bus.advance(540ms);
        std::vector<int> changed;
        std::ranges::set_symmetric_difference(first, second, std::back_inserter(changed));
        return changed;
    }

    std::string device = "i2c:1:0x74";
};

TEST_F(Keyboard, StartsDarkWithTheFirmwaresSettings) {
    after("init");
    EXPECT_THAT(chip.pictures(), ElementsAre(Picture{}));
    EXPECT_EQ(chip.function_register(0x05), 0x2c);
    EXPECT_EQ(chip.function_register(0x08), 0x33);
    EXPECT_EQ(chip.function_register(0x09), 0x13);
}

TEST_F(Keyboard, ShowsTheNumpadPage) {
    const std::vector<std::uint8_t> numpad{18, 21, 22, 23, 37, 38, 41, 42,
                                           55, 56, 57, 58, 72, 73, 74, 75};
    Infinity60 keyboard(driver(), clock);
    keyboard.write_led_page(5, numpad);
    EXPECT_THAT(lit(), IsEmpty());
    keyboard.post({MessageType::display_page, 5});
    EXPECT_THAT(lit(), ElementsAreArray(numpad));
    EXPECT_THAT(after("write_led_page 5 11,12, 87"), ElementsAre(11, 12, 87));
}

TEST_F(Keyboard, TakesPackedMessagesAsTheyAre) {
    Infinity60(driver(), clock).post((42U << 8) | 3U);
    EXPECT_THAT(lit(), ElementsAre(42));
    EXPECT_THAT(after("init"), IsEmpty());
    EXPECT_EQ(command({"(42 << 8) | ON_LED", "0xFF002E03", "(46<<8)|BLINK_TOGGLE_LED"}).status, 0);
    EXPECT_THAT(lit(), ElementsAre(42, 46));
    EXPECT_THAT(blinking(), ElementsAre(46));
    EXPECT_THAT(after("post (2<<16)|(0x81<<8)|SET_FULL_ROW"), ElementsAre(21, 28, 42, 46));
}

TEST_F(Keyboard, CarriesLedsAndPagesOverBetweenRunsOnTheBridge) {
    device = "usb:0x74";
    EXPECT_THAT(after("ON_LED 11 on-led 12 on_led 31 2"), ElementsAre(11, 12));
    EXPECT_THAT(after("toggle_led 11 toggle_led 13"), ElementsAre(12, 13));
    EXPECT_THAT(after("off_led 12 key_light toggle_breath"), ElementsAre(13));
    EXPECT_THAT(after("display_page 2"), ElementsAre(31));
    EXPECT_THAT(after("set_full_row 3 1"), ElementsAre(11, 12, 31));
    after("blink_on_led 11 2 blink_on_led 12 2 blink_on_led 13 2");
    after("blink_off_led 11 2");
    EXPECT_THAT(blinking(), ElementsAre(12));
    EXPECT_THAT(after("reset_page 2"), IsEmpty());
    EXPECT_THAT(after("on_led 12 2"), ElementsAre(12));
    EXPECT_THAT(blinking(), IsEmpty());
}

TEST_F(Keyboard, TogglesAllSixtyThreeKeys) {
    EXPECT_THAT(after("toggle_all"), AllOf(SizeIs(63), Each(AllOf(Ge(11), Le(87)))));
    EXPECT_THAT(after("display_page 1"), IsEmpty());
    EXPECT_THAT(after("toggle_all"), SizeIs(63));
    EXPECT_THAT(after("toggle_all"), IsEmpty());
}

TEST_F(Keyboard, StepsRoundTheLevelsAndRemembersOneWhileDark) {
    after("on_led 11 4 display_page 4");
    for (const int level : {0x00, 0x16, 0x4e, 0xa1, 0xff, 0x00}) {
        after("step_brightness 1");
        EXPECT_EQ(chip.picture()[0], level);
    }
    after("step_brightness 0 step_brightness 0");
    EXPECT_THAT(after("toggle_backlight 0"), IsEmpty());
    after("toggle_backlight 1");
    EXPECT_EQ(chip.picture()[0], 0xa1);
}

TEST_F(Keyboard, LocksFollowThePageAndBlinkWhenAllAreLit) {
    EXPECT_THAT(after("toggle_caps_lock 1 toggle_num_lock 1"), ElementsAre(46, 85));
    EXPECT_THAT(after("toggle_num_lock 0"), ElementsAre(46));
    EXPECT_THAT(after("display_page 3"), ElementsAre(46));
    after("toggle_all");
    EXPECT_THAT(blinking(), ElementsAre(46));
    EXPECT_THAT(after("toggle_caps_lock 0"), SizeIs(63));
    EXPECT_THAT(blinking(), IsEmpty());
}

TEST_F(Keyboard, ChecksEveryWordBeforeSendingAny) {
    for (const auto& [line, code, fact] : std::vector<std::tuple<std::string, Diag, std::string>>{
             {"on_led 40", Diag::unknown_led, "LED 40"},
             {"on_led 5", Diag::unknown_led, "LED 5"},
             {"on_led 19", Diag::unknown_led, "LED 19"},
             {"on_led 88", Diag::unknown_led, "LED 88"},
             {"on_led 11 8", Diag::out_of_range, "page 8"},
             {"on_led", Diag::usage, "LED [PAGE]"},
             {"on_led 300", Diag::usage, "0 to 255"},
             {"display_page 11", Diag::out_of_range, "page 11"},
             {"reset_page 8", Diag::out_of_range, "page 8"},
             {"set_full_row 1 0", Diag::out_of_range, "row 0"},
             {"set_full_row 1 9", Diag::out_of_range, "row 9"},
             {"write_led_page 8 11", Diag::out_of_range, "page 8"},
             {"write_led_page 1 11,90", Diag::unknown_led, "LED 90"},
             {"toggle_caps_lock 2", Diag::out_of_range, "0 or 1"},
             {"post 16", Diag::out_of_range, "type 16"},
             {"post 1<<32", Diag::usage, "packed message"}}) {
        const auto outcome = attempt("toggle_all " + line);
        EXPECT_NE(outcome.status, 0);
        EXPECT_THAT(outcome, reports(is_error(code, fact)));
    }
    EXPECT_EQ(bus.traffic().bytes, 0);
}

TEST_F(Keyboard, KeepsItsStateThroughAFailedRun) {
    after("on_led 11");
    for (std::size_t number = 1;; ++number) {
        bus.fail_transfer(number, fakes::Fault::cut_short);
        const int status = attempt("on_led 12").status;
        if (bus.cancel_fault())
            break;
        EXPECT_EQ(status, 1);
        ASSERT_THAT(after("off_led 12"), ElementsAre(11));
    }
}

TEST_F(Keyboard, GivesWayToFramesAndStartsAfreshAfterThem) {
    after("toggle_all");
    const auto all = chip.picture();
    chip.start_recording();
    const auto output = ledplay::open_matrix(
        cli::Arguments({{"matrix", "infinity60"}, {"device", device}}), host, 255);
    pixels::Frame frame(output->size());
    frame.at(0, 0) = {255, 0, 0, 255};
    output->show(frame, {});
    EXPECT_THAT(lit(), ElementsAre(78));
    EXPECT_THAT(chip.pictures(), ElementsAre(all, Picture{}, chip.picture()));
    EXPECT_THAT(after("on_led 42"), ElementsAre(42));
}

TEST_F(Keyboard, PrintsItsMap) {
    EXPECT_THAT(attempt("map").output, EndsWith("76 77\n78 81 82 83 84 85 86 87\n"));
}

} // namespace infinity60_test
} // namespace lp55::matrix
