// SPDX-License-Identifier: GPL-2.0-only
// The fake sysfs and the real driver take the same random writes, and must not differ in anything.
#include "tests/kernel/guest.hpp"

#include <fmt/format.h>

#include <random>

namespace lp55::test {
namespace {

using namespace testing;

struct Write {
    std::string name;
    std::string value;
};

class RandomWrites {
public:
    Write next() {
        const auto engine = fmt::format("engine{}_", 1 + below(3));
        switch (below(16)) {
        case 0:
        case 1:
            return {engine + "mode", "disabled"};
        case 2:
        case 3:
            return {engine + "mode", "load"};
        case 4:
        case 5:
        case 6:
            return {engine + "mode", below(10) == 0 ? "running" : "run"};
        case 7:
        case 8:
            return {engine + "leds", fmt::format("{:09b}", below(512))};
        case 9:
            return {"run_engine", std::to_string(below(2))};
        case 10:
            return {"program_memory", program()};
        case 11:
            return {engine + "start", std::to_string(below(20))};
        default:
            return {engine + "load", program()};
        }
    }

    unsigned below(unsigned limit) { return static_cast<unsigned>(random_() % limit); }

private:
    std::string program() {
        std::string hex;
        for (unsigned length = 1 + below(below(2) == 0 ? 16 : 70); length > 0; --length) {
            const std::array choices{0x4000 + below(256),   0x4000 + below(256),
                                     0x0200 + below(0x300), 0x9d80U,
                                     0x9d01 + below(9),     0xa080 + below(12)};
            hex += fmt::format("{:04x}", choices.at(below(choices.size())));
        }
        const std::array endings{"", "", "", "0000", "c000", "9f82", "9fb0", "4", "4g00", "  "};
        return hex + endings.at(below(endings.size()));
    }

    std::mt19937 random_{900};
};

class FakeAgreement : public TestWithParam<DriverKind> {};

INSTANTIATE_TEST_SUITE_P(, FakeAgreement, Values(DriverKind::stock, DriverKind::patched),
                         driver_name);

TEST_P(FakeAgreement, InTheFilesThatThereAre) {
    const Rig real = make_rig(GetParam());
    const Rig fake = make_fake_rig(GetParam());
    for (const std::string directory : {"", "/leds/lp5523:r"}) {
        auto names = real.sysfs().list(real.path() + directory);
        // These come from the driver core.
        std::erase_if(names,
                      [](const auto& name) { return name == "uevent" || name == "modalias"; });
        EXPECT_EQ(fake.sysfs().list(fake.path() + directory), names);
    }
}

TEST_P(FakeAgreement, InResultsTrafficAndLight) {
    const Rig real = make_rig(GetParam());
    const Rig fake = make_fake_rig(GetParam());
    // How often a busy chip is polled would depend on the host's speed.
    real.chip().busy_time = fake.chip().busy_time = {};

    RandomWrites writes;
    for (int step = 0; step < 600; ++step) {
        const auto [name, value] = writes.next();
        SCOPED_TRACE(fmt::format("step {}: {} > {}", step, value, name));
        ASSERT_EQ(fake.echo(name, value), real.echo(name, value));
        const std::array shown{"engine1_mode", "engine2_leds",  "engine3_start",
                               "engine2_row",  "select_engine", "program_memory"};
        const char* attribute = shown.at(writes.below(shown.size()));
        ASSERT_EQ(fake.cat(attribute), real.cat(attribute)) << attribute;
        ASSERT_EQ(fake.bus().traffic().transfers, real.bus().traffic().transfers);
        ASSERT_EQ(fake.bus().traffic().bytes, real.bus().traffic().bytes);
        ASSERT_EQ(fake.watch_ticks(50), real.watch_ticks(50));
    }
    EXPECT_EQ(fake.violations().size(), real.violations().size());
    if (GetParam() == DriverKind::patched) {
        EXPECT_THAT(real.violations(), IsEmpty());
    }
}

} // namespace
} // namespace lp55::test
