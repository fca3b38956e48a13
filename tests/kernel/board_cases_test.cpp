// SPDX-License-Identifier: GPL-2.0-only
// The trees in tests/boards, each of which has a trap for the tools, on the real drivers.
#include "tests/kernel/guest.hpp"
#include "tests/kernel/worker.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/wiring.hpp"

#include <fmt/format.h>

namespace lp55::test {
namespace board_cases {
namespace {

using namespace testing;

// The twins come first, so that their LEDs get the names that they have on a board of their own.
enum Place : std::size_t { twin, second_twin, ring, reversed, sparse, named, access_point, n900 };

BoardTree all_cases() {
    auto chips = case_chips("twins");
    for (const char* name : {"ring", "reversed", "sparse", "named-children", "access-point"})
        chips.push_back(case_chips(name).front());
    chips.push_back(find_board_tree("n900").chip());
    return on_one_bus(chips);
}

class BoardCases : public TestWithParam<DriverKind> {
protected:
    static void TearDownTestSuite() {
        release_after_suite([] { booted.reset(); });
    }

    void SetUp() override {
        if (!booted || booted->vm->has_failed())
            booted = std::make_unique<BoardGuest>(all_cases());
        booted->vm->load_driver(GetParam());
        for (const auto& each : booted->chips)
            each.model->start_recording();
    }

    static fakes::FakeChip& chip(Place place) { return booted->model(place); }

    /// The script finds the chip's name in $D, and its address on the bus in $I2C.
    static Outcome shell(Place place, const std::string& script) {
        return booted->run({"sh", "-ec",
                            fmt::format("D={} I2C=i2c:0:{:#x}; {}", booted->name(place),
                                        booted->chips[place].node.address(), script)});
    }

    bool is_stock() const { return GetParam() == DriverKind::stock; }

    void load_a_ring();
    void test_a_ring();
    void test_a_sparse_board_on_an_old_kernel();
    void find_the_class_devices();
    void name_the_leds();

    static inline std::unique_ptr<BoardGuest> booted;
};

INSTANTIATE_TEST_SUITE_P(, BoardCases, Values(DriverKind::stock, DriverKind::patched), driver_name);

void BoardCases::test_a_ring() {
    dynamic_cast<fakes::Lp5523&>(chip(ring)).environment.open_leds = mask_of({9});
    const auto outcome = shell(ring, "lp55ctl --device $D selftest 2>&1");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.output, HasSubstr(is_stock() ? "only output 0" : "D9"));
    EXPECT_THAT(peak_tenths(chip(ring)), Each(is_stock() ? 0 : 12));
}

void BoardCases::load_a_ring() {
    chip(ring).start_recording();
    const auto outcome =
        shell(ring, "echo 9d8040ffc000 | lp55load --device $D engine1 - --leds all");
    EXPECT_EQ(outcome.status, is_stock() ? 1 : 0) << outcome.errors;
    EXPECT_THAT(peak_tenths(chip(ring)), Each(is_stock() ? 0 : 12));
    if (is_stock())
        EXPECT_THAT(outcome, reports(is_error(Diag::overcurrent, "17.5 mA", "1.5 mA")));
}

/// The guest is 6.12, so this shows only that the tool decides by the release.
void BoardCases::test_a_sparse_board_on_an_old_kernel() {
    const auto outcome = shell(sparse, "LP55_KERNEL_RELEASE=6.1.0-28 lp55ctl --device $D selftest");
    EXPECT_EQ(outcome.status, is_stock() ? 1 : 0) << outcome.errors;
    EXPECT_EQ(chip(sparse).trace().lit(), is_stock() ? LedMask() : mask_of({5, 6, 9}));
    if (is_stock())
        EXPECT_THAT(outcome, reports(is_error(Diag::unsafe_self_test, "LED array")));
}

void BoardCases::find_the_class_devices() {
    EXPECT_EQ(shell(reversed, "lp55ctl --device $D set brightness D1 9").errors, "");
    EXPECT_THAT(chip(reversed).light().values, ElementsAre(9, 0, 0, 0, 0, 0, 0, 0, 0));

    const auto outcome = shell(second_twin, "lp55ctl --device $D set brightness red 7;"
                                            "cat /sys/class/leds/lp5523:channel0_1/brightness");
    EXPECT_THAT(outcome.output, EndsWith("7\n")) << outcome.errors;
    EXPECT_THAT(chip(second_twin).light().values, ElementsAre(7, 0, 0, 0, 0, 0, 0, 0, 0));
    EXPECT_EQ(chip(twin).trace().lit(), LedMask());
}

void BoardCases::name_the_leds() {
    const auto lamp =
        shell(named, "lp55ctl --device $D --allow-overcurrent set brightness rgb 5").errors;
    EXPECT_THAT(chip(named).light().values, ElementsAre(5, 5, 0, 0, 0, 0, 5, 0, 0)) << lamp;

    chip(sparse).start_recording();
    shell(sparse, "echo 9d8040ffc000 | lp55load --device $D engine1 - --leds r");
    EXPECT_EQ(chip(sparse).trace().lit(), mask_of({5}));
    const auto outcome = shell(access_point, "echo 40ffc000 | lp55load --device $D engine1 - "
                                             "--leds r; lp55ctl --device $D status");
    EXPECT_EQ(chip(access_point).trace().lit(), mask_of({1}));
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("red:status"), HasSubstr("white:status")));
}

// Loading the drivers takes longer than any of these.
TEST_P(BoardCases, OverSysfs) {
    test_a_ring();
    load_a_ring();
    test_a_sparse_board_on_an_old_kernel();
    find_the_class_devices();
    name_the_leds();
}

TEST_P(BoardCases, OverI2cOnceTheDriverIsUnbound) {
    booted->vm->unload_driver();
    const auto loaded =
        shell(ring, "echo 9d8040ffc000 | lp55load --device $I2C engine1 - --leds all");
    EXPECT_EQ(loaded.status, 0) << loaded.errors;
    EXPECT_THAT(peak_tenths(chip(ring)), Each(12));

    const auto raised = shell(n900, "lp55ctl --device $I2C --max-current 25 set current all 25");
    EXPECT_EQ(raised.status, 1);
    EXPECT_THAT(raised, reports(is_error(Diag::current_too_high, "10 mA")));
    EXPECT_THAT(current_tenths(chip(n900)), Each(50));
}

} // namespace
} // namespace board_cases
} // namespace lp55::test
