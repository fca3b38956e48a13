// SPDX-License-Identifier: GPL-2.0-only
// The series changes common code, so every chip's real driver runs here, all on one bus.
#include "fakes/chips/basic_chip.hpp"
#include "fakes/chips/relatives.hpp"
#include "tests/kernel/guest.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

Board numbered(const std::string& prefix, unsigned count) {
    Board board;
    for (unsigned number = 1; number <= count; ++number)
        board.leds.push_back(
            {prefix + std::to_string(number), d(number), LedColour::white, {50}, {100}});
    return board;
}

struct Crowd {
    fakes::BasicChip lp5562{lp55::lp5562};
    fakes::Lp5523 multicolour;
    fakes::BasicChip lp5521{lp55::lp5521};
    fakes::Lp8501 lp8501;
    fakes::Lp5523 lp55231{lp55::lp55231};
    fakes::Lp5523 behind_bytes;
    fakes::Lp5569 lp5569;
    std::unique_ptr<harness::Vm> vm =
        boot({{I2cAddress{0x30}, &lp5562, numbered("lp5562:", 4)},
              {I2cAddress{0x32}, &multicolour, find_board("sparkfun"), true},
              {I2cAddress{0x33}, &lp5521, numbered("lp5521:", 3)},
              {I2cAddress{0x34}, &lp8501, numbered("lp8501:", 9)},
              {I2cAddress{0x35}, &lp55231, numbered("lp55231:", 9)},
              {I2cAddress{0x36}, &behind_bytes, numbered("bytes:", 9), false, true},
              {I2cAddress{0x42}, &lp5569, numbered("lp5569:", 9)}});
};

Crowd& crowd() {
    guest_folder();
    static std::optional<Crowd> shared;
    if (!shared || shared->vm->has_failed())
        shared.emplace();
    return *shared;
}

class OtherChips : public TestWithParam<DriverKind> {
protected:
    void SetUp() override {
        vm.timeline().release();
        vm.load_driver(GetParam());
    }

    Rig on(fakes::FakeChip& chip, const std::string& device) {
        chip.forget_violations();
        return rig_on(vm, chip, device);
    }

    bool is_patched() const { return GetParam() == DriverKind::patched; }

    Crowd& chips = crowd();
    harness::Vm& vm = *chips.vm;
};

INSTANTIATE_TEST_SUITE_P(, OtherChips, Values(DriverKind::stock, DriverKind::patched), driver_name);

