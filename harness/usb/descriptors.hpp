// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/byte_pipe.hpp"

#include <optional>

/// How an RPBridge looks on USB: four serial ports, then RPBP, then CAN.
namespace lp55::harness::usb {

inline constexpr std::uint16_t vendor_id = 0x0545;
inline constexpr std::uint16_t product_id = 0x0101;
inline constexpr std::uint16_t device_version = 0x0100;
/// The class, subclass and protocol of a device that groups its interfaces.
inline constexpr std::uint8_t device_class = 0xef;
inline constexpr std::uint8_t device_subclass = 2;
inline constexpr std::uint8_t device_protocol = 1;

inline constexpr std::uint8_t packet_size = 64;
inline constexpr std::uint8_t direction_in = 0x80;
inline constexpr std::uint8_t rpbp_out = 0x09;
inline constexpr std::uint8_t rpbp_in = 0x89;

enum class TransferType : std::uint8_t { bulk = 2, interrupt = 3 };

struct Endpoint {
    std::uint8_t address;
    TransferType type = TransferType::bulk;
    std::uint8_t size = packet_size;
    std::uint8_t interval = 0;
};

struct Interface {
    std::uint8_t class_code;
    std::uint8_t subclass;
    std::uint8_t name; ///< The index of a string.
    std::vector<Endpoint> endpoints;
};

/// Returns the interfaces in the order of their numbers.
std::vector<Interface> interfaces();

/// The answer to GET_DESCRIPTOR with this wValue, if there is one.
std::optional<Bytes> descriptor(std::uint16_t type_and_index);

} // namespace lp55::harness::usb
