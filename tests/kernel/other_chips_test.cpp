// SPDX-License-Identifier: GPL-2.0-only
// The series changes common code, so every chip's real driver runs here, all on one bus.
#include "device/sysfs/discovery.hpp"
#include "device/sysfs/sysfs_device.hpp"
#include "fakes/chips/basic_chip.hpp"
#include "fakes/chips/relatives.hpp"
#include "tests/kernel/guest.hpp"
#include "tests/support/outages.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/wiring.hpp"

#include <cerrno>
#include <set>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

DtNode numbered(const Chip& chip, const std::string& prefix) {
    Wiring wiring{&chip, {}};
    for (unsigned reg = 0; reg < chip.output_count(); ++reg)
        wiring.nodes.push_back(
            plain_led({reg, LedColour::white, 50, 100, prefix + std::to_string(reg + 1)}));
    return wiring.chip_node().source;
}

/// Wired as on SparkFun's breakout, with LEDs that can bear what the stock driver gives them.
DtNode three_multi_leds() {
    Wiring wiring{&lp5523, {}};
    for (unsigned i = 0; i < 3; ++i) {
        const auto name = "rgb" + std::to_string(i + 1);
        wiring.nodes.push_back(multi_led({{2 * i, LedColour::green, 50, 200, name},
                                          {2 * i + 1, LedColour::blue, 50, 200, name},
                                          {6 + i, LedColour::red, 50, 200, name}}));
    }
    return wiring.chip_node().source;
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
        boot({{I2cAddress{0x30}, &lp5562, numbered(lp55::lp5562, "lp5562:")},
              {I2cAddress{0x32}, &multicolour, three_multi_leds()},
              {I2cAddress{0x33}, &lp5521, numbered(lp55::lp5521, "lp5521:")},
              {I2cAddress{0x34}, &lp8501, numbered(fakes::lp8501, "lp8501:")},
              {I2cAddress{0x35}, &lp55231, numbered(lp55::lp55231, "lp55231:")},
              {I2cAddress{0x36}, &behind_bytes, numbered(lp5523, "bytes:"), true},
              {I2cAddress{0x42}, &lp5569, numbered(lp55::lp5569, "lp5569:")}});
};

Crowd& crowd() {
    guest_directory();
    static std::optional<Crowd> shared;
    if (!shared || shared->vm->has_failed())
        shared.emplace();
    return *shared;
}

/// The guest needs real time, and the chips, whose time is held, need their own.
class GuestClock final : public Clock {
public:
    explicit GuestClock(harness::Vm& vm) : vm_(&vm) {}
    Duration now() override { return host_.now(); }
    void sleep(Duration duration) override {
        host_.sleep(duration);
        vm_->bus().advance(duration);
        vm_->timeline().hold();
    }

private:
    harness::Vm* vm_;
    SystemClock host_;
};

Assignment assign(const Chip& chip, Engine engine, const std::string& program,
                  std::optional<LedMask> leds = {}) {
    return {engine, single_program(read_image(program, &chip), engine), leds};
}

LoadReport load(Device& device, std::vector<Assignment> assignments,
                const LoadOptions& options = {}) {
    return device.load({&device.chip(), std::nullopt, std::move(assignments)}, options);
}

/// For so long after the first light, which becomes time zero.
Trace from_first_light(const Trace& trace, Ticks length) {
    Trace shifted;
    std::optional<Ticks> origin;
    for (const auto& sample : trace.samples()) {
        if (!origin && sample.levels != Levels())
            origin = sample.time;
        if (origin && sample.time - *origin < length)
            shifted.record(sample.time - *origin, sample.levels);
    }
    return shifted;
}

const std::vector<Engine> every_engine{engine1, engine2, engine3};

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

    SysfsDevice open(const std::string& device) { return {open_chip(vm, device), clock}; }

    /// Returns false if the driver cannot carry the image.
    bool expect_simulated_light(const Image& image, fakes::FakeChip& chip,
                                const std::string& name) {
        const Rig rig = on(chip, name);
        SysfsDevice device = open(rig.path());
        ProgramSet programs{image.chip, std::nullopt, {}};
        if (image.engines().empty())
            programs.assignments.push_back({engine1, single_program(image, engine1), mask_of({1})});
        else
            programs.image = without_padding(image);
        try {
            device.load(programs, {});
        } catch (const Unsupported& refusal) {
            EXPECT_THAT(refusal.what(), HasSubstr("i2c:0:0x42"));
            return false;
        }
        const auto length = std::chrono::ceil<Ticks>(20s);
        rig.bus().advance(2 * length);
        // The simulator numbers a basic chip's outputs by engine, and so does Linux.
        EXPECT_EQ(from_first_light(chip.trace(), length),
                  from_first_light(simulated(image_scenario(image), 2 * length), length));
        device.stop(every_engine);
        EXPECT_EQ(chip.light(), Levels());
        // Variable C outlives a program, and the next one's simulation begins with 0.
        if (chip.machine().state().c != 0) {
            load(device, {assign(device.chip(), engine1, "9800 c000")});
            rig.watch(1s);
            device.stop({engine1});
        }
        EXPECT_THAT(rig.violations(), IsEmpty());
        return true;
    }

    void stop_and_run_one_colour_of_an_lp5521();
    void load_an_lp5562_as_firmware();
    void give_an_lp5569_rows_that_it_can_reach();
    void set_one_colour_of_a_multicolor_led();

    bool is_patched() const { return GetParam() == DriverKind::patched; }

    Crowd& chips = crowd();
    harness::Vm& vm = *chips.vm;
    GuestClock clock{vm};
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

