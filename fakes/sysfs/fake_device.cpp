// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/sysfs/fake_device.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <cerrno>

namespace lp55::fakes {
namespace {

constexpr I2cAddress address{0x32};
constexpr const char* chip_folder = "/sys/devices/platform/ocp/48072000.i2c/i2c-2/2-0032";
constexpr const char* of_node = "/sys/firmware/devicetree/base/ocp/i2c@48072000/lp5523@32";
constexpr const char* driver_folder = "/sys/bus/i2c/drivers/lp5523x";
constexpr const char* firmware_link = "/sys/class/firmware/lp5523";

std::string under(std::string_view folder, std::string_view name) {
    return fmt::format("{}/{}", folder, name);
}

std::string device_tree_cell(unsigned value) {
    return {'\0', '\0', '\0', static_cast<char>(value)};
}

int as_errno(const std::function<void()>& handler) {
    try {
        handler();
        return 0;
    } catch (const Error& error) {
        return -error.code();
    }
}

} // namespace

FakeDevice::FakeDevice(DriverKind kind, const Board& board) {
    bus.attach(address, chip);
    driver_ = std::make_unique<Driver>(kind, Registers(bus, address), clock, board);

    sysfs.add_link(path, chip_folder);
    sysfs.add_link(under(driver_folder, "2-0032"), chip_folder);
    sysfs.add_link(under(chip_folder, "driver"), driver_folder);
    sysfs.add_link(under(chip_folder, "of_node"), of_node);
    sysfs.add_link(under(chip_folder, "subsystem"), "/sys/bus/i2c");
    sysfs.add_constant(under(chip_folder, "name"), "lp5523\n");
    sysfs.add_constant(under(of_node, "compatible"), std::string("national,lp5523") + '\0');
    sysfs.add_folder("/sys/class/firmware");

    for (const auto& attribute : driver_->chip_attributes())
        add(chip_folder, attribute);
    add(chip_folder,
        {"select_engine", [this] { return std::to_string(driver_->engines().selected.number()); },
         [this](std::string_view text) { select_engine(text); }});
    for (const auto& led : board.leds)
        add_led(led);
}

void FakeDevice::add(const std::string& folder, const Attribute& attribute) {
    FakeSysfs::Show show;
    FakeSysfs::Store store;
    if (attribute.show)
        show = [attribute](std::string& text) {
            return as_errno([&] { text = attribute.show() + "\n"; });
        };
    if (attribute.store)
        store = [attribute](std::string_view text) {
            return as_errno([&] { attribute.store(text); });
        };
    sysfs.add_attribute(under(folder, attribute.name), show, store, attribute.mode);
}

void FakeDevice::add_led(const BoardLed& led) {
    const auto folder = fmt::format("{}/leds/{}", chip_folder, led.name);
    for (const auto& attribute : driver_->led_attributes(led))
        add(folder, attribute);
    sysfs.add_link(under(folder, "device"), chip_folder);
    sysfs.add_link(under(folder, "subsystem"), "/sys/class/leds");
    sysfs.add_link(under("/sys/class/leds", led.name), folder);

    const auto node = fmt::format("{}/led@{}", of_node, led.output.index());
    sysfs.add_constant(under(node, "reg"), device_tree_cell(led.output.index()));
    sysfs.add_constant(under(node, "color"), device_tree_cell(static_cast<unsigned>(led.colour)));
    sysfs.add_constant(under(node, "chan-name"), led.name + '\0');
}

void FakeDevice::select_engine(std::string_view text) {
    const unsigned number = parse_kernel_number(text);
    if (number < 1 || number > Engine::count)
        refuse(EINVAL);
    driver_->engines().selected = Engine::from_number(number);
    driver_->engines().firmware_requested();

    const auto folder = under(chip_folder, "firmware/lp5523");
    const auto append = [this](std::string_view data) { firmware_ += data; };
    add(folder, {"loading", [this] { return firmware_loading_ ? "1" : "0"; },
                 [this](std::string_view command) { control_firmware_loading(command); }});
    add(folder, {"data", nullptr, append});
    sysfs.add_link(firmware_link, folder);
}

void FakeDevice::control_firmware_loading(std::string_view text) {
    if (trim(text) == "1") {
        firmware_.clear();
        firmware_loading_ = true;
        return;
    }
    const bool complete = trim(text) == "0" && firmware_loading_ && !firmware_.empty();
    firmware_loading_ = false;
    sysfs.remove(firmware_link);
    sysfs.remove(under(chip_folder, "firmware"));
    driver_->engines().firmware_arrived(complete ? &firmware_ : nullptr);
}

} // namespace lp55::fakes
