// SPDX-License-Identifier: GPL-2.0-only
// The commands on boards other than the N900. tests/kernel has the like on the real drivers.
#include "device/sysfs/driver_faults.hpp"
#include "pixels/outputs/lp55_output.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"
#include "tests/support/trees.hpp"
#include "tests/support/wiring.hpp"
#include "tools/lp55ctl/command.hpp"
#include "tools/lp55load/command.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace boards_test {

using namespace std::chrono_literals;
using namespace testing;
using fakes::DriverKind;

/// Passes transfers on, and can replace what is read.
class GarblingBus final : public I2cBus {
public:
    using Garble = std::function<void(std::span<std::uint8_t>)>;
    GarblingBus(I2cBus& bus, const Garble& garble) : bus_(bus), garble_(garble) {}
    void transfer(std::span<const I2cMessage> messages) override {
        bus_.transfer(messages);
        if (garble_ && messages.back().is_read)
            garble_(messages.back().data);
    }

private:
    I2cBus& bus_;
    const Garble& garble_;
};

struct Rig {
    Rig(std::optional<DriverKind> driver, const BoardTree& tree) : fake(driver, tree) {
        for (const auto& each : fake.chips)
            each.model->start_recording();
        host.open_adapter = [this](unsigned, I2cAddress, bool) {
            return std::make_unique<GarblingBus>(fake.bus, garble);
        };
    }

    /// Loads a program that lights the engine's LEDs fully.
    Outcome light(const std::string& leds, std::vector<std::string> more = {}) {
        more.insert(more.end(),
                    {"engine1", directory.add("on.hex", "9d8040ffc000"), "--leds", leds});
        return load(more);
    }
    Outcome load(const std::vector<std::string>& words) {
        return settled(capture([&] { return run_lp55load(words, host); }));
    }
    Outcome ctl(const std::vector<std::string>& words) {
        return settled(capture([&] { return run_lp55ctl(words, host); }));
    }
    Outcome settled(Outcome outcome) {
        fake.clock.sleep(50ms);
        return outcome;
    }

    /// The highest current with which each output has been lit, in tenths of a milliamp.
    std::vector<int> peaks(unsigned address = 0x32) const {
        return peak_tenths(fake.chip_at(I2cAddress(address)));
    }

    ScratchDirectory directory;
    fakes::FakeDevice fake;
    GarblingBus::Garble garble;
    Host host{fake.sysfs, fake.clock};
};

const std::vector<std::string> first_chip{"--device", "2-0032"};

TEST(OverratedLeds, AreNotLitOnTheStockDriver) {
    Rig rig(DriverKind::stock, board_case("ring"));
    const Outcome refused = rig.light("all", first_chip);
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused, reports(is_error(Diag::overcurrent, "17.5 mA", "1.5 mA", "patched driver",
                                          "i2c:2:0x32", "--allow-overcurrent")));
    EXPECT_EQ(rig.light("all", {"--device", "2-0032", "--force", "--max-current", "20"}).status, 1);
    EXPECT_EQ(rig.ctl({"--device", "2-0032", "set", "brightness", "green", "9"}).status, 1);
    EXPECT_EQ(rig.light("red", {"--device", "2-0032", "--no-run", "--allow-overcurrent"}).status,
              0);
    EXPECT_EQ(rig.ctl({"--device", "2-0032", "run"}).status, 1);
    EXPECT_EQ(rig.ctl({"--device", "2-0032", "selftest"}).status, 1);
    EXPECT_EQ(errno_of([&] { pixels::lp55_output(open_device(rig.host, {"2-0032"}), 255); }),
              ERANGE);
    EXPECT_EQ(rig.ctl({"--device", "2-0032", "set", "brightness", "all", "0"}).status, 0);
    EXPECT_THAT(rig.peaks(), Each(0));
    EXPECT_THAT(rig.ctl({"--device", "2-0032", "status"}).output,
                HasSubstr("red1 is set to 17.5 mA, which is above its rating of 1.5 mA"));

    EXPECT_EQ(rig.light("D1", first_chip).status, 0);
    EXPECT_EQ(rig.light("D9", {"--device", "2-0032", "--allow-overcurrent"}).status, 0);
    EXPECT_THAT(rig.peaks(), ElementsAre(12, 0, 0, 0, 0, 0, 0, 0, 175));
}

