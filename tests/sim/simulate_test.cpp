// SPDX-License-Identifier: GPL-2.0-only
#include "sim/cycle.hpp"
#include "sim/simulate.hpp"
#include "tests/support/files.hpp"
#include "tests/support/interpreter.hpp"
#include "tests/support/light.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

#include <random>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

class RandomScenarios {
public:
    explicit RandomScenarios(const Chip& chip) : chip_(chip), random_(chip.memory_words) {}

    Scenario next() {
        Scenario scenario;
        Image& image = scenario.layout.image;
        image.chip = &chip_;
        // Half have engines that keep to themselves, so that groups are really apart.
        sociable_ = below(2) == 0;
        const std::size_t size = chip_.is_basic() ? 16 : 4 + below(20);
        const std::size_t base =
            chip_.is_basic() || below(4) > 0 ? 0 : chip_.memory_words - 3 * size;
        image.words.resize(base);
        for (const Engine engine : all_engines) {
            if (engine == engine1 || below(5) > 0)
                image.starts[engine] = Address(image.words.size());
            for (std::size_t i = 0; i < size; ++i)
                image.words.push_back(static_cast<Word>(word(engine, size)));
            if (!sociable_)
                image.words.back() = 0;
        }
        scenario.variable_d = static_cast<std::uint8_t>(below(5));
        if (chip_.has_trigger_pin() && below(3) == 0)
            scenario.pulses = {
                {Ticks(below(9)), Ticks(10 + below(300))}, Ticks(1 + below(100)), false};
        return scenario;
    }

private:
    unsigned below(std::size_t limit) { return static_cast<unsigned>(random_() % limit); }

    unsigned word(Engine engine, std::size_t size) {
        const unsigned own_led = 0x9d01 + 3 * engine.index() + below(3);
        const std::array private_words{0x4000 + below(256),
                                       0x0200 + 0x100 * below(6) + below(9),
                                       own_led,
                                       own_led,
                                       0xa000 + 0x80 * below(4) + below(size - 1),
                                       0x9000 + 0x100 * below(7) + below(4),
                                       0x8460 + below(2),
                                       0x8400 + 0x10 * below(2) + 4 * below(2) + below(2),
                                       0x8600 + 4 * below(size - 1) + below(2),
                                       0x8801 + 0x200 * below(4) + 0x10 * below(2)};
        const std::array shared_words{0xe000 + 2 * below(8),
                                      0xe000 + (0x80U << below(3)),
                                      0xf000 + 0x40 * below(2),
                                      0x9800 + below(0x400),
                                      0x8462U,
                                      0x9c00 + 0x80 * below(8) + below(3 * size),
                                      0x9d80 + 0x40 * below(2) + below(2),
                                      0x9d00 + below(11),
                                      below(0x10000),
                                      below(8) == 0 ? 0xc000 + 0x800 * below(4) : 0xe000U};
        return sociable_ && below(3) == 0 ? shared_words.at(below(shared_words.size()))
                                          : private_words.at(below(private_words.size()));
    }

    const Chip& chip_;
    std::mt19937 random_;
    bool sociable_ = false;
};

void expect_same_state(const MachineState& state, const Interpreter& plain) {
    ASSERT_EQ(state.levels, plain.levels);
    ASSERT_EQ(state.c, plain.c);
    for (const Engine engine : all_engines) {
        const auto& theirs = plain.engines.at(engine.index());
        ASSERT_EQ(state.engines[engine].pc, theirs.pc);
        ASSERT_EQ(state.engines[engine].a, theirs.a);
        ASSERT_EQ(state.engines[engine].b, theirs.b);
        ASSERT_EQ(state.engines[engine].mapping.bits(), theirs.mapping);
        ASSERT_EQ(state.engines[engine].exec == Exec::run, theirs.running);
    }
}

class EveryChip : public TestWithParam<const Chip*> {};

INSTANTIATE_TEST_SUITE_P(, EveryChip, ValuesIn(known_chips().begin(), known_chips().end()),
                         [](const auto& info) { return std::string(info.param->name); });

TEST_P(EveryChip, AgreesExactlyWithThePlainInterpreterOnRandomPrograms) {
    constexpr long length = 1500;
    RandomScenarios scenarios(*GetParam());
    int lively = 0;
    for (int round = 0; round < 200; ++round) {
        SCOPED_TRACE(round);
        const Scenario scenario = scenarios.next();
        Interpreter plain(scenario);
        Trace expected;
        for (long tick = 0; tick < length; ++tick) {
            plain.tick();
            expected.record(Ticks(tick), plain.levels);
        }
        ASSERT_EQ(simulated(scenario, Ticks(length)), expected);
        ASSERT_NO_FATAL_FAILURE(expect_same_state(state_at(scenario, Ticks(length)), plain));
        lively += expected.samples().size() > 20 ? 1 : 0;
    }
    EXPECT_GT(lively, 50);
}

TEST(Simulate, GivesTheStateAfterADayByArithmetic) {
    // A period of 1 + 510 + 510 + 1 ticks. A day is 176,947,200 ticks: 173,138 periods and 164
    // ticks, of which 163 go into the ramp.
    const auto scenario = scenario_of({{"9d80 04ff 05ff 0000", mask_of({5})}, {"9d80 0000"}});
    EXPECT_EQ(state_at(scenario, 24h).levels[d(5)], 82);
}

TEST(Simulate, RampsOneStepMoreThanTheWordSaysOnABasicChip) {
    EXPECT_EQ(changes(simulated(scenario_of({{"0202 4200 4009 c000"}}, lp5521), 1s), d(1)),
              (Changes{{0, 1}, {2, 2}, {4, 3}, {6 + 64, 9}}));
}

TEST(Simulate, ClearsTriggersOnlyOnTheLp5569) {
    const auto lit = [](const Chip& chip) {
        return simulated(scenario_of({{"e004 c000"}, {"9d01 4200 e000 e080 40ff c000"}}, chip), 1s)
            .lit();
    };
    EXPECT_EQ(lit(lp5523), mask_of({1}));
    EXPECT_EQ(lit(lp5569), LedMask());
}

TEST(Groups, KeepEnginesApartUnlessTheyTouch) {
    const auto count = [](const char* second) {
        return find_groups(scenario_of({{"9d01 9805 e100 0201"}, {second}})).size();
    };
    EXPECT_EQ(count("9d02 0201"), 2);
    EXPECT_EQ(count("9d01 0201"), 1);
    EXPECT_EQ(count("9d02 8462"), 1);
    EXPECT_EQ(count("9d02 e002"), 1);
}

} // namespace
} // namespace lp55::test
