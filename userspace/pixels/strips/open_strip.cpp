// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/open_strip.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/strips/bridge_strip.hpp"
#include "pixels/strips/ddp_strip.hpp"
#include "pixels/strips/ledchain_strip.hpp"
#include "pixels/strips/spi_strip.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::pixels {
namespace {

constexpr unsigned mosi_gpio = 10; // On a Raspberry Pi.

std::shared_ptr<rpbp::Bridge> open_bridge(const Host& host, const std::string& serial) {
    try {
        return std::make_shared<rpbp::Bridge>(host.open_bridge(serial), host.clock);
    } catch (const Error& error) {
        if (error.code() != ENOTUNIQ)
            throw;
        // Its advice has colons, which a chain's description cannot hold.
        throw Error(
            {Diag::several_bridges,
             fmt::format("several USB bridges are plugged in: {}", join(host.list_bridges(), ", ")),
             "choose one with usb@SERIAL"},
            ENOTUNIQ);
    }
}

} // namespace

std::unique_ptr<Strip> open_strip(const Host& host, const std::string& device, const LedType& type,
                                  std::size_t count, const WarningHandler& warn) {
    if (device.empty())
        throw UsageError(
            {Diag::usage, "the chain names no device",
             "write one after the type, such as usb, ddp:HOST, /dev/spidev0.0 or /dev/ledchain0"});

    if (const auto address = DdpAddress::from_name(device))
        return std::make_unique<DdpStrip>(*address, type, count, warn);
    const std::string name = lower_case(device);
    const auto at = name.find('@');
    if (const auto kind = name.substr(0, at); kind == "usb" || kind == "rpbp") {
        const auto serial = at == std::string::npos ? "" : device.substr(at + 1);
        return std::make_unique<BridgeStrip>(open_bridge(host, serial), host.clock, type, count);
    }
    if (const auto gpio =
            name.starts_with("gpio") ? parse_unsigned(name.substr(4)) : std::nullopt) {
        if (*gpio != mosi_gpio)
            throw UsageError(fmt::format(
                "{} cannot drive LEDs: only SPI keeps their timing from user space. Move the data "
                "line to gpio10, or name a /dev/spidevB.C, a /dev/ledchainN or usb",
                device));
        return std::make_unique<SpiStrip>(open_spidev("/dev/spidev0.0"), type, count);
    }
    if (device.starts_with("/dev/spidev"))
        return std::make_unique<SpiStrip>(open_spidev(device), type, count);
    return std::make_unique<LedchainStrip>(device, host.clock, type, count);
}

} // namespace lp55::pixels
