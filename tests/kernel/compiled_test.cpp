// SPDX-License-Identifier: GPL-2.0-only
// The pattern language, from its source to the real driver.
#include "tests/kernel/guest.hpp"
#include "tests/support/compiled.hpp"
#include "tests/support/light.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;

Trace play(const std::string& example, Duration length) {
    const Rig rig = make_rig(DriverKind::patched);
    const auto outcome =
        run_in(guest(), {"lp55load", source_path("userspace/examples/" + example + ".lp")});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    return rig.watch(length);
}

TEST(OnTheRealDriver, TheRainbowRuns) {
    const Trace trace = play("rainbow", 13s);
    EXPECT_THAT(onsets(trace), testing::ElementsAre(7, 6, 5, 7, 6, 5, 7, 6));
    EXPECT_EQ(trace, light_of(compiled_example("rainbow"), 13s));
}

TEST(OnTheRealDriver, TheChipBlinksOutThePrimes) {
    EXPECT_THAT(first(8, bursts(play("primes", 1min), d(6), 800ms)),
                testing::ElementsAre(2, 3, 5, 7, 11, 13, 17, 19));
}

} // namespace
} // namespace lp55::test