TEST(OtherChipsProbe, ReportsEveryFailedTransferButThoseOfTheReset) {
    auto& vm = *crowd().vm;
    vm.timeline().release();
    vm.load_driver(DriverKind::patched);
    // Only the LP5562's reset is tried again. Upstream's LP5521 driver has a check of its own,
    // which fails here because the currents of the last probe are still set.
    for (const auto& [driver, device, reset_transfers] : {std::tuple{"lp5521", "0-0033", 0U},
                                                          {"lp5562", "0-0030", 3U},
                                                          {"lp8501", "0-0034", 1U},
                                                          {"lp5569", "0-0042", 1U}}) {
        const auto write = [&, driver = driver, device = device](const std::string& name) {
            return errno_of(
                [&] { vm.write("/sys/bus/i2c/drivers/" + std::string(driver) + name, device); });
        };
        std::size_t transfer = 0;
        for (bool reached = true; reached;) {
            write("/unbind");
            vm.bus().fail_transfer(++transfer);
            const int code = write("/bind");
            reached = !vm.bus().cancel_fault();
            EXPECT_EQ(code != 0, reached && transfer > reset_transfers)
                << driver << " " << transfer;
        }
        EXPECT_GT(transfer, 10) << driver;
    }
}

TEST(OtherChipsOutage, HoldsNoOtherEngineUp) {
    auto& chips = crowd();
    chips.vm->timeline().release();
    chips.vm->load_driver(DriverKind::patched);
    for (const auto& [model, device] :
         {std::pair<fakes::FakeChip*, std::string>{&chips.lp5521, "0-0033"},
          {&chips.lp5569, "0-0042"},
          {&chips.lp5562, "0-0030"},
          {&chips.lp8501, "0-0034"}}) {
        SCOPED_TRACE(device);
        const Rig rig = rig_on(*chips.vm, *model, device);
        const auto loaded = [&] { rig.send_firmware(1, "c000"); };
        const auto run = [&] { return rig.echo("run_engine", "1"); };
        const auto check = [&] {
            for (int tries = 0; tries < 100 && rig.modes().starts_with("load"); ++tries)
                rig.clock().sleep(50ms);
            ASSERT_THAT(rig.modes(), Not(HasSubstr("load")));
            ASSERT_EQ(run(), 0);
            ASSERT_THAT(rig.modes(), StartsWith("run"));
        };
        for (const std::size_t length : {std::size_t{1}, std::size_t{4}, endless})
            EXPECT_GE(sweep_outages(rig, length, {loaded, run, check}), 3);
        if (chips.vm->exists(rig.path() + "/engine1_load")) {
            ASSERT_EQ(rig.load(1, "banana"), EINVAL);
            EXPECT_THAT(rig.modes(), Not(HasSubstr("load")));
        }
    }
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

void OtherChips::stop_and_run_one_colour_of_an_lp5521() {
    const Rig rig = on(chips.lp5521, "0-0033");
    SysfsDevice device = open("0-0033");
    const auto light = [&] {
        rig.watch(1s);
        const Levels now = chips.lp5521.light();
        return std::vector<int>(now.begin(), now.begin() + 3);
    };
    EXPECT_THAT(problem_of([&] { load(device, {assign(lp5521, engine1, "4011", mask_of({2}))}); }),
                IsProblem(Diag::fixed_output));
    device.set_brightness(d(1), 7);
    load(device, {assign(lp5521, engine2, "4022 c000")});
    EXPECT_THAT(load(device, {assign(lp5521, engine3, "4033 c000")}).left_running,
                ElementsAre(engine2));
    EXPECT_THAT(light(), ElementsAre(7, 0x22, 0x33));
    device.stop({engine2});
    EXPECT_THAT(light(), ElementsAre(7, 0, 0x33));
    EXPECT_EQ(device.status().engines[engine2].activity, EngineActivity::stopped);
    device.run({engine2});
    EXPECT_THAT(light(), ElementsAre(7, 0x22, 0x33));
    device.stop(every_engine);
    device.set_brightness(d(3), 9);
    EXPECT_THAT(light(), ElementsAre(7, 0, 9));
    EXPECT_THAT(rig.violations(), IsEmpty());
}

void OtherChips::load_an_lp5562_as_firmware() {
    const Rig rig = on(chips.lp5562, "0-0030");
    SysfsDevice device = open("0-0030");
    const auto light = [&] {
        rig.watch(1s);
        return chips.lp5562.light().values;
    };
    ASSERT_EQ(rig.echo("select_engine", "2"), 0) << "a request that is then abandoned";
    while (!vm.exists("/sys/class/firmware/lp5562/data"))
        clock.sleep(1ms);
    const auto report = load(device,
                             {assign(lp5562, engine1, repeated("4011", 15) + "c000"),
                              assign(lp5562, engine3, "4033 c000", mask_of({3, 4}))},
                             {.current = Current{20}});
    EXPECT_THAT(light(), ElementsAre(0x11, 0, 0x33, 0x33, 0, 0, 0, 0, 0));
    EXPECT_EQ(report.engines.at(0).leds, mask_of({1}));
    EXPECT_THAT(report.warnings, ElementsAre(IsProblem(Diag::engine_order_differs),
                                             IsProblem(Diag::other_engines_stopped)));
    EXPECT_EQ(rig.cat("leds/lp5562:4/led_current") + rig.cat("leds/lp5562:2/led_current"), "2050");

    EXPECT_THROW(load(device, {assign(lp5562, engine1, "4011", mask_of({3}))}), Unsupported);
    EXPECT_THROW(device.stop({engine1}), Unsupported);
    EXPECT_THAT(light(), ElementsAre(0x11, 0, 0x33, 0x33, 0, 0, 0, 0, 0));
    load(device, {assign(lp5562, engine1, "4044 c000", mask_of({4}))});
    EXPECT_THAT(light(), ElementsAre(0, 0, 0, 0x44, 0, 0, 0, 0, 0));
    EXPECT_THAT(rig.violations(), IsEmpty());
}

void OtherChips::give_an_lp5569_rows_that_it_can_reach() {
    const Rig rig = on(chips.lp5569, "0-0042");
    SysfsDevice device = open("0-0042");
    load(device, {assign(lp5569, engine1, counting_row_program(62), mask_of({1, 9})),
                  assign(lp5569, engine2, counting_row_program(5), mask_of({2})),
                  assign(lp5569, engine3, counting_program(d(3), 64))});
    const Trace trace = rig.watch_ticks(70);
    EXPECT_EQ(trace.lit(), mask_of({1, 2, 3, 9}));
    EXPECT_EQ(first(62, levels(trace, d(9))), one_round_of(61));
    device.stop({engine1});
    EXPECT_EQ(rig.watch_ticks(70).lit(), mask_of({2, 3}));

    EXPECT_THROW(load(device, {assign(lp5569, engine1, counting_row_program(63))}), Unsupported);
    EXPECT_THROW(load(device, {assign(lp5569, engine3, counting_row_program(5))}), Unsupported);
    EXPECT_THAT(problem_of([&] { device.self_test(); }),
                IsProblem(Diag::unsafe_self_test, "25.5 mA"));
    EXPECT_THAT(rig.violations(), IsEmpty());
}

void OtherChips::set_one_colour_of_a_multicolor_led() {
    const Rig rig = on(chips.multicolour, "0-0032");
    SysfsDevice device = open("0-0032");
    device.set_brightness(d(3), 100);
    device.set_brightness(d(8), 20);
    EXPECT_THAT(chips.multicolour.light().values, ElementsAre(0, 0, 100, 0, 0, 0, 0, 20, 0));
    EXPECT_EQ(device.status().leds.at(7).level, 20);
    EXPECT_THROW(device.set_current(d(3), Current{10}), Unsupported);
}

// Each part has a chip to itself, and loading the drivers takes longer than any of them.
TEST_P(OtherChips, SysfsDeviceServesEachChip) {
    stop_and_run_one_colour_of_an_lp5521();
    load_an_lp5562_as_firmware();
    give_an_lp5569_rows_that_it_can_reach();
    set_one_colour_of_a_multicolor_led();
}

TEST_P(OtherChips, CorpusProgramsLightAsTheyAreSimulated) {
    REQUIRE_CORPUS();
    std::set<Family> carried;
    for (const Image& image : corpus_images()) {
        SCOPED_TRACE(image.name);
        const Family family = image.chip->family;
        const bool is_carried =
            (family == Family::lp5521 && expect_simulated_light(image, chips.lp5521, "0-0033")) ||
            (family == Family::lp5562 && expect_simulated_light(image, chips.lp5562, "0-0030")) ||
            (family == Family::lp5569 && expect_simulated_light(image, chips.lp5569, "0-0042"));
        if (is_carried)
            carried.insert(image.chip->family);
    }
    EXPECT_THAT(carried, ElementsAre(Family::lp5521, Family::lp5562, Family::lp5569));
}

} // namespace
} // namespace lp55::test
