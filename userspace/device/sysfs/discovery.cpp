// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/discovery.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/sysfs/messages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

// Not /sys/class/i2c-adapter, which is gone in 6.12.
constexpr std::string_view i2c_devices = "/sys/bus/i2c/devices";
constexpr std::string_view chip_titles = "LP5523, LP55231, LP5569, LP5521 or LP5562";

const Chip* chip_at(Sysfs& sysfs, const std::string& path) {
    return find_chip(trim(sysfs.try_read(path + "/name").value_or("")));
}

bool has_driver(Sysfs& sysfs, const std::string& path) {
    return sysfs.exists(path + "/select_engine");
}

std::string only_chip(Sysfs& sysfs) {
    const auto paths = find_chips(sysfs);
    if (paths.size() == 1)
        return paths.front();
    const auto is_lp5523 = [&](const std::string& path) {
        const Chip* chip = chip_at(sysfs, path);
        return chip != nullptr && chip->family == Family::lp5523;
    };
    if (std::ranges::count_if(paths, is_lp5523) == 1)
        return *std::ranges::find_if(paths, is_lp5523);
    if (paths.size() > 1) {
        std::vector<std::string> names;
        names.reserve(paths.size());
        for (const auto& path : paths)
            names.push_back(path.substr(i2c_devices.size() + 1));
        throw UsageError({Diag::several_chips, "several chips were found",
                          "choose one of: " + join(names, ", "), join(names, ", ")});
    }
    // One that has no driver makes for a better message.
    for (const auto& name : sysfs.list(std::string(i2c_devices)))
        if (auto path = fmt::format("{}/{}", i2c_devices, name); chip_at(sysfs, path) != nullptr)
            return path;
    throw Error({Diag::no_device, fmt::format("no {} was found in {}", chip_titles, i2c_devices),
                 "to run without hardware, put 'lp55fake --' before the command"},
                ENODEV);
}

} // namespace

std::vector<std::string> find_chips(Sysfs& sysfs) {
    std::vector<std::string> paths;
    for (const auto& name : sysfs.list(std::string(i2c_devices))) {
        auto path = fmt::format("{}/{}", i2c_devices, name);
        if (has_driver(sysfs, path) && chip_at(sysfs, path) != nullptr)
            paths.push_back(std::move(path));
    }
    return paths;
}

SysfsChip open_chip(Sysfs& sysfs, const std::string& device) {
    std::string path = device.empty() ? only_chip(sysfs) : device;
    while (path.size() > 1 && path.ends_with('/'))
        path.pop_back();
    if (path.find('/') == std::string::npos && path != ".")
        path = fmt::format("{}/{}", i2c_devices, path);
    if (!sysfs.exists(path) && lower_case(device).starts_with("0x"))
        throw Error({Diag::no_device,
                     fmt::format("the device '{}' has an address but no bus", device),
                     fmt::format("write i2c:BUS:{} or usb:{}", device, device)},
                    ENODEV);
    if (!sysfs.exists(path))
        throw Error({Diag::no_device, errno_error("cannot find " + path, ENODEV).what(),
                     "'lp55ctl list' shows the chips that exist"},
                    ENODEV);
    if (sysfs.exists(path + "/brightness"))
        path += "/device";

    const Chip* chip = chip_at(sysfs, path);
    if (chip == nullptr)
        throw Error({Diag::no_device, fmt::format("{} is not an {}", path, chip_titles)}, ENODEV);
    if (!has_driver(sysfs, path))
        throw Error(
            {Diag::no_driver, fmt::format("no driver is bound to the {} at {}", chip->title, path),
             "load the driver module, and check dmesg", i2c_name(path.substr(path.rfind('/') + 1))},
            ENODEV);
    return {sysfs, path, *chip};
}

} // namespace lp55
