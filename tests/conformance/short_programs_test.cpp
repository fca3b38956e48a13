// SPDX-License-Identifier: GPL-2.0-only
// A program that works on the stock driver gives the same light on the patched one.
#include "tests/support/rig.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <random>

namespace lp55::test {
namespace {

using namespace testing;

class RandomPrograms {
public:
    /// Up to 16 words, with tables, for an engine numbered from 0. The drivers differ on purpose
    /// where a program runs or jumps into the next engine's slot, so none does.
    std::string next(unsigned engine) {
        std::string hex;
        const unsigned length = 1 + below(16);
        for (unsigned at = 0; at < length; ++at)
            hex += fmt::format("{:04x}", at == 15 ? below(2) * 0xc000 : word(engine));
        return hex;
    }

    unsigned below(unsigned limit) { return static_cast<unsigned>(random_() % limit); }

private:
    unsigned address(unsigned engine) {
        const unsigned kind = below(12);
        return kind == 0 ? below(96) : kind == 1 ? 48 + 16 * engine : 16 * engine + below(16);
    }

    unsigned word(unsigned engine) {
        constexpr std::array naming{0x9c00U, 0x9c80U, 0x9e00U, 0x9f00U, 0x9f80U};
        constexpr std::array stepping{0x9d80U, 0x9d80U, 0x9d81U, 0x9dc0U, 0x9dc1U};
        switch (below(12)) {
        case 0:
        case 1:
            return 1 + below(0x1ff);
        case 2:
        case 3:
        case 4:
            return naming.at(below(naming.size())) + address(engine);
        case 5:
        case 6:
            return stepping.at(below(stepping.size()));
        case 7:
            return 0xa000 + (below(4) << 7) + below(16);
        case 8:
            return below(2) == 0 ? 0x9d00 + below(10) : 0x0200 + below(4);
        default:
            return 0x4000 + below(256);
        }
    }

    std::mt19937 random_{16};
};

using Round = std::pair<std::string, Trace>;

std::vector<Round> play_random_programs(DriverKind kind, unsigned count) {
    const Rig rig = quick_rig(kind);
    RandomPrograms programs;
    std::vector<Round> rounds;
    while (rounds.size() < count) {
        std::string what;
        for (unsigned engine = 0; engine < 3; ++engine) {
            const auto program = programs.next(engine);
            const auto leds = fmt::format("{:09b}", programs.below(512));
            what += fmt::format("{} on {}; ", program, leds);
            EXPECT_EQ(rig.load(engine + 1, program, leds), 0) << what;
        }
        // One of the three, or none, stays out.
        if (const unsigned idle = programs.below(4); idle > 0)
            EXPECT_EQ(rig.set_mode(idle, "disabled"), 0);
        EXPECT_EQ(rig.echo("run_engine", "1"), 0) << what;
        rounds.emplace_back(what, rig.watch_ticks(400));

        // The stock driver sets the tables up only at probe, so do again what that does.
        for (const unsigned engine : {1U, 2U, 3U}) {
            const unsigned row = 32 + 16 * engine;
            rig.load(engine, fmt::format("9e{:02x} 9c{:02x} c000", row, 0x80 + row));
        }
        rig.echo("run_engine", "1");
        rig.watch_ticks(4);
    }
    return rounds;
}

TEST(ShortPrograms, GiveTheSameLightOnBothDrivers) {
    const char* more = std::getenv("LP55_RANDOM_PROGRAMS");
    const unsigned count = more != nullptr ? std::stoul(more) : 100;
    const auto stock = play_random_programs(DriverKind::stock, count);
    const auto patched = play_random_programs(DriverKind::patched, count);
    std::size_t changing = 0;
    for (unsigned round = 0; round < count; ++round) {
        ASSERT_EQ(patched[round].second, stock[round].second)
            << round << ": " << stock[round].first;
        changing += stock[round].second.samples().size() > 2 ? 1 : 0;
    }
    EXPECT_GT(changing, count / 2);
}

class TableWithNoBounds : public TestWithParam<DriverKind> {};

INSTANTIATE_TEST_SUITE_P(, TableWithNoBounds, Values(DriverKind::stock, DriverKind::patched),
                         driver_name);

TEST_P(TableWithNoBounds, GoesOnToTheNextRow) {
    const Rig rig = make_rig(GetParam());
    ASSERT_EQ(rig.start(1, "000100029f8040119d8040229d80c000"), 0);
    rig.watch_ticks(20);
    EXPECT_THAT(rig.chip().light().values, ElementsAre(0x11, 0x22, 0, 0, 0, 0, 0, 0, 0));
}

} // namespace
} // namespace lp55::test