TEST(OverratedLeds, GetTheirOwnCurrentFromThePatchedDriver) {
    Rig rig(DriverKind::patched, board_case("ring"));
    EXPECT_EQ(rig.light("red", {"--device", "2-0033"}).status, 0);
    EXPECT_THAT(rig.peaks(0x33), ElementsAre(0, 0, 0, 0, 0, 0, 12, 12, 12));
    EXPECT_THAT(rig.peaks(0x32), Each(0));
}

TEST(OverratedLeds, AreLoweredOverI2cWhoeverStartedTheChip) {
    for (const auto driver : {std::optional<DriverKind>(), std::optional(DriverKind::stock)}) {
        Rig rig(driver, board_case("ring"));
        EXPECT_EQ(rig.ctl({"--device", "i2c:2:0x33", "set", "brightness", "D2", "9"}).status, 0);
        EXPECT_EQ(rig.light("all", {"--device", "i2c:2:0x32", "--no-verify"}).status, 0);
        EXPECT_THAT(rig.peaks(), Each(12));
        EXPECT_THAT(rig.peaks(0x33), ElementsAre(0, 12, 0, 0, 0, 0, 0, 0, 0));
    }
}

TEST(OverratedLeds, IncludeAPlainLedThatAMultiLedNodeOverwrote) {
    Rig rig(DriverKind::stock,
            compiled_tree(chip_source(
                led_source(0, 0, 10, 15, "weak") +
                multi_led_source(1, led_source(1, 1, 200, 255) + led_source(2, 2, 200, 255)))));
    ASSERT_EQ(rig.fake.chip.current(d(1)), Current{200});
    EXPECT_EQ(rig.light("weak").status, 0);
    EXPECT_EQ(rig.peaks()[0], 10);
}

TEST(OverratedLeds, IncludeUnratedOnesAbove5mA) {
    Rig rig(DriverKind::patched, compiled_tree(chip_source(led_source(0, 0, 80, 0, "x"))));
    EXPECT_THAT(rig.light("x"), reports(is_error(Diag::unrated_overcurrent, "--max-current")));
    EXPECT_THAT(rig.peaks(), Each(0));
    EXPECT_EQ(rig.light("x", {"--max-current", "8"}).status, 0);
    EXPECT_EQ(rig.peaks()[0], 80);
}

TEST(CurrentLimits, ComeFromTheTreeOfAnUnboundChip) {
    Rig rig(std::nullopt, find_board_tree("n900"));
    const auto set_all = [&](const char* milliamps) {
        return rig
            .ctl({"--device", "i2c:2:0x32", "--max-current", "25", "set", "current", "all",
                  milliamps})
            .status;
    };
    EXPECT_EQ(set_all("25"), 1);
    EXPECT_EQ(set_all("10"), 0);
    EXPECT_EQ(rig.fake.chip.current(d(9)), Current{100});
}

TEST(CurrentLimits, AreTheLowerOfTheKernelsAndTheNamedBoards) {
    Rig bound(DriverKind::patched, find_board_tree("n900"));
    EXPECT_EQ(bound.light("r", {"--board", "echo"}).status, 1);
    EXPECT_EQ(bound.light("r", {"--board", "asus-lyra", "--current", "11"}).status, 1);
    EXPECT_EQ(bound.light("r", {"--board", "echo", "--current", "1.5"}).status, 0);
    EXPECT_THAT(bound.peaks(), ElementsAre(0, 0, 0, 0, 0, 0, 15, 0, 0));
    Rig unbound(std::nullopt, find_board_tree("n900"));
    EXPECT_EQ(unbound.light("all", {"--device", "i2c:2:0x32", "--board", "echo"}).status, 0);
    EXPECT_THAT(unbound.peaks(), Each(15));
}

