// SPDX-License-Identifier: GPL-2.0-only
// Addresses and values are written out as the datasheet has them.
#include "fakes/bus/fake_bus.hpp"
#include "fakes/chips/lp5523.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"

#include <gmock/gmock.h>

#include <cerrno>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
using namespace testing;
using namespace test;
using Bytes = std::vector<std::uint8_t>;

class Lp5523Registers : public Test {
protected:
    Lp5523Registers() { bus.attach(I2cAddress{0x32}, chip); }

    void enable(unsigned misc = 0x5b) {
        io.write(0x00, 0x40);
        bus.advance(500us);
        io.write(0x36, misc);
    }

    void enter_load() {
        io.write(0x01, 0x15);
        bus.advance(1ms);
    }

    void run(std::string_view hex) {
        enter_load();
        Bytes bytes;
        for (const Word word : words(hex))
            bytes.insert(bytes.end(),
                         {static_cast<std::uint8_t>(word >> 8), static_cast<std::uint8_t>(word)});
        io.write(0x50, bytes);
        io.write(0x00, 0x60);
        io.write(0x01, 0x20);
        bus.advance(20ms);
    }

    Bytes read(unsigned first, std::size_t count) {
        Bytes bytes(count);
        io.read(first, bytes);
        return bytes;
    }

    std::vector<Rule> broken() {
        std::vector<Rule> rules;
        for (const auto& violation : chip.violations())
            rules.push_back(violation.rule);
        chip.forget_violations();
        return rules;
    }

    void TearDown() override { EXPECT_THAT(broken(), IsEmpty()); }

    Lp5523 chip;
    FakeBus bus;
    Registers io{bus, I2cAddress{0x32}};
};

TEST_F(Lp5523Registers, ResetWithoutAcknowledging) {
    enable();
    io.write(0x26, 1);
    EXPECT_EQ(errno_of([&] { io.write(0x3d, 0xff); }), EIO);
    EXPECT_THAT(read(0x00, 6), ElementsAre(0, 0, 0, 0, 0x01, 0xff));
    EXPECT_THAT(read(0x26, 9), Each(0xaf));
    EXPECT_THAT(read(0x4c, 3), ElementsAre(0x00, 0x08, 0x10));
    EXPECT_EQ(io.read(0x36), 0x40);
    EXPECT_EQ(io.read(0x3a), 0x60);
    EXPECT_EQ(io.read(0x3f), 25);
}

TEST_F(Lp5523Registers, DropWritesToReservedAddresses) {
    io.write(0x43, 0x55);
    EXPECT_EQ(io.read(0x43), 0);
}

TEST_F(Lp5523Registers, PageTheMemoryAndLetABurstRunIntoIt) {
    enable();
    enter_load();
    io.write(0x4f, Bytes{5, 0x12, 0x34, 0x56, 0x78});
    EXPECT_EQ(chip.machine().word_at(Address(81)), 0x5678);
    EXPECT_THAT(read(0x50, 3), ElementsAre(0x12, 0x34, 0x56));
    io.write(0x50, 0xff);
    EXPECT_EQ(io.read(0x50), 0x12) << "a word is committed by its low byte";
}

TEST_F(Lp5523Registers, AutoIncrementOnlyWhenAskedAndNeverOverPwm) {
    enable(0x1b);
    io.write(0x48, Bytes{1, 2});
    EXPECT_EQ(io.read(0x48), 2);
    io.write(0x36, 0x5b);
    io.write(0x16, Bytes{1, 2});
    EXPECT_EQ(io.read(0x17), 0);
    EXPECT_THAT(broken(), ElementsAre(Rule::burst_over_pwm));
}

TEST_F(Lp5523Registers, CountWhatTheDatasheetForbids) {
    io.write(0x16, 1);
    EXPECT_THAT(broken(), ElementsAre(Rule::access_in_standby));
    enable();
    io.write(0x51, 1);
    EXPECT_EQ(io.read(0x51), 0);
    EXPECT_THAT(broken(), ElementsAre(Rule::memory_outside_load, Rule::memory_outside_load));

    run("4200 0000");
    io.write(0x37, 1);
    io.write(0x4c, 0);
    io.write(0x01, 0x10);
    EXPECT_EQ(io.read(0x3a) & 0x10, 0x10);
    io.write(0x51, 1);
    EXPECT_THAT(broken(), ElementsAre(Rule::pc_outside_hold, Rule::start_while_running,
                                      Rule::run_to_load, Rule::access_while_busy));
    bus.advance(1ms);
    EXPECT_EQ(io.read(0x3a) & 0x10, 0);
    io.write(0x4f, Bytes{6, 1});
    EXPECT_THAT(broken(), ElementsAre(Rule::no_such_page));
}