TEST_P(OtherChips, Lp5521RunsEachProgramOnItsOwnColour) {
    const Rig rig = on(chips.lp5521, "0-0033");
    ASSERT_EQ(rig.echo("leds/lp5521:1/brightness", "7"), 0);
    ASSERT_EQ(rig.load(2, "0202 c000"), 0);
    ASSERT_EQ(rig.start(3, "4033 c000"), 0);
    rig.watch(1s);
    EXPECT_THAT(chips.lp5521.light().values, ElementsAre(7, 3, 0x33, 0, 0, 0, 0, 0, 0));
    EXPECT_EQ(rig.load(1, repeated("4001", 17)), is_patched() ? ENOSPC : 0);
    EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST_P(OtherChips, Lp5562SendsFirmwareToTheSelectedEngine) {
    const Rig rig = on(chips.lp5562, "0-0030");
    ASSERT_EQ(rig.echo("engine_mux", "RGB"), 0);
    rig.send_firmware(1, "4011 c000\n");
    rig.send_firmware(3, "4033 c000\n");
    ASSERT_EQ(rig.echo("run_engine", "1"), 0);
    rig.watch(1s);
    // With "RGB", the driver gives red to engine 1 and blue to engine 3.
    EXPECT_THAT(chips.lp5562.light().values, ElementsAre(0x11, 0, 0x33, 0, 0, 0, 0, 0, 0));
    ASSERT_EQ(rig.echo("run_engine", "0"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), LedMask());
    EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST_P(OtherChips, Lp5569RunsSixtyFourWordsOnEachEngine) {
    const Rig rig = on(chips.lp5569, "0-0042");
    for (const unsigned engine : {1U, 2U, 3U})
        ASSERT_EQ(rig.load(engine, counting_program(d(engine), 64)), 0);
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    const Trace trace = rig.watch_ticks(66);
    for (const unsigned led : {1U, 2U, 3U})
        EXPECT_EQ(levels(trace, d(led)), one_round_of(62));
    EXPECT_EQ(rig.load(1, counting_program(d(1), 65)), is_patched() ? ENOSPC : 0);
    EXPECT_FALSE(vm.exists(rig.path() + "/program_memory"));
    EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST_P(OtherChips, Lp8501RunsFirmware) {
    const Rig rig = on(chips.lp8501, "0-0034");
    rig.send_firmware(2, counting_program(d(3), 10) + "\n");
    ASSERT_EQ(rig.echo("run_engine", "1"), 0);
    EXPECT_EQ(levels(rig.watch_ticks(12), d(3)), one_round_of(8));
    EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST_P(OtherChips, OnlyTheStockDriverRunsAHalfWrittenProgram) {
    const Rig rig = on(chips.lp5521, "0-0033");
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    rig.bus().fail_transfer(12);
    ASSERT_NE(rig.echo("engine1_load", repeated("40ff", 16)), 0);
    EXPECT_EQ(rig.set_mode(1, "run"), is_patched() ? ENOEXEC : 0);
    EXPECT_EQ(rig.watch(1s).lit().empty(), is_patched());
    EXPECT_EQ(rig.start(1, "40ff"), 0);
}

TEST_P(OtherChips, AMulticolorLedHasItsColoursAndItsEngines) {
    const Rig rig = on(chips.multicolour, "0-0032");
    ASSERT_EQ(rig.cat("leds/rgb2/multi_index"), "green blue red");
    ASSERT_EQ(rig.echo("leds/rgb2/multi_intensity", "255 0 51"), 0);
    ASSERT_EQ(rig.echo("leds/rgb2/brightness", "100"), 0);
    EXPECT_THAT(chips.multicolour.light().values, ElementsAre(0, 0, 100, 0, 0, 0, 0, 20, 0));
    const auto outcome =
        run_in(vm, {"sh", "-c", "echo 9d8040ff | lp55load --device 0-0032 engine1 - --leds rgb3"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({3, 8, 5, 6, 9}));
}

TEST_P(OtherChips, TwoChipsOnOneBusKeepTheirOwnPrograms) {
    const Rig one = on(chips.multicolour, "0-0032");
    const Rig other = on(chips.lp55231, "0-0035");
    const std::size_t length = is_patched() ? 90 : 15;
    ASSERT_EQ(one.load(1, counting_row_program(length), "1"), 0);
    ASSERT_EQ(other.start(1, counting_row_program(length - 1), "01"), 0);
    EXPECT_EQ(first(length - 1, levels(other.watch_ticks(99), d(2))), one_round_of(length - 2));
    ASSERT_EQ(one.set_mode(1, "run"), 0);
    EXPECT_EQ(first(length, levels(one.watch_ticks(99), d(1))), one_round_of(length - 1));
    EXPECT_EQ(run_in(vm, {"lp55load", "engine1", "-"}).status, 2) << "it must be told which";
}

TEST_P(OtherChips, AnAdapterThatSendsOnlySingleBytesIsEnough) {
    const Rig rig = on(chips.behind_bytes, "1-0036");
    const std::size_t length = is_patched() ? 96 : 16;
    const auto program = counting_program(d(1), length);
    ASSERT_EQ(rig.start(1, program), 0);
    EXPECT_GT(rig.bus().traffic().transfers, 2 * length);
    EXPECT_EQ(levels(rig.watch_ticks(static_cast<long>(length) + 2), d(1)),
              one_round_of(length - 2));
    if (is_patched())
        EXPECT_EQ(rig.cat("program_memory"), program);
}

} // namespace
} // namespace lp55::test