TEST(CurrentLimits, AreLoweredButNeverRaisedByASourcesBoardLine) {
    for (const auto& [board, tenths] : {std::pair("echo", 15), {"asus-lyra", 50}}) {
        Rig rig(std::nullopt, find_board_tree("plain"));
        const auto source =
            rig.directory.add("a.lp", std::string("board ") + board + "\nset D7 to on");
        EXPECT_EQ(rig.load({"--device", "i2c:2:0x32", source}).status, 0);
        EXPECT_EQ(rig.peaks()[6], tenths);
    }
}

TEST(Garbage, NeverPassesForAStartedChip) {
    for (unsigned value = 0; value < 256; ++value)
        for (const std::size_t shortest : {1, 2}) {
            Rig rig(std::nullopt, find_board_tree("google-wifi"));
            rig.garble = [&](std::span<std::uint8_t> data) {
                for (std::size_t i = 0; i < data.size() && data.size() >= shortest; ++i)
                    data[i] = static_cast<std::uint8_t>(shortest == 1 || i == 0 ? value : 0);
            };
            rig.light("all", {"--device", "i2c:2:0x32", "--no-verify"});
            ASSERT_THAT(rig.peaks(), Each(Le(120))) << value;
        }
}

TEST(ClassDevices, AreToldApartByMaxCurrent) {
    Rig rig(DriverKind::stock, board_case("reversed"));
    rig.fake.sysfs.remove("/sys/firmware/fdt");
    EXPECT_EQ(rig.ctl({"set", "brightness", "D1", "9"}).status, 0);
    EXPECT_THAT(rig.fake.chip.light().values, ElementsAre(9, 0, 0, 0, 0, 0, 0, 0, 0));
}

TEST(ClassDevices, AreToldApartByTheBootTreeOrNotWrittenTo) {
    Rig rig(DriverKind::stock,
            compiled_tree(chip_source(led_source(8, 2, 9, 9) + led_source(3, 1, 9, 9))));
    EXPECT_EQ(rig.ctl({"set", "brightness", "channel1", "7"}).status, 0);
    rig.fake.sysfs.remove("/sys/firmware/fdt");
    const Outcome refused = rig.ctl({"set", "brightness", "green", "9"});
    EXPECT_THAT(refused, reports(is_error(Diag::led_unidentified,
                                          "lp5523:channel0, lp5523:channel1", "D9")));
    EXPECT_THAT(rig.fake.chip.light().values, ElementsAre(0, 0, 0, 7, 0, 0, 0, 0, 0));

    // Programs reach outputs by number, so they need no class device.
    EXPECT_EQ(rig.light("green").status, 0);
    EXPECT_EQ(rig.fake.chip.light()[d(9)], 255);
    EXPECT_EQ(rig.ctl({"stop"}).status, 0);
    EXPECT_THAT(rig.fake.chip.light().values, ElementsAre(0, 0, 0, 7, 0, 0, 0, 0, 0));
}

TEST(ClassDevices, AreFoundWhenRenamedOrNamedAfterTheLastChild) {
    Rig twins(DriverKind::stock, board_case("twins"));
    EXPECT_EQ(
        twins.ctl({"--device", "2-0033", "set", "brightness", "lp5523:channel1_1", "9"}).status, 0);
    EXPECT_THAT(twins.peaks(0x33), ElementsAre(0, 10, 0, 0, 0, 0, 0, 0, 0));
    Rig named(DriverKind::patched, board_case("named-children"));
    EXPECT_EQ(named.ctl({"set", "brightness", "red", "9"}).status, 0);
    EXPECT_EQ(named.ctl({"set", "brightness", "blue", "5"}).status, 0);
    EXPECT_THAT(named.fake.chip.light().values, ElementsAre(0, 5, 0, 0, 0, 0, 9, 0, 0));
}