TEST_F(Lp5523Registers, NeedAClockToRunAndThePumpToLightD1ToD6) {
    chip.environment.external_clock = false;
    enable(0x40);
    run("9f83 40ff c000 0041");
    EXPECT_EQ(io.read(0x1c), 0);
    io.write(0x36, 0x41);
    bus.advance(5ms);
    EXPECT_EQ(chip.light()[d(7)], 255);
    EXPECT_EQ(chip.light()[d(1)], 0);
    io.write(0x36, 0x59);
    EXPECT_EQ(chip.light()[d(1)], 255);
}

TEST_F(Lp5523Registers, ShowAnExternalClockOnlyWhenDetectionIsOn) {
    enable(0x58);
    EXPECT_EQ(io.read(0x3a) & 0x08, 0);
    io.write(0x36, 0x5a);
    EXPECT_EQ(io.read(0x3a) & 0x08, 0x08);
}

TEST_F(Lp5523Registers, ShowAnEnginesStateAndClearItsInterruptOnReading) {
    enable();
    io.write(0x3c, 41);
    run("9f85 9303 9101 8460 d000 0102");
    EXPECT_EQ(io.read(0x45), 42);
    EXPECT_EQ(io.read(0x17), 42);
    EXPECT_THAT(read(0x70, 2), ElementsAre(0x01, 0x02));
    EXPECT_EQ(io.read(0x00), 0x40);
    EXPECT_TRUE(chip.int_pin_is_low());
    EXPECT_EQ(io.read(0x3a) & 7, 4);
    EXPECT_EQ(io.read(0x3a) & 7, 0);
    EXPECT_FALSE(chip.int_pin_is_low());
}

TEST_F(Lp5523Registers, LetAnEngineOverrideThePwmAndOnBits) {
    enable();
    io.write(0x05, 0x00);
    io.write(0x17, 9);
    run("9d01 4080 c000");
    io.write(0x16, 1);
    EXPECT_EQ(chip.light()[d(1)], 128);
    EXPECT_EQ(chip.light()[d(2)], 0);
}

TEST_F(Lp5523Registers, ScaleARatiometricColour) {
    enable();
    io.write(0x03, 0x01);
    io.write(0x16, 100);
    run("9d01 4033 c000");
    EXPECT_EQ(chip.light()[d(1)], 20);
}

TEST_F(Lp5523Registers, ZeroAnEnginesFaderAtAnEndWithReset) {
    enable();
    io.write(0x48, Bytes{200, 200});
    run("c800");
    EXPECT_THAT(read(0x48, 2), ElementsAre(0, 200));
}

TEST_F(Lp5523Registers, DimOnTheLogCurveAndWithTemperature) {
    enable();
    io.write(0x16, 191);
    io.write(0x06, 0x20);
    EXPECT_DOUBLE_EQ(chip.duty(d(1)), 0.25);
    EXPECT_DOUBLE_EQ(chip.mean_milliamps(d(1)), 17.5 / 4);

    io.write(0x16, 230);
    io.write(0x06, 0x0f);
    io.write(0x40, 0xf6);
    io.write(0x3e, 0x01);
    EXPECT_NEAR(chip.duty(d(1)), 0.214, 0.001) << "90 % at -10 C with +1.5 %/C";
}

TEST_F(Lp5523Registers, MeasureVoltagesAndTemperatureInTheirTime) {
    chip.environment.supply_volts = 3.5;
    chip.environment.celsius = -12;
    enable();
    io.write(0x3e, 0x04);
    io.write(0x41, 0x90);
    bus.advance(2699us);
    EXPECT_EQ(io.read(0x3a) & 0x80, 0);
    bus.advance(1us);
    EXPECT_EQ(io.read(0x3a) & 0x80, 0x80);
    EXPECT_EQ(io.read(0x42), 166);
    EXPECT_EQ(io.read(0x3e) & 0x80, 0x80);
    bus.advance(18ms);
    EXPECT_EQ(io.read(0x3f), 0xf4);

    io.write(0x36, 0xdb);
    run("9d01 8463 c000");
    EXPECT_EQ(chip.light()[d(1)], 166) << "variable D comes from the ADC";
}

TEST_F(Lp5523Registers, DriveTheGpoPin) {
    enable();
    run("9d10 4080 c000");
    EXPECT_TRUE(chip.gpo_pin_is_high());
    io.write(0x01, 0x00);
    EXPECT_FALSE(chip.gpo_pin_is_high());
}

} // namespace
} // namespace lp55::fakes
