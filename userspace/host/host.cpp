// SPDX-License-Identifier: GPL-2.0-only
#include "host/host.hpp"

#include "base/strings.hpp"
#include "bus/usb/bridge_i2c.hpp"
#include "device/direct/direct_device.hpp"
#include "device/sysfs/discovery.hpp"
#include "device/sysfs/sysfs_device.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

void check_chip(const DeviceChoice& choice, const Chip& found) {
    if (choice.chip != nullptr && choice.chip->family != found.family)
        throw UsageError(fmt::format("the kernel reports that the chip is an {}, not an {}",
                                     found.title, choice.chip->title));
}

/// The LEDs in the kernel's device tree, whether or not a driver has taken the chip.
Board kernels_board(Sysfs& sysfs, const std::string& path, const Chip& chip) {
    return read_driver_leds(sysfs, path, chip, {}).board;
}

Board board_of(const Board& kernels, const DeviceChoice& choice, const std::string& device,
               const Chip& chip) {
    if (!choice.board)
        return kernels;
    const Board named = choice.board->board(device, &chip);
    return kernels.leds.empty() ? named : with_lower_limits(kernels, named);
}

std::unique_ptr<Device> open_directly(const Host& host, const BusAddress& where,
                                      const DeviceChoice& choice) {
    const Chip* chip = choice.chip;
    Board board;
    // What the kernel knows of the chip, and above all its LEDs' limits, holds for us too.
    if (where.adapter) {
        const auto path = fmt::format("/sys/bus/i2c/devices/{}-{:04x}", *where.adapter,
                                      static_cast<unsigned>(where.address));
        if (const Chip* named = find_chip(trim(host.sysfs.try_read(path + "/name").value_or("")))) {
            check_chip(choice, *named);
            chip = named;
            board = kernels_board(host.sysfs, path, *chip);
        }
    }
    if (chip == nullptr)
        chip = choice.board ? choice.board->chip(where.name()).chip : &lp5523;
    board = board_of(board, choice, where.name(), *chip);
    if (board.leds.empty())
        board = bare_board(*chip);
    check_has_dimming(*chip, choice.dimming.value_or(Dimming::linear));
    return std::make_unique<DirectDevice>(open_bus(host, where, choice.force), where, *chip,
                                          std::move(board), host.clock,
                                          DirectOptions{choice.currents, choice.dimming});
}

} // namespace

std::unique_ptr<Device> open_device(const Host& host, const DeviceChoice& choice) {
    if (const auto where = BusAddress::parse(choice.device))
        return open_directly(host, *where, choice);
    SysfsChip chip = open_chip(host.sysfs, choice.device);
    check_chip(choice, chip.chip());
    chip.set_board(board_of(chip.board(), choice, chip.name(), chip.chip()));
    chip.policy = choice.currents;
    auto device = std::make_unique<SysfsDevice>(std::move(chip), host.clock);
    if (choice.dimming)
        device->set_dimming(*choice.dimming);
    return device;
}

std::shared_ptr<I2cBus> open_bus(const Host& host, const BusAddress& where, bool force) {
    if (where.adapter)
        return host.open_adapter(*where.adapter, where.address, force);
    return std::make_shared<rpbp::BridgeI2c>(
        std::make_shared<rpbp::Bridge>(host.open_bridge(where.serial), host.clock));
}

} // namespace lp55
