// SPDX-License-Identifier: GPL-2.0-only
#include "harness/usb/descriptors.hpp"

#include "fakes/usb/firmware.hpp"

#include <linux/usb/cdc.h>
#include <linux/usb/ch9.h>

namespace lp55::harness::usb {
namespace {

enum Text : std::uint8_t { no_text, maker, product, serial, rpbp_name };

constexpr unsigned serial_ports = 4;

constexpr std::uint8_t low(std::size_t value) {
    return static_cast<std::uint8_t>(value);
}

constexpr std::uint8_t high(std::size_t value) {
    return low(value >> 8);
}

/// Every descriptor begins with its length and its type.
void add(Bytes& bytes, std::uint8_t type, const Bytes& body) {
    bytes.push_back(low(body.size() + 2));
    bytes.push_back(type);
    bytes.insert(bytes.end(), body.begin(), body.end());
}

void add_interface(Bytes& bytes, std::uint8_t number, const Interface& interface) {
    const bool is_serial_port = interface.class_code == USB_CLASS_COMM;
    const std::uint8_t data_interface = low(number + 1U);
    if (is_serial_port)
        add(bytes, USB_DT_INTERFACE_ASSOCIATION,
            {number, 2, interface.class_code, interface.subclass, 0, no_text});
    add(bytes, USB_DT_INTERFACE,
        {number, 0, low(interface.endpoints.size()), interface.class_code, interface.subclass, 0,
         interface.name});
    if (is_serial_port) {
        add(bytes, USB_DT_CS_INTERFACE, {USB_CDC_HEADER_TYPE, 0x20, 0x01});
        add(bytes, USB_DT_CS_INTERFACE, {USB_CDC_CALL_MANAGEMENT_TYPE, 0, data_interface});
        add(bytes, USB_DT_CS_INTERFACE, {USB_CDC_ACM_TYPE, USB_CDC_CAP_LINE});
        add(bytes, USB_DT_CS_INTERFACE, {USB_CDC_UNION_TYPE, number, data_interface});
    }
    for (const auto& endpoint : interface.endpoints)
        add(bytes, USB_DT_ENDPOINT,
            {endpoint.address, static_cast<std::uint8_t>(endpoint.type), endpoint.size, 0,
             endpoint.interval});
}

Bytes device_descriptor() {
    Bytes bytes;
    add(bytes, USB_DT_DEVICE,
        {0x00, 0x02, device_class, device_subclass, device_protocol, packet_size, low(vendor_id),
         high(vendor_id), low(product_id), high(product_id), low(device_version),
         high(device_version), maker, product, serial, 1});
    return bytes;
}

Bytes configuration_descriptor() {
    Bytes body;
    std::uint8_t count = 0;
    for (const auto& interface : interfaces())
        add_interface(body, count++, interface);

    constexpr std::uint8_t draws_100_ma = 50;
    const std::size_t total = USB_DT_CONFIG_SIZE + body.size();
    Bytes bytes;
    add(bytes, USB_DT_CONFIG,
        {low(total), high(total), count, 1, no_text, USB_CONFIG_ATT_ONE, draws_100_ma});
    bytes.insert(bytes.end(), body.begin(), body.end());
    return bytes;
}

std::optional<Bytes> string_descriptor(std::uint8_t index) {
    const std::vector<std::string> texts{
        "", "BAUER GROUP", "RPBridge", fakes::BridgeFirmware::serial(), "RPBridge RPBP transport"};
    if (index >= texts.size())
        return std::nullopt;
    constexpr std::uint16_t english = 0x0409;
    Bytes body;
    if (index == no_text)
        rpbp::put16(body, english);
    for (const char c : texts[index])
        rpbp::put16(body, static_cast<unsigned char>(c));
    Bytes bytes;
    add(bytes, USB_DT_STRING, body);
    return bytes;
}

} // namespace

std::vector<Interface> interfaces() {
    std::vector<Interface> all;
    for (unsigned port = 0; port < serial_ports; ++port) {
        const Endpoint notifications{low(direction_in + 2 * port + 1), TransferType::interrupt, 8,
                                     16};
        const unsigned data = 2 * port + 2;
        all.push_back({USB_CLASS_COMM, USB_CDC_SUBCLASS_ACM, no_text, {notifications}});
        all.push_back({USB_CLASS_CDC_DATA, 0, no_text, {{low(data)}, {low(direction_in + data)}}});
    }
    all.push_back({USB_CLASS_VENDOR_SPEC, 0, rpbp_name, {{rpbp_out}, {rpbp_in}}});
    all.push_back({USB_CLASS_VENDOR_SPEC, 0, no_text, {{0x0a}, {0x8a}}});
    return all;
}

std::optional<Bytes> descriptor(std::uint16_t type_and_index) {
    switch (high(type_and_index)) {
    case USB_DT_DEVICE:
        return device_descriptor();
    case USB_DT_CONFIG:
        return configuration_descriptor();
    case USB_DT_STRING:
        return string_descriptor(low(type_and_index));
    default:
        return std::nullopt;
    }
}

} // namespace lp55::harness::usb
