// SPDX-License-Identifier: GPL-2.0-only
#include "host/host.hpp"

#include "base/strings.hpp"
#include "bus/usb/bridge_i2c.hpp"
#include "device/direct/direct_device.hpp"
#include "device/discovery.hpp"
#include "device/sysfs_device.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55 {
namespace {

void check_chip(const DeviceChoice& choice, const Chip& found) {
    if (choice.chip != nullptr && choice.chip->family != found.family)
        throw UsageError(fmt::format("the kernel says that the chip is an {}, not an {}",
                                     found.title, choice.chip->title));
}

std::unique_ptr<Device> open_directly(const Host& host, const BusAddress& where,
                                      const DeviceChoice& choice) {
    const Chip* chip = choice.chip != nullptr ? choice.chip : &lp5523;
    std::optional<Board> board;

    // What the kernel knows of the chip, and above all its LEDs' limits, holds for us too.
    if (where.adapter) {
        const auto path = fmt::format("/sys/bus/i2c/devices/{}-{:04x}", *where.adapter,
                                      static_cast<unsigned>(where.address));
        if (const Chip* named = find_chip(trim(host.sysfs.try_read(path + "/name").value_or("")))) {
            check_chip(choice, *named);
            chip = named;
        }
        if (std::ranges::count(find_chips(host.sysfs), path) > 0)
            board = open_chip(host.sysfs, path).board();
    }
    if (!board || board->leds.empty())
        board = choice.board != nullptr ? *choice.board : bare_board(*chip);
    if (chip->is_basic() && choice.board != nullptr)
        throw UsageError(fmt::format("the board '{}' has no {}", choice.board->name, chip->title));
    return std::make_unique<DirectDevice>(open_bus(host, where, choice.force), where, *chip,
                                          std::move(*board), host.clock, choice.max_current);
}

} // namespace

std::unique_ptr<Device> open_device(const Host& host, const DeviceChoice& choice) {
    if (const auto where = BusAddress::parse(choice.device))
        return open_directly(host, *where, choice);
    SysfsChip chip = open_chip(host.sysfs, choice.device);
    check_chip(choice, chip.chip());
    return std::make_unique<SysfsDevice>(std::move(chip), host.clock);
}

std::shared_ptr<I2cBus> open_bus(const Host& host, const BusAddress& where, bool force) {
    if (where.adapter)
        return host.open_adapter(*where.adapter, where.address, force);
    return std::make_shared<rpbp::BridgeI2c>(
        std::make_shared<rpbp::Bridge>(host.open_bridge(where.serial), host.clock));
}

} // namespace lp55
