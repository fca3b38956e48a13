// SPDX-License-Identifier: GPL-2.0-only
#include "lp55kit/fake.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

#include <cerrno>

namespace lp55kit {
namespace {

using namespace std::chrono_literals;
using namespace testing;
using lp55::test::errno_of;
using lp55::test::error_of;

/// Maps its LED row, and is on for 31 long steps (484 ms) and then off for as long.
Program blink() {
    return Program::from_text("9d80 40ff 7e00 4000 7e00 0000");
}

class Library : public TestWithParam<Fake::Driver> {
protected:
    Fake fake{GetParam()};
    Device& device = fake.device();
};

INSTANTIATE_TEST_SUITE_P(EitherDriver, Library, Values(Fake::Driver::patched, Fake::Driver::stock));

TEST_P(Library, ProgramsRunOnTheirOwnLedsUntilStopped) {
    device.load({{engine1, blink(), "r"}, {engine2, blink(), "g,b"}});
    fake.advance(200ms);
    EXPECT_THAT(fake.levels().values, ElementsAre(0, 0, 0, 0, 255, 255, 255, 0, 0));
    fake.advance(484ms);
    EXPECT_THAT(fake.levels().values, Each(0));

    device.stop({engine2});
    fake.advance(484ms);
    EXPECT_THAT(fake.levels().values, ElementsAre(0, 0, 0, 0, 0, 0, 255, 0, 0));
    EXPECT_TRUE(device.is_running(engine1));
    EXPECT_FALSE(device.is_running(engine2));
}

TEST_P(Library, AProgramCanWaitToBeRun) {
    device.load({{engine3, blink(), "D1"}}, {.run = false});
    fake.advance(200ms);
    EXPECT_EQ(fake.level("D1"), 0);
    device.run({engine3});
    fake.advance(200ms);
    EXPECT_EQ(fake.level("D1"), 255);
}

TEST_P(Library, ThePatternLanguageHasTheDevicesNames) {
    device.load_image(Program::from_text("set g to 77\n", "steady.lp"));
    fake.advance(100ms);
    EXPECT_EQ(fake.level("D6"), 77);
}

TEST_P(Library, BrightnessReachesTheNamedLed) {
    device.set_brightness(device.led("b"), 40);
    EXPECT_EQ(fake.level("D5"), 40);
}

TEST_P(Library, TheBoardsCurrentIsNotExceeded) {
    EXPECT_THAT(error_of([&] { device.set_current(device.led("r"), Current{255}); }),
                HasSubstr("25.5 mA"));
    EXPECT_THAT(error_of([&] {
                    device.load({{engine1, blink(), "r"}}, {.current = {{255}}});
                }),
                HasSubstr("25.5 mA"));
    EXPECT_FALSE(device.is_running(engine1));
}

TEST_P(Library, AMistakeInOneProgramLoadsNone) {
    const auto wrong = Program::from_text("set_pwm 1\nset_pwm 256\n", "wrong.src");
    EXPECT_THAT(error_of([&] {
                    device.load({{engine1, blink(), "r"}, {engine2, wrong}});
                }),
                StartsWith("wrong.src:2:9: error: "));
    EXPECT_FALSE(device.is_running(engine1));
}

TEST_P(Library, WrongArgumentsAreRefused) {
    EXPECT_EQ(errno_of([&] { device.load(Engine::from_number(4), blink()); }), EINVAL);
    EXPECT_EQ(errno_of([&] { device.stop({Engine::from_number(0)}); }), EINVAL);
    EXPECT_EQ(errno_of([&] { device.set_brightness(Led::from_number(10), 1); }), EINVAL);
    EXPECT_EQ(errno_of([&] { device.load({{engine1, blink()}, {engine1, blink()}}); }), EINVAL);
    EXPECT_EQ(errno_of([&] { device.load_image(blink()); }), EINVAL);
    EXPECT_EQ(errno_of([&] { device.led("r,g"); }), EINVAL);
    EXPECT_EQ(errno_of([&] { fake.advance(-1ms); }), EINVAL);
    EXPECT_EQ(errno_of([] { Program::from_text(std::string(1024 * 1024 + 1, ' ')); }), EFBIG);
}

TEST(LibraryOnThePatchedDriver, AProgramReadsVariableD) {
    Fake fake;
    fake.device().set_variable_d(99);
    fake.device().load(engine1, Program::from_text("mux_sel D2\nset_pwm rd\nrst\n"));
    fake.advance(10ms);
    EXPECT_EQ(fake.level("D2"), 99);
    EXPECT_THAT(fake.violations(), IsEmpty());
}

TEST(LibraryOnThePatchedDriver, ABusErrorIsThrownWithItsErrno) {
    Fake fake;
    fake.device().load(engine1, blink(), "r");
    fake.fail_transfer(1);
    EXPECT_EQ(errno_of([&] { fake.device().set_variable_d(1); }), EIO);
}

} // namespace
} // namespace lp55kit
