// SPDX-License-Identifier: GPL-2.0-only
// Bus traffic is exact. The stock figures are the baseline.
#include "device/sysfs/discovery.hpp"
#include "device/sysfs/loader.hpp"
#include "tests/support/rig.hpp"

namespace lp55::test {
namespace {

using namespace std::chrono_literals;

using Counts = std::pair<std::size_t, std::size_t>;

Counts cost(DriverKind kind, const std::function<int(const Rig&)>& work) {
    const Rig rig = quick_rig(kind);
    EXPECT_EQ(work(rig), 0);
    EXPECT_FALSE(rig.watch(1s).lit().empty());
    return {rig.bus().traffic().transfers, rig.bus().traffic().bytes};
}

const std::string sixteen_words = counting_row_program(15) + "0000";

TEST(Traffic, OfSixteenWordsWithAMask) {
    const auto work = [](const Rig& rig) { return rig.start(1, sixteen_words, "1"); };
    EXPECT_EQ(cost(DriverKind::stock, work), Counts(56, 179));
    // A mode and a poll; a page and 32 bytes; a page and the row; the execution state read and
    // written; a mode and a poll.
    EXPECT_EQ(cost(DriverKind::patched, work), Counts(10, 7 + 37 + 7 + 7 + 7));
    // The added jump is on the next page.
    EXPECT_EQ(cost(DriverKind::patched,
                   [](const Rig& rig) { return rig.start(1, counting_row_program(16), "1"); }),
              Counts(12, 72));
}

TEST(Traffic, OfChangingATwoEnginePattern) {
    const auto work = [](const Rig& rig) {
        int failures = 0;
        for (const char* mask : {"1", "01"}) {
            rig.bus().reset_traffic();
            failures += rig.set_mode(1, "disabled") + rig.set_mode(2, "disabled");
            failures +=
                rig.load(1, counting_row_program(7) + "0000", mask) + rig.load(2, "9d800000", "0");
            failures += rig.set_mode(2, "run") + rig.set_mode(1, "run");
        }
        return failures;
    };
    EXPECT_EQ(cost(DriverKind::stock, work), Counts(118, 380));
    EXPECT_EQ(cost(DriverKind::patched, work), Counts(20, 14 + (7 + 21 + 7) + (7 + 9 + 7) + 14));
}

TEST(Traffic, OfAVerifiedLoadOfEightWords) {
    const auto work = [](const Rig& rig) {
        const Assignment assignment{
            engine1, single_program(image_of(counting_row_program(7) + "0000"), engine1),
            mask_of({6, 7})};
        const auto report = load_programs(open_chip(rig.sysfs(), ""),
                                          {&lp5523, std::nullopt, {assignment}}, {}, rig.clock());
        EXPECT_EQ(report.words_verified, 9);
        return 0;
    };
    // Three modes read; load; the program and the row, each after its page; the mask; the start
    // read; the program and the row read back; run.
    EXPECT_EQ(cost(DriverKind::patched, work),
              Counts(19, 12 + 7 + (21 + 7) + 4 + 4 + (22 + 8) + 14));
}

TEST(Traffic, OfNinetySixWords) {
    EXPECT_EQ(cost(DriverKind::patched,
                   [](const Rig& rig) { return rig.start(1, counting_program(d(1), 96)); }),
              Counts(18, 7 + 6 * 37 + 14));
}

} // namespace
} // namespace lp55::test
