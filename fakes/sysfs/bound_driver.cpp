// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/sysfs/bound_driver.hpp"

#include "base/strings.hpp"

#include <cerrno>

namespace lp55::fakes {
namespace {

int as_errno(const std::function<void()>& handler) {
    try {
        handler();
        return 0;
    } catch (const Error& error) {
        return -error.code();
    }
}

std::set<std::string> led_names(FakeSysfs& sysfs) {
    const auto names = sysfs.list("/sys/class/leds");
    return {names.begin(), names.end()};
}

/// An error stands in for the kernel's oops.
Attribute crashing(Attribute attribute) {
    if (attribute.show)
        attribute.show = []() -> std::string { refuse(EFAULT); };
    if (attribute.store)
        attribute.store = [](std::string_view) { refuse(EFAULT); };
    return attribute;
}

} // namespace

BoundDriver::BoundDriver(FakeSysfs& sysfs, std::string directory, DriverKind kind,
                         Registers registers, Clock& clock, const ChipNode& node)
    : sysfs_(&sysfs), directory_(std::move(directory)), firmware_name_(node.chip->name),
      driver_(kind, registers, clock, node, led_names(sysfs)) {
    const std::string driver_directory = "/sys/bus/i2c/drivers/lp5523x";
    sysfs.add_link(driver_directory + directory_.substr(directory_.rfind('/')), directory_);
    sysfs.add_link(directory_ + "/driver", driver_directory);

    auto attributes = driver_.chip_attributes();
    attributes.push_back({"select_engine",
                          [this] { return std::to_string(driver_.engines().selected.number()); },
                          [this](std::string_view text) { select_engine(text); }});
    for (const auto& attribute : attributes)
        add(directory_, crashes() ? crashing(attribute) : attribute);
    for (auto& led : driver_.leds())
        if (led)
            add_led(*led);
}

void BoundDriver::add(const std::string& directory, const Attribute& attribute) {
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
    sysfs_->add_attribute(directory + "/" + attribute.name, show, store, attribute.mode);
}

void BoundDriver::add_led(ClassLed& led) {
    const auto directory = directory_ + "/leds/" + led.name();
    for (const auto& attribute : led.attributes())
        add(directory, attribute);
    sysfs_->add_link(directory + "/device", directory_);
    sysfs_->add_link(directory + "/subsystem", "/sys/class/leds");
    sysfs_->add_link("/sys/class/leds/" + led.name(), directory);
}

void BoundDriver::select_engine(std::string_view text) {
    const unsigned number = parse_kernel_number(text);
    if (number < 1 || number > Engine::count)
        refuse(EINVAL);
    driver_.engines().selected = Engine::from_number(number);
    driver_.engines().firmware_requested();

    const auto directory = directory_ + "/firmware/" + firmware_name_;
    const auto append = [this](std::string_view data) { firmware_ += data; };
    add(directory, {"loading", [this] { return firmware_loading_ ? "1" : "0"; },
                    [this](std::string_view command) { control_firmware_loading(command); }});
    add(directory, {"data", nullptr, append});
    sysfs_->add_link("/sys/class/firmware/" + firmware_name_, directory);
}

void BoundDriver::control_firmware_loading(std::string_view text) {
    if (trim(text) == "1") {
        firmware_.clear();
        firmware_loading_ = true;
        return;
    }
    const bool complete = trim(text) == "0" && firmware_loading_ && !firmware_.empty();
    firmware_loading_ = false;
    sysfs_->remove("/sys/class/firmware/" + firmware_name_);
    sysfs_->remove(directory_ + "/firmware");
    driver_.engines().firmware_arrived(complete ? &firmware_ : nullptr);
}

} // namespace lp55::fakes