TEST(OtherBoardsPrograms, AreRefusedWhereTheLedsDiffer) {
    Rig rig(DriverKind::patched, find_board_tree("n900"));
    const auto load = [&](const std::string& text) {
        return rig.load({rig.directory.add("a.lp", text)});
    };
    const Outcome refused = load("board sparkfun\nset rgb1 to white");
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused,
                reports(at_line(
                    1, 7, is_error(Diag::wrong_board, "D1", "white LED 'kb1'", "green LED 'g1'"))));
    rig.directory.add("my board.dts", chip_source(led_source(4, 1, 9, 9, "alarm") +
                                                  led_source(5, 2, 9, 9, "all-clear")));
    EXPECT_EQ(load("board \"my board.dts\" # ours\nset alarm to on").status, 1);
    EXPECT_THAT(rig.peaks(), Each(0));
    EXPECT_EQ(load("board \"my board.dts\"; set all_clear to on").status, 0);
    EXPECT_EQ(load("board sparkfun\nset r1 to on").status, 0);
    EXPECT_EQ(load("board plain\nset D5 to on").status, 0);
    EXPECT_THAT(rig.peaks(), ElementsAre(0, 0, 0, 0, 50, 50, 50, 0, 0));

    Rig router(DriverKind::patched, find_board_tree("google-wifi"));
    EXPECT_THAT(
        router.load({source_path("userspace/examples/mce.ini"), "--pattern", "PatternBatteryFull"}),
        reports(is_error(Diag::wrong_board, "N900")));
    EXPECT_THAT(router.peaks(), Each(0));
}

TEST(KernelsBoard, IsNamedByItsChipInErrors) {
    Rig rig(DriverKind::patched, find_board_tree("echo"));
    const auto load = [&](const std::string& text) {
        return rig.load({"--device", "2-0033", rig.directory.add("a.lp", text)});
    };
    EXPECT_THAT(load("set ruby to on"), reports(is_error(Diag::unknown_led, "the chip 2-0033")));
    EXPECT_THAT(load("board n900\nset kb1 to on"),
                reports(is_error(Diag::wrong_board, "the board 'n900'", "the chip 2-0033")));
    EXPECT_THAT(rig.ctl({"--device", "2-0033", "set", "brightness", "ruby", "9"}),
                reports(is_error(Diag::unknown_led, "the chip 2-0033")));
}

TEST(StockDriver, IsLeftAloneWhereItWouldOops) {
    const auto status = [](DriverKind kind, const std::string& leds) {
        Rig rig(kind, compiled_tree(chip_source(leds)));
        return rig.ctl({"status", "--json"}).output;
    };
    const auto unused = led_source(5, 1, 0, 0);
    const auto used = led_source(1, 1, 9, 9, "x");
    EXPECT_THAT(status(DriverKind::stock, unused + used), HasSubstr("driver-would-crash"));
    EXPECT_THAT(status(DriverKind::stock, used + unused), HasSubstr("\"diagnostics\": []"));
    EXPECT_THAT(status(DriverKind::patched, unused + used), HasSubstr("\"diagnostics\": []"));
}

TEST(SelfTest, IsRefusedWhereAnOldKernelsIsUnsafe) {
    const auto self_test = [](DriverKind kind, const BoardTree& tree, const char* release) {
        Rig rig(kind, tree);
        rig.fake.set_kernel_release(release);
        rig.fake.bus.reset_traffic();
        const Outcome outcome = rig.ctl({"selftest"});
        EXPECT_EQ(outcome.status != 0, rig.fake.bus.traffic().transfers == 0);
        return outcome;
    };
    EXPECT_THAT(self_test(DriverKind::stock, board_case("sparse"), "6.1.0-41-arm64"),
                reports(is_error(Diag::unsafe_self_test, "LED array")));
    EXPECT_EQ(self_test(DriverKind::stock, board_case("sparse"), "6.2.0").output, "OK\n");
    EXPECT_EQ(self_test(DriverKind::stock, find_board_tree("n900"), "5.15.1").output, "OK\n");
    EXPECT_EQ(self_test(DriverKind::patched, board_case("sparse"), "6.1.195").output, "OK\n");
    EXPECT_THAT(self_test(DriverKind::stock, board_case("named-children"), "6.12.1"),
                reports(is_error(Diag::unsafe_self_test, "output 0")));
    EXPECT_EQ(self_test(DriverKind::patched, board_case("named-children"), "6.12.1").output,
              "OK\n");
}

