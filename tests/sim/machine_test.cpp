// SPDX-License-Identifier: GPL-2.0-only
#include "sim/machine.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

class Engines : public Test, Observer {
protected:
    /// Starts a program, 32 words after the previous engine's.
    void start(Engine engine, std::string_view hex, Exec exec = Exec::run) {
        const Address base(std::size_t{32} * engine.index());
        store(base, hex);
        machine.set_start(engine, base);
        machine.set_mode(engine, Mode::run);
        machine.set_exec(engine, exec);
    }

    void store(Address address, std::string_view hex) {
        for (const Word word : words(hex)) {
            machine.store(address, word);
            ++address;
        }
    }

    const Trace& run(long ticks) {
        machine.run_for(Ticks(ticks), *this);
        return trace_;
    }

    /// The level that a program leaves on D1.
    int result(const std::string& hex) {
        machine = Machine(lp5523);
        trace_ = Trace();
        start(engine1, "9d01" + hex + "c000");
        run(10'000);
        return machine.levels()[d(1)];
    }

    Machine machine{lp5523};
    int pulses = 0;

private:
    void outputs_changed() override { trace_.record(machine.now(), machine.levels()); }
    void trigger_pin_pulsed() override { ++pulses; }

    Trace trace_;
};

TEST_F(Engines, RampAsInTheDatasheetsExample) {
    // From 140, eight steps of 12 * 15.625 ms = 384 ticks: 141 at once, 148 after 1312.5 ms, and
    // done after 1.5 s.
    start(engine1, "9d01 408c 5808 4000 c000");
    EXPECT_EQ(changes(run(4000), d(1)), (Changes{{1, 140},
                                                 {2, 141},
                                                 {386, 142},
                                                 {770, 143},
                                                 {1154, 144},
                                                 {1538, 145},
                                                 {1922, 146},
                                                 {2306, 147},
                                                 {2 + 2688, 148},
                                                 {2 + 3072, 0}}));
}

TEST_F(Engines, StickAtTheEndsOfTheRangeButTakeTheFullTime) {
    start(engine1, "9d01 40fe 040a 4001 050a 4009 c000");
    EXPECT_EQ(changes(run(100), d(1)), (Changes{{1, 254}, {2, 255}, {22, 1}, {23, 0}, {43, 9}}));
}

TEST_F(Engines, WaitOneStepWhateverTheSign) {
    start(engine1, "9d01 7f00 4001 3e00 4002 c000");
    EXPECT_EQ(changes(run(2000), d(1)), (Changes{{1 + 992, 1}, {994 + 31, 2}}));
}

TEST_F(Engines, TakeAStepTimeOfZeroAsAtOnceAndPassOverInvalidWords) {
    start(engine1, "9d01 0010 4155 0104 8000 c000");
    EXPECT_EQ(changes(run(10), d(1)), (Changes{{1, 16}, {3, 12}}));
}

TEST_F(Engines, RampEachLedFromItsOwnLevel) {
    machine.set_level(d(2), 100);
    start(engine1, "9f83 0205 c000 0003");
    run(10);
    EXPECT_EQ(machine.levels()[d(1)], 5);
    EXPECT_EQ(machine.levels()[d(2)], 105);
}

TEST_F(Engines, RunALoopBodyOnceMoreThanItsCount) {
    EXPECT_EQ(result("0201 a181"), 4);
    EXPECT_EQ(result("0201 a101 a201"), 3 * 5);
    EXPECT_EQ(result("9442 0201 8609"), 3) << "the low six bits of B";
}

TEST_F(Engines, CountBranchesFromTheirOwnStart) {
    start(engine3, "9d01 0201 a001");
    EXPECT_EQ(changes(run(6), d(1)), (Changes{{1, 1}, {3, 2}, {5, 3}}));
}

TEST_F(Engines, DoArithmeticModulo256) {
    EXPECT_EQ(result("90fa 910a 8460"), 4);
    EXPECT_EQ(result("9403 9605 8461"), 254);
    EXPECT_EQ(result("9007 9402 9b01 8462"), 9);
    EXPECT_EQ(result("9007 9402 9b14 8462"), 251);
}

TEST_F(Engines, CompareUnsignedAndSkipForwards) {
    // A is 200 and B is 3. The level stays 0 if the jump is taken.
    const auto jumps = [&](const char* word) {
        return result(std::string("90c8 9403") + word + "4001") == 0;
    };
    EXPECT_TRUE(jumps("8811"));
    EXPECT_FALSE(jumps("8810"));
    EXPECT_TRUE(jumps("8a14"));
    EXPECT_FALSE(jumps("8a11"));
    EXPECT_TRUE(jumps("8c10"));
    EXPECT_FALSE(jumps("8c14"));
    EXPECT_TRUE(jumps("8e15"));
    EXPECT_FALSE(jumps("8e11"));
}

TEST_F(Engines, SampleAVariableRampsValuesAtItsStart) {
    machine.set_variable_d(2);
    start(engine1, "9d01 9023 8403 4009 c000");
    run(3);
    machine.set_variable_d(200);
    EXPECT_EQ(changes(run(100), d(1)), (Changes{{2, 1}, {5, 2}, {8, 9}}));
}

TEST_F(Engines, ShareCButNotAOrB) {
    start(engine1, "9005 9407 9809 c000");
    start(engine2, "4200 9d01 8460 9d02 8461 9d03 8462 c000");
    EXPECT_EQ(run(100).lit(), mask_of({3}));
    EXPECT_EQ(machine.levels()[d(3)], 9);
}

TEST_F(Engines, StepThroughATableAndWrapBothWays) {
    store(Address(90), "0001 0002 0004");
    start(engine1,
          "9c5a 9cdc 9dc0 0001 9d80 0002 9d81 0004 9d80 0008 9f5b 9dc1 9d80 0010 9d00 0020 c000");
    run(100);
    EXPECT_EQ(machine.levels()[d(1)], 2 + 4);
    EXPECT_EQ(machine.levels()[d(2)], 16);
    EXPECT_EQ(machine.levels()[d(3)], 1 + 8);
}

TEST_F(Engines, GiveAnLedToTheLowestEngineThatMapsIt) {
    start(engine1, "9d01 4200 9d00 c000");
    start(engine2, "9d01 4011 4400 4022 c000");
    EXPECT_EQ(changes(run(100), d(1)), (Changes{{66, 0x22}}));
}

TEST_F(Engines, KeepLevelsAtEndUnlessToldToReset) {
    start(engine1, "9d01 40ff d000");
    start(engine2, "9d02 40ff c800");
    run(100);
    EXPECT_EQ(machine.levels()[d(1)], 255);
    EXPECT_EQ(machine.levels()[d(2)], 0);
    EXPECT_TRUE(machine.engine(engine1).interrupt);
    EXPECT_FALSE(machine.engine(engine2).interrupt);
    EXPECT_EQ(machine.engine(engine1).exec, Exec::hold);
    EXPECT_EQ(machine.engine(engine1).mode, Mode::run);
    EXPECT_EQ(machine.engine(engine1).pc, 0);
}

TEST_F(Engines, GoOnAfterAnInterrupt) {
    EXPECT_EQ(result("c400 4007"), 7);
    EXPECT_TRUE(machine.engine(engine1).interrupt);
}

TEST_F(Engines, WaitForAllNamedTriggersAndThenMoveInStep) {
    start(engine1, "9d01 e300 4001 c000");
    start(engine2, "e002 c000");
    start(engine3, "9d03 1400 e002 4001 c000");
    const Trace& trace = run(100);
    EXPECT_EQ(changes(trace, d(1)), (Changes{{12, 1}}));
    EXPECT_EQ(changes(trace, d(3)), (Changes{{12, 1}}));
}

TEST_F(Engines, StoreOneTriggerForEachSender) {
    start(engine1, "e004 e004 c000");
    start(engine2, "9d01 4200 e080 4001 e080 4002 c000");
    EXPECT_EQ(changes(run(1000), d(1)), (Changes{{34, 1}}));
}

TEST_F(Engines, DoNotHearTheirOwnPulse) {
    start(engine1, "9d01 f040 4001 c000");
    EXPECT_EQ(run(1000).lit(), LedMask());
    EXPECT_EQ(pulses, 1);
    machine.pulse_trigger_pin();
    EXPECT_EQ(changes(run(10), d(1)), (Changes{{1000, 1}}));
}

TEST_F(Engines, ReturnToTheirStartAfterTheLastWordOfMemory) {
    store(Address(94), "9d01 0201");
    start(engine1, "0000");
    machine.set_start(engine1, Address(94));
    EXPECT_EQ(changes(run(4), d(1)), (Changes{{1, 1}, {3, 2}}));
}

TEST_F(Engines, StepOrExecuteOnceAndThenHold) {
    start(engine1, "9d01 0202 0202", Exec::step);
    run(100);
    EXPECT_EQ(machine.engine(engine1).pc, 1);
    machine.set_exec(engine1, Exec::once);
    run(100);
    EXPECT_EQ(machine.engine(engine1).pc, 1);
    EXPECT_EQ(machine.engine(engine1).exec, Exec::hold);
    EXPECT_EQ(machine.levels()[d(1)], 2);
}

TEST_F(Engines, FinishTheInstructionInHoldButAbandonItInHalt) {
    start(engine1, "9d01 0210 4000");
    start(engine2, "9d02 0210 c000");
    run(5);
    machine.set_exec(engine1, Exec::hold);
    machine.set_mode(engine2, Mode::halt);
    run(100);
    EXPECT_EQ(machine.levels()[d(1)], 16);
    EXPECT_EQ(machine.levels()[d(2)], 4);
    machine.set_mode(engine2, Mode::run);
    run(100);
    EXPECT_EQ(machine.levels()[d(2)], 4 + 16);
}

TEST_F(Engines, StandStillWhileAnyIsInLoadAndKeepTheirRemainingTime) {
    start(engine1, "9d01 4200 4001 c000");
    run(11);
    machine.set_mode(engine3, Mode::load);
    run(1000);
    machine.set_mode(engine3, Mode::disabled);
    EXPECT_EQ(changes(run(100), d(1)), (Changes{{1033, 1}}));
}

} // namespace
} // namespace lp55::test
