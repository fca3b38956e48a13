// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/discovery.hpp"
#include "fakes/sysfs/fake_sysfs.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::string_literals;
using namespace testing;

class Discovery : public Test {
protected:
    std::string add_device(const std::string& name, const std::string& chip, bool bound = true) {
        auto path = "/sys/bus/i2c/devices/" + name;
        sysfs.add_constant(path + "/name", chip + "\n");
        if (bound)
            sysfs.add_constant(path + "/select_engine", "3\n");
        return path;
    }

    void add_node(const std::string& path, char channel, char colour) {
        sysfs.add_constant(path + "/reg", "\0\0\0"s + channel);
        sysfs.add_constant(path + "/color", "\0\0\0"s + colour);
    }

    fakes::FakeSysfs sysfs;
};

TEST_F(Discovery, FindsTheOnlyChipAmongOtherDevices) {
    add_device("1-0055", "bq27200", false);
    add_device("3-0033", "lp55231");
    EXPECT_EQ(open_chip(sysfs, "").name(), "3-0033");
    EXPECT_EQ(open_chip(sysfs, "").chip().title, "LP55231");
    EXPECT_THAT(problem_of([&] { open_chip(sysfs, "1-0055"); }),
                IsProblem(Diag::no_device, "1-0055"));
    EXPECT_THAT(problem_of([&] { open_chip(sysfs, "9-0032"); }),
                IsProblem(Diag::no_device, "9-0032"));
}

TEST_F(Discovery, AsksWhichOfSeveral) {
    add_device("0-0032", "lp5523");
    add_device("0-0033", "lp5523");
    EXPECT_THAT(problem_of([&] { open_chip(sysfs, ""); }),
                IsProblem(Diag::several_chips, "0-0032, 0-0033"));
    EXPECT_EQ(open_chip(sysfs, "0-0033").name(), "0-0033");
}

TEST_F(Discovery, FindsEveryKindButTakesAnLp5523First) {
    add_device("0-0030", "lp5562");
    EXPECT_EQ(open_chip(sysfs, "").chip().title, "LP5562");
    add_device("0-0033", "lp5521");
    add_device("0-0042", "lp5569");
    EXPECT_THAT(problem_of([&] { open_chip(sysfs, ""); }),
                IsProblem(Diag::several_chips, "0-0030, 0-0033, 0-0042"));
    add_device("1-0032", "lp5523");
    EXPECT_THAT(find_chips(sysfs), SizeIs(4));
    EXPECT_EQ(open_chip(sysfs, "").name(), "1-0032");
}

TEST_F(Discovery, SaysWhenAChipHasNoDriver) {
    add_device("0-0032", "lp5523", false);
    const auto problem = problem_of([&] { open_chip(sysfs, ""); });
    EXPECT_THAT(problem, IsProblem(Diag::no_driver, "LP5523"));
    EXPECT_EQ(problem.value().suggested_value, "i2c:0:0x32");
}

TEST_F(Discovery, GivesAMulticolourLedAllItsOutputs) {
    const auto path = add_device("0-0032", "lp5523");
    add_node(path + "/of_node/multi-led@2", 2, 9);
    add_node(path + "/of_node/multi-led@2/led@0", 0, 2);
    add_node(path + "/of_node/multi-led@2/led@6", 6, 1);
    sysfs.add_constant(path + "/leds/status:channel0/multi_index", "green red\n");
    EXPECT_EQ(open_chip(sysfs, "").board().parse_leds("channel0"), mask_of({1, 7}));
}

} // namespace
} // namespace lp55::test
