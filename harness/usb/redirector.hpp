// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"
#include "fakes/usb/fake_bridge.hpp"

struct usbredirparser;
struct usb_redir_bulk_packet_header;
struct usb_redir_control_packet_header;

namespace lp55::harness {

/// Makes a FakeBridge a USB device in the guest, through QEMU's usb-redir. It has no thread of its
/// own: call serve() when its descriptor is readable, and now and then besides.
class UsbRedirector {
public:
    UsbRedirector(UniqueFd socket, fakes::FakeBridge& bridge);
    UsbRedirector(const UsbRedirector&) = delete;
    UsbRedirector& operator=(const UsbRedirector&) = delete;

    /// Negative once QEMU has gone.
    int fd() const { return socket_.get(); }

    /// Answers QEMU, passes on what the bridge has to say, and follows its plug. It does not wait.
    void serve();

private:
    struct Read {
        std::uint64_t id;
        std::size_t size;
        Bytes bytes;
    };

    void use_socket();
    void handle_settings();
    void handle_transfers();

    void run_bridge();
    void announce_device();
    void control(std::uint64_t id, usb_redir_control_packet_header& header);
    void bulk(std::uint64_t id, const usb_redir_bulk_packet_header& header, ByteView data);
    void cancel(std::uint64_t id);
    void pass_to_bridge();
    void fill_reads();
    void complete(std::uint64_t id, std::uint8_t endpoint, std::uint8_t status, std::size_t size,
                  std::uint8_t* data = nullptr);

    UniqueFd socket_;
    fakes::FakeBridge* bridge_;
    std::unique_ptr<usbredirparser, void (*)(usbredirparser*)> parser_;
    std::unique_ptr<BytePipe> pipe_; ///< Null while the guest has no device.
    std::deque<Bytes> writes_;
    std::deque<Read> reads_;
    Bytes unread_;
    std::uint8_t configuration_ = 0;
};

} // namespace lp55::harness