TEST(SelfTest, ChecksItsPermissionsFirst) {
    struct ReadOnly final : Sysfs {
        explicit ReadOnly(Sysfs& files) : real(files) {}
        std::string read(const std::string& path) override { return real.read(path); }
        void write(const std::string& path, std::string_view) override {
            throw errno_error(path, EACCES);
        }
        std::vector<std::string> list(const std::string& path) override { return real.list(path); }
        bool exists(const std::string& path) override { return real.exists(path); }
        bool is_writable(const std::string&) override { return false; }
        Sysfs& real;
    };
    fakes::FakeDevice fake(DriverKind::stock);
    fake.sysfs.write("/sys/class/leds/lp5523:r/brightness", "9");
    ReadOnly sysfs(fake.sysfs);
    EXPECT_EQ(errno_of([&] { open_device({sysfs, fake.clock}, {})->self_test(); }), EACCES);
    EXPECT_EQ(fake.chip.light()[d(7)], 9);
}

TEST(DriverFaults, KnowTheKernelsThatLoadTheWrongEngine) {
    fakes::FakeDevice fake(DriverKind::stock);
    const auto is_faulty = [&](const char* release) {
        fake.set_kernel_release(release);
        return find_driver_faults(fake.sysfs).loads_wrong_engine;
    };
    for (const char* release :
         {"6.11.0-rc1", "6.12.48+deb13-arm64", "6.12.52", "6.14.0-33-generic", "6.17.2"})
        EXPECT_TRUE(is_faulty(release)) << release;
    for (const char* release : {"6.6.87", "6.10.14", "6.12.53", "6.17.3", "6.18", "7.1.5", ""})
        EXPECT_FALSE(is_faulty(release)) << release;
}

TEST(DimmingOverI2c, IsLinearUnlessChosenAndLedplayAllowsForIt) {
    for (const Chip* chip : {&lp5521, &lp5562}) {
        const Station station(Route::i2c, *chip);
        station.lp55ctl({"set", "brightness", "r", "191"});
        EXPECT_THAT(station.lp55ctl({"status"}).output, HasSubstr("dimming   linear\n"));
        EXPECT_NEAR(station.chip().duty(d(1)), 0.75, 0.01);
        EXPECT_EQ(station.lp55ctl({"set", "dimming", "log"}).status, 0);
        EXPECT_THAT(station.lp55ctl({"status", "--json"}).output,
                    HasSubstr("\"dimming\": \"log\""));
        EXPECT_NEAR(station.chip().duty(d(1)), 0.25, 0.01);

        std::vector<double> duties;
        for (const Dimming dimming : {Dimming::linear, Dimming::logarithmic}) {
            DeviceChoice choice = station.choice();
            choice.dimming = dimming;
            const auto output = pixels::lp55_output(open_device(station.host(), choice), 255);
            pixels::Frame frame(output->size());
            frame.at(0, 0) = {200, 0, 0, 255};
            output->show(frame, {});
            EXPECT_EQ(station.chip().dimming(d(1)), dimming);
            duties.push_back(station.chip().duty(d(1)));
        }
        EXPECT_GT(duties[0], 0.1);
        EXPECT_NEAR(duties[1], duties[0], 0.01);
    }
    EXPECT_EQ(Station(Route::i2c).lp55ctl({"set", "dimming", "log"}).status, 1);
}

} // namespace boards_test
} // namespace lp55::test
