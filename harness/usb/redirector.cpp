// SPDX-License-Identifier: GPL-2.0-only
#include "harness/usb/redirector.hpp"

#include "harness/usb/descriptors.hpp"

#include <usbredirparser.h>

#include <algorithm>
#include <cerrno>
#include <linux/usb/ch9.h>
#include <sys/socket.h>

namespace lp55::harness {
namespace {

UsbRedirector& self(void* pointer) {
    return *static_cast<UsbRedirector*>(pointer);
}

/// usbredir's tables have the 16 OUT endpoints, and then the 16 IN.
unsigned slot_of(unsigned endpoint) {
    return (endpoint & usb::direction_in) >> 3 | (endpoint & USB_ENDPOINT_NUMBER_MASK);
}

/// The parser takes 0 for "not now", and -1 for the end.
int for_parser(ssize_t count) {
    if (count > 0)
        return static_cast<int>(count);
    return count < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : -1;
}

} // namespace

UsbRedirector::UsbRedirector(UniqueFd socket, fakes::FakeBridge& bridge)
    : socket_(std::move(socket)), bridge_(&bridge),
      parser_(usbredirparser_create(), usbredirparser_destroy) {
    parser_->priv = this;
    use_socket();
    handle_settings();
    handle_transfers();

    // QEMU wants the last three before it lets a device onto an xHCI port.
    std::array<std::uint32_t, USB_REDIR_CAPS_SIZE> abilities{};
    for (const int ability :
         {usb_redir_cap_connect_device_version, usb_redir_cap_ep_info_max_packet_size,
          usb_redir_cap_64bits_ids, usb_redir_cap_32bits_bulk_length})
        usbredirparser_caps_set_cap(abilities.data(), ability);
    usbredirparser_init(parser_.get(), "lp55vm", abilities.data(), abilities.size(),
                        usbredirparser_fl_usb_host);
}

void UsbRedirector::use_socket() {
    parser_->log_func = [](void*, int, const char*) {};
    parser_->read_func = [](void* us, std::uint8_t* data, int size) {
        return for_parser(recv(self(us).fd(), data, static_cast<std::size_t>(size), MSG_DONTWAIT));
    };
    parser_->write_func = [](void* us, std::uint8_t* data, int size) {
        return for_parser(
            send(self(us).fd(), data, static_cast<std::size_t>(size), MSG_DONTWAIT | MSG_NOSIGNAL));
    };
}

void UsbRedirector::handle_settings() {
    parser_->hello_func = [](void*, usb_redir_hello_header*) {};
    parser_->reset_func = [](void*) {};
    parser_->get_configuration_func = [](void* us, std::uint64_t id) {
        usb_redir_configuration_status_header status{usb_redir_success, self(us).configuration_};
        usbredirparser_send_configuration_status(self(us).parser_.get(), id, &status);
    };
    parser_->set_configuration_func = [](void* us, std::uint64_t id,
                                         usb_redir_set_configuration_header* header) {
        self(us).configuration_ = header->configuration;
        self(us).parser_->get_configuration_func(us, id);
    };
    parser_->get_alt_setting_func = [](void* us, std::uint64_t id,
                                       usb_redir_get_alt_setting_header* header) {
        usb_redir_alt_setting_status_header status{usb_redir_success, header->interface, 0};
        usbredirparser_send_alt_setting_status(self(us).parser_.get(), id, &status);
    };
    parser_->set_alt_setting_func = [](void* us, std::uint64_t id,
                                       usb_redir_set_alt_setting_header* header) {
        usb_redir_get_alt_setting_header only_setting{header->interface};
        self(us).parser_->get_alt_setting_func(us, id, &only_setting);
    };
    // The serial ports never have anything to tell.
    parser_->start_interrupt_receiving_func = [](void*, std::uint64_t,
                                                 usb_redir_start_interrupt_receiving_header*) {};
    parser_->stop_interrupt_receiving_func = [](void*, std::uint64_t,
                                                usb_redir_stop_interrupt_receiving_header*) {};
}

void UsbRedirector::handle_transfers() {
    parser_->control_packet_func = [](void* us, std::uint64_t id,
                                      usb_redir_control_packet_header* header, std::uint8_t* data,
                                      int) {
        self(us).control(id, *header);
        usbredirparser_free_packet_data(self(us).parser_.get(), data);
    };
    parser_->bulk_packet_func = [](void* us, std::uint64_t id, usb_redir_bulk_packet_header* header,
                                   std::uint8_t* data, int size) {
        self(us).bulk(id, *header, {data, static_cast<std::size_t>(size)});
        usbredirparser_free_packet_data(self(us).parser_.get(), data);
    };
    parser_->cancel_data_packet_func = [](void* us, std::uint64_t id) { self(us).cancel(id); };
}

void UsbRedirector::serve() {
    if (!socket_)
        return;
    if (usbredirparser_do_read(parser_.get()) == usbredirparser_read_io_error) {
        socket_ = {};
        return;
    }
    run_bridge();
    usbredirparser_do_write(parser_.get());
}

/// The bridge runs here and not in the parser's callbacks, since no exception may pass through C.
void UsbRedirector::run_bridge() {
    if (!pipe_ && bridge_->is_plugged_in() && usbredirparser_have_peer_caps(parser_.get()) != 0) {
        pipe_ = bridge_->connect();
        announce_device();
    }
    if (!pipe_)
        return;
    try {
        pass_to_bridge();
        fill_reads();
    } catch (const Error& error) {
        if (error.code() != ENODEV)
            throw;
        pipe_.reset();
        writes_.clear();
        reads_.clear();
        unread_.clear();
        usbredirparser_send_device_disconnect(parser_.get());
    }
}

void UsbRedirector::announce_device() {
    usb_redir_interface_info_header interfaces{};
    usb_redir_ep_info_header endpoints{};
    std::ranges::fill(endpoints.type, usb_redir_type_invalid);
    for (const unsigned slot : {slot_of(0), slot_of(usb::direction_in)}) {
        endpoints.type[slot] = usb_redir_type_control;
        endpoints.max_packet_size[slot] = usb::packet_size;
    }
    for (const auto& interface : usb::interfaces()) {
        const auto number = static_cast<std::uint8_t>(interfaces.interface_count++);
        interfaces.interface[number] = number;
        interfaces.interface_class[number] = interface.class_code;
        interfaces.interface_subclass[number] = interface.subclass;
        for (const auto& endpoint : interface.endpoints) {
            const unsigned slot = slot_of(endpoint.address);
            endpoints.type[slot] = static_cast<std::uint8_t>(endpoint.type);
            endpoints.interval[slot] = endpoint.interval;
            endpoints.interface[slot] = number;
            endpoints.max_packet_size[slot] = endpoint.size;
        }
    }
    usb_redir_device_connect_header device{
        usb_redir_speed_full, usb::device_class, usb::device_subclass, usb::device_protocol,
        usb::vendor_id,       usb::product_id,   usb::device_version};
    usbredirparser_send_interface_info(parser_.get(), &interfaces);
    usbredirparser_send_ep_info(parser_.get(), &endpoints);
    usbredirparser_send_device_connect(parser_.get(), &device);
}

void UsbRedirector::control(std::uint64_t id, usb_redir_control_packet_header& header) {
    std::optional<Bytes> answer;
    if ((header.requesttype & USB_TYPE_MASK) == USB_TYPE_STANDARD) {
        if (header.request == USB_REQ_GET_DESCRIPTOR)
            answer = usb::descriptor(header.value);
        else if (header.request == USB_REQ_GET_STATUS)
            answer = Bytes(2);
        else if (header.request == USB_REQ_CLEAR_FEATURE)
            answer = Bytes();
    }
    header.status = answer ? usb_redir_success : usb_redir_stall;
    Bytes bytes = answer.value_or(Bytes());
    if (bytes.size() < header.length)
        header.length = static_cast<std::uint16_t>(bytes.size());
    usbredirparser_send_control_packet(parser_.get(), id, &header, bytes.data(), header.length);
}

void UsbRedirector::bulk(std::uint64_t id, const usb_redir_bulk_packet_header& header,
                         ByteView data) {
    if (!pipe_)
        return;
    if (header.endpoint == usb::rpbp_in) {
        reads_.push_back({id, std::size_t{header.length_high} << 16 | header.length, {}});
    } else if (header.endpoint == usb::rpbp_out) {
        writes_.emplace_back(data.begin(), data.end());
        complete(id, usb::rpbp_out, usb_redir_success, data.size());
    } else {
        complete(id, header.endpoint, usb_redir_stall, 0);
    }
}

void UsbRedirector::cancel(std::uint64_t id) {
    if (std::erase_if(reads_, [&](const Read& read) { return read.id == id; }) > 0)
        complete(id, usb::rpbp_in, usb_redir_cancelled, 0);
}

void UsbRedirector::pass_to_bridge() {
    // Even with nothing to write, this finds out whether the plug has been pulled.
    pipe_->exclusively([&] {
        for (; !writes_.empty(); writes_.pop_front())
            pipe_->write(writes_.front());
    });
}

/// As on the wire, a read ends only when it is full or gets a short packet.
void UsbRedirector::fill_reads() {
    while (!reads_.empty()) {
        if (unread_.empty())
            unread_ = pipe_->read(Duration::zero());
        if (unread_.empty())
            return;
        Read& read = reads_.front();
        const auto size = std::min(
            {unread_.size(), read.size - read.bytes.size(), std::size_t{usb::packet_size}});
        const auto end = unread_.begin() + static_cast<std::ptrdiff_t>(size);
        read.bytes.insert(read.bytes.end(), unread_.begin(), end);
        unread_.erase(unread_.begin(), end);
        if (size < usb::packet_size || read.bytes.size() == read.size) {
            complete(read.id, usb::rpbp_in, usb_redir_success, read.bytes.size(),
                     read.bytes.data());
            reads_.pop_front();
        }
    }
}

void UsbRedirector::complete(std::uint64_t id, std::uint8_t endpoint, std::uint8_t status,
                             std::size_t size, std::uint8_t* data) {
    usb_redir_bulk_packet_header header{endpoint, status, static_cast<std::uint16_t>(size), 0,
                                        static_cast<std::uint16_t>(size >> 16)};
    usbredirparser_send_bulk_packet(parser_.get(), id, &header, data,
                                    data != nullptr ? static_cast<int>(size) : 0);
}

} // namespace lp55::harness
