// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/rig.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <set>

namespace lp55::test {
namespace {

using namespace testing;
using fakes::Fault;

TEST(Faults, AreHiddenByTheStockDriverInTwentyOneOfFiftySixTransfers) {
    const Rig rig = quick_rig(DriverKind::stock);
    int hidden = 0;
    for (std::size_t transfer = 1; transfer <= 56; ++transfer) {
        rig.bus().fail_transfer(transfer);
        hidden += rig.start(1, counting_row_program(15), "1") == 0 ? 1 : 0;
        ASSERT_FALSE(rig.bus().cancel_fault());
    }
    EXPECT_EQ(hidden, 21);
}

/// Fails each transfer of an operation in turn, in each way, while engine 3 keeps running.
class EveryFault : public Test {
protected:
    struct Operation {
        std::function<void()> prepare;
        std::function<int()> attempt;
        std::function<void()> check_result;
    };

    void SetUp() override { ASSERT_EQ(rig.start(3, counting_program(d(9), 4)), 0); }
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    void sweep(std::size_t at_least, const Operation& operation) {
        for (const Fault fault : {Fault::lost, Fault::cut_short, Fault::unacknowledged}) {
            for (std::size_t transfer = 1;; ++transfer) {
                SCOPED_TRACE(
                    fmt::format("transfer {}, fault {}", transfer, static_cast<int>(fault)));
                // This also leaves the engine's table somewhere else.
                ASSERT_EQ(rig.start(1, "9d01 4000 9c04 c000 0000", "1"), 0);
                rig.watch_ticks(5);
                ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
                operation.prepare();

                rig.bus().fail_transfer(transfer, fault);
                const int code = operation.attempt();
                if (rig.bus().cancel_fault()) {
                    ASSERT_EQ(code, 0);
                    ASSERT_GT(transfer, at_least);
                    break;
                }
                ASSERT_EQ(code, EIO);
                expect_nothing_half_loaded();
                ASSERT_EQ(operation.attempt(), 0);
                operation.check_result();
                ASSERT_THAT(levels(rig.watch_ticks(9), d(9)), IsSupersetOf({1, 2}));
            }
        }
    }

    /// Whatever runs now counts up without a gap.
    void expect_nothing_half_loaded() const {
        const auto seen = levels(rig.watch_ticks(50), d(1));
        for (std::size_t i = 1; i < seen.size(); ++i)
            ASSERT_TRUE(seen[i] == seen[i - 1] + 1 || (seen[i] == 1 && seen[i - 1] == 23))
                << PrintToString(seen);
    }

    void expect_whole_program_runs(Led led) const {
        ASSERT_EQ(rig.set_mode(1, "run"), 0);
        const auto seen = levels(rig.watch_ticks(45), led);
        ASSERT_THAT(std::set(seen.begin(), seen.end()), SizeIs(23));
    }

    Rig rig = quick_rig(DriverKind::patched);
    const std::string program = counting_row_program(24);
    const std::function<void()> nothing = [] {};
    const std::function<void()> loaded = [this] { ASSERT_EQ(rig.load(1, program), 0); };
};

TEST_F(EveryFault, OfEnteringLoad) {
    sweep(2, {nothing, [&] { return rig.set_mode(1, "load"); },
              [&] {
                  ASSERT_EQ(rig.modes(), "load disabled run");
                  ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
              }});
}

TEST_F(EveryFault, OfLoadingAProgram) {
    sweep(30, {nothing, [&] { return rig.echo("engine1_load", program); },
               [&] { expect_whole_program_runs(d(1)); }});
}

TEST_F(EveryFault, OfLoadingAProgramThatIsThenRunRegardless) {
    const auto careless = [&] {
        const int code = rig.echo("engine1_load", program);
        const bool still_to_come = rig.bus().cancel_fault();
        EXPECT_EQ(rig.set_mode(1, "run"), 0);
        rig.bus().fail_transfer(still_to_come ? 1 : 0);
        return code;
    };
    sweep(30, {nothing, careless, [&] { expect_whole_program_runs(d(1)); }});
}

TEST_F(EveryFault, OfSettingTheMask) {
    sweep(1, {loaded, [&] { return rig.echo("engine1_leds", "01"); },
              [&] { expect_whole_program_runs(d(2)); }});
}

TEST_F(EveryFault, OfRunning) {
    sweep(4, {loaded, [&] { return rig.set_mode(1, "run"); },
              [&] { expect_whole_program_runs(d(1)); }});
}

TEST_F(EveryFault, OfStopping) {
    const auto running = [&] { ASSERT_EQ(rig.start(1, program), 0); };
    const auto stopped = [&] { ASSERT_EQ(rig.modes(), "disabled disabled run"); };
    sweep(2, {running, [&] { return rig.set_mode(1, "disabled"); }, stopped});
}

TEST_F(EveryFault, OfReadingBack) {
    std::string memory;
    const auto read = [&] {
        return errno_of([&] { memory = rig.sysfs().read(rig.path() + "/program_memory"); });
    };
    sweep(15, {nothing, read, [&] {
                   ASSERT_EQ(memory.substr(4 * 32, 16), counting_program(d(9), 4));
                   ASSERT_EQ(rig.modes(), "disabled disabled run");
               }});
}

} // namespace
} // namespace lp55::test
