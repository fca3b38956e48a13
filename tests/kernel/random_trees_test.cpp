// SPDX-License-Identifier: GPL-2.0-only
// On random trees, the tools and the fake driver must agree with what the real driver does.
#include "base/strings.hpp"
#include "fakes/boards/flat_tree.hpp"
#include "fakes/sysfs/fake_device.hpp"
#include "host/host.hpp"
#include "tests/kernel/guest.hpp"
#include "tests/support/random_wiring.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::test {
namespace random_trees {
namespace {

using namespace testing;

constexpr std::size_t lp5523s_per_guest = 12;

/// Each seed takes a guest.
unsigned seed_count() {
    const char* text = std::getenv("LP55_RANDOM_TREES");
    return parse_unsigned(text != nullptr ? text : "1").value();
}

/// As for a user who is not root.
class WithoutBootTree final : public Sysfs {
public:
    explicit WithoutBootTree(Sysfs& whole) : whole_(&whole) {}

    std::string read(const std::string& path) override {
        if (path == "/sys/firmware/fdt")
            throw errno_error("cannot open " + path, EACCES);
        return whole_->read(path);
    }
    void write(const std::string& path, std::string_view value) override {
        whole_->write(path, value);
    }
    std::vector<std::string> list(const std::string& path) override { return whole_->list(path); }
    bool exists(const std::string& path) override { return whole_->exists(path); }

private:
    Sysfs* whole_;
};

/// Holds the tools' idea of one chip against its wiring, and against the chip itself.
struct Examination {
    Sysfs& sysfs;
    std::string name;
    fakes::FakeChip& chip;
    DriverKind driver;
    bool has_boot_tree;

    /// Returns how many outputs the tools would not light.
    unsigned run(const Wiring& wiring) const {
        SystemClock clock;
        const auto device = open_device({sysfs, clock}, {name});
        for (const auto& led : device->status().leds) {
            if (led.current)
                EXPECT_EQ(led.current->tenths_ma, chip.current(led.output).tenths_ma)
                    << output_name(led.output);
            else
                EXPECT_FALSE(has_boot_tree && driver == DriverKind::patched)
                    << "the current of " << output_name(led.output) << " can be known";
        }
        LedMask wired;
        unsigned refusals = 0;
        for (const auto& node : wiring.nodes)
            for (const auto& output : node.outputs) {
                if (node.is_disabled)
                    continue;
                SCOPED_TRACE(output_name(output.led()));
                wired |= LedMask(output.led());
                check_description(device->board(), output);
                refusals += lights(*device, node, output) ? 0 : 1;
            }
        EXPECT_EQ(device->board().wired().without(wired), LedMask());
        return refusals;
    }

    static void check_description(const Board& board, const WiredOutput& output) {
        const BoardLed* led = board.find(output.led());
        ASSERT_NE(led, nullptr);
        EXPECT_EQ(led->colour, output.colour);
        EXPECT_EQ(led->max_current.tenths_ma, output.max_current);
        EXPECT_EQ(board.parse_leds(board.label(output.led())), LedMask(output.led()));
    }

    /// Whether the tools have all that they need, and no reason to refuse.
    bool must_light(const WiredNode& node, const WiredOutput& output) const {
        const bool is_driven =
            !node.group || (node.group == LedColour::rgb && driver == DriverKind::patched &&
                            std::ranges::none_of(node.outputs, &WiredOutput::states_zero));
        return has_boot_tree && is_driven && output.current != 0 &&
               output.current <= output.max_current;
    }

