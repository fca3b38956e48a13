// SPDX-License-Identifier: GPL-2.0-only
// The simulator's layout against the patched driver's, whose planner the fake is compiled with.
#include "program/layout.hpp"
#include "tests/support/light.hpp"
#include "tests/support/station.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <random>

namespace lp55::test {
namespace placement_test {

/// Returns false if both refuse the programs.
bool expect_same_places(const std::vector<Station::Program>& each) {
    const Station station(Route::patched_driver);
    const ProgramSet programs = station.programs(each);
    if (errno_of([&] { station.device().load(programs, {}); }) == ENOSPC) {
        EXPECT_EQ(errno_of([&] { lay_out(programs); }), ENOSPC);
        return false;
    }
    const Layout layout = lay_out(programs);
    const Memory memory = station.device().read_memory(Restart::allowed);
    for (const auto& [engine, program, leds] : programs.assignments) {
        const Address start = memory.image.value().starts[engine].value();
        EXPECT_EQ(layout.image.starts[engine], start) << engine.number();
        EXPECT_EQ(layout.rows[engine], memory.rows[engine]) << engine.number();
        for (Address at = start; at < start + program.words.size(); ++at)
            EXPECT_EQ(layout.image.at(at), memory.image->at(at)) << at.index();
    }
    return true;
}

TEST(Placement, GoesByEngineAndNotByTheOrderOfTheArguments) {
    const std::vector<Station::Program> each{{3, counting_program(d(3), 21)},
                                             {1, counting_program(d(1), 3)}};
    const Layout layout = lay_out(Station(Route::patched_driver).programs(each));
    EXPECT_EQ(layout.image.starts[engine1], Address(0));
    EXPECT_EQ(layout.image.starts[engine3], Address(3));
    EXPECT_TRUE(expect_same_places(each));
}

/// It maps an LED itself, through its row or through a table, and ends or runs off.
std::string random_program(std::mt19937& random, std::size_t length) {
    const unsigned mapping = random() % 3;
    std::string text = mapping == 0   ? "mux_sel 1\n"
                       : mapping == 1 ? "mux_map_next\n"
                                      : "mux_map_addr row\n";
    for (std::size_t word = mapping == 2 ? 3 : 2; word < length; ++word)
        text += fmt::format("set_pwm {}\n", word);
    return text + (mapping == 2 ? "end\nrow: dw 3\n" : random() % 2 == 0 ? "end\n" : "set_pwm 1\n");
}

TEST(Placement, AgreesWithThePatchedDriverOnRandomPrograms) {
    std::mt19937 random(5523);
    constexpr int cases = 600;
    int placed = 0;
    for (int round = 0; round < cases && !HasFailure(); ++round) {
        std::array<unsigned, 3> engines{1, 2, 3};
        std::shuffle(engines.begin(), engines.end(), random);
        const std::size_t count = 1 + random() % 3;
        // Sizes gather around the two edges: a slot of 16 words, and a memory that is just full.
        const unsigned kind = random() % 3;
        std::vector<Station::Program> each;
        std::string sizes;
        for (std::size_t i = 0; i < count; ++i) {
            const std::size_t length = kind == 0   ? 14 + random() % 4
                                       : kind == 1 ? 96 / count - random() % 3
                                                   : 3 + random() % 40;
            each.push_back({engines.at(i), ".segment program1\n" + random_program(random, length),
                            mask_of({5})});
            sizes += fmt::format(" engine{}: {}", engines.at(i), length);
        }
        SCOPED_TRACE(fmt::format("case {}:{}", round, sizes));
        placed += expect_same_places(each) ? 1 : 0;
    }
    EXPECT_GT(placed, cases * 3 / 4);
    EXPECT_LT(placed, cases);
}

} // namespace placement_test
} // namespace lp55::test