    bool lights(Device& device, const WiredNode& node, const WiredOutput& output) const {
        chip.start_recording();
        const auto refusal = error_of([&] { device.set_brightness(output.led(), 77); });
        if (refusal != "no error") {
            EXPECT_FALSE(must_light(node, output)) << refusal;
            EXPECT_THAT(peak_tenths(chip), Each(0)) << refusal;
            return false;
        }
        Levels wanted;
        wanted[output.led()] = 77;
        EXPECT_EQ(chip.light().values, wanted.values);
        // An LED with no max-cur is held to 5 mA.
        const unsigned limit = output.max_current != 0 ? output.max_current : 50;
        EXPECT_LE(chip.peak_currents()[output.led()].tenths_ma, limit);
        EXPECT_NE(sysfs
                      .try_read(fmt::format("/sys/bus/i2c/devices/{}/leds/{}/brightness", name,
                                            device.board().find(output.led())->name))
                      .value_or("0\n"),
                  "0\n");
        device.set_brightness(output.led(), 0);
        EXPECT_EQ(chip.light(), Levels());
        return true;
    }
};

TEST(RandomTrees, TheToolsKnowEachOutputOrLeaveItAlone) {
    std::map<bool, unsigned> refusals;
    for (unsigned seed = 1; seed <= seed_count(); ++seed) {
        const auto wirings = random_wirings(seed, lp5523s_per_guest);
        BoardGuest guest(on_one_bus(wirings));
        WithoutBootTree hidden(*guest.vm);
        for (const DriverKind driver : {DriverKind::patched, DriverKind::stock}) {
            guest.vm->load_driver(driver);
            for (std::size_t i = 0; i < wirings.size(); ++i)
                for (const bool has_boot_tree : {false, true}) {
                    SCOPED_TRACE(fmt::format(
                        "seed {}, {} driver, {} the boot tree: {}", seed, driver_name({driver, 0}),
                        has_boot_tree ? "with" : "without", wirings[i].describe()));
                    Sysfs& sysfs = has_boot_tree ? static_cast<Sysfs&>(*guest.vm) : hidden;
                    refusals[has_boot_tree] +=
                        Examination{sysfs, guest.name(i), guest.model(i), driver, has_boot_tree}
                            .run(wirings[i]);
                }
        }
    }
    EXPECT_GT(refusals[false], refusals[true]) << "some trees must need the boot tree";
}

/// Each file below `path`, and what it holds. Links, the driver core's files and the list of the
/// kernel's triggers are left out.
void read_files(const Rig& rig, const std::string& path,
                std::map<std::string, std::string>& files) {
    const auto names = rig.sysfs().list(rig.path() + "/" + path);
    if (names.empty())
        files[path] = rig.cat(path);
    for (const auto& name : names)
        if (name != "device" && name != "subsystem" && name != "uevent" && name != "trigger")
            read_files(rig, fmt::format("{}/{}", path, name), files);
}

std::map<std::string, std::string> files_of(const Rig& rig, const std::string& directory) {
    std::map<std::string, std::string> files;
    read_files(rig, directory, files);
    return files;
}

void expect_the_same_leds(const Rig& fake, const Rig& real) {
    EXPECT_EQ(current_tenths(fake.chip()), current_tenths(real.chip()));
    ASSERT_EQ(fake.sysfs().exists(fake.path() + "/driver"),
              real.sysfs().exists(real.path() + "/driver"));
    unsigned level = 100;
    for (const auto& led : real.sysfs().list(real.path() + "/leds")) {
        // Brightness is last, because only that write waits for the LED core's work queue.
        for (const auto& [file, value] : {std::pair<const char*, std::string>("led_current", "45"),
                                          {"multi_intensity", "255 0x10"},
                                          {"multi_intensity", "9 700 -1"},
                                          {"multi_intensity", "1 2 3 200 "},
                                          {"brightness", std::to_string(++level)}}) {
            const auto path = fmt::format("leds/{}/{}", led, file);
            EXPECT_EQ(fake.echo(path, value), real.echo(path, value)) << path << " " << value;
        }
        EXPECT_EQ(fake.chip().light().values, real.chip().light().values) << led;
    }
    EXPECT_EQ(files_of(fake, "leds"), files_of(real, "leds"));
}

void expect_the_same_self_test(const Rig& fake, const Rig& real) {
    // Every output that is tested is then named.
    fake.chip().environment.open_leds = real.chip().environment.open_leds = LedMask::all();
    EXPECT_EQ(fake.cat("selftest"), real.cat("selftest"));
    EXPECT_EQ(peak_tenths(fake.chip()), peak_tenths(real.chip()));
    EXPECT_EQ(current_tenths(fake.chip()), current_tenths(real.chip()));
}

std::vector<ChipNode> odd_nodes() {
    using enum LedColour;
    const auto with = [](const char* property, const std::string& value) {
        ChipNode node = Wiring{&lp5523, {plain_led({0, red, 10, 15, "odd"})}}.chip_node();
        node.source.properties[property] = value;
        return node;
    };
    return {Wiring{&lp5523, {plain_led({0, std::nullopt, 10, 15})}}.chip_node(),
            Wiring{&lp5523, {plain_led({0, red, 10, 15, "odd"}), plain_led({9, red, 10, 15})}}
                .chip_node(),
            Wiring{&lp5523, {}}.chip_node(),
            with("ti,charge-pump-mode", fakes::dt_cells({4})),
            with("ti,charge-pump-mode", fakes::dt_cells({0})),
            with("clock-mode", fakes::dt_byte(2))};
}

TEST(RandomTrees, TheFakeDriverDoesWhatTheRealOneDoes) {
    for (unsigned seed = 1; seed <= seed_count(); ++seed) {
        auto wirings = random_wirings(seed, lp5523s_per_guest);
        wirings.resize(lp5523s_per_guest);
        auto nodes = on_one_bus(wirings).chips;
        std::ranges::copy(odd_nodes(), std::back_inserter(nodes));
        const BoardTree tree = on_one_bus(nodes);
        BoardGuest guest(tree);
        for (const DriverKind driver : {DriverKind::patched, DriverKind::stock}) {
            guest.vm->timeline().release();
            guest.vm->load_driver(driver);
            fakes::FakeDevice machine(driver, tree);
            for (std::size_t i = 0; i < nodes.size(); ++i) {
                SCOPED_TRACE(fmt::format("seed {}, {} driver, chip {}: {}", seed,
                                         driver_name({driver, 0}), i,
                                         i < wirings.size() ? wirings[i].describe() : "odd"));
                const Rig real = guest.rig(i);
                const Rig fake({machine.sysfs, machine.bus, machine.timeline,
                                *machine.chips[i].model, machine.clock,
                                "/sys/bus/i2c/devices/2" + guest.name(i).substr(1), [] {},
                                nullptr});
                if (driver == DriverKind::patched)
                    EXPECT_EQ(files_of(fake, "of_node"), files_of(real, "of_node"));
                expect_the_same_leds(fake, real);
                expect_the_same_self_test(fake, real);
            }
        }
    }
}

} // namespace
} // namespace random_trees
} // namespace lp55::test
