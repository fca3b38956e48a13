// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs.hpp"
#include "fakes/bus/timeline.hpp"
#include "fakes/usb/fake_bridge.hpp"
#include "harness/guest/channel.hpp"
#include "harness/vm/device_tree.hpp"
#include "harness/vm/guest_kernel.hpp"

#include <map>
#include <memory>

namespace lp55::harness {

/// The guest went wrong. This is no Error, so that code under test cannot take it for an errno.
class VmFailure : public std::runtime_error {
public:
    enum class Kind { kernel_warning, kernel_panic, timeout, interrupted, emulator };

    VmFailure(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
    Kind kind() const { return kind_; }

private:
    Kind kind_;
};

struct VmOptions {
    std::vector<GuestChip> chips;
    /// Where the tools are. It goes in front of the guest's PATH.
    std::string tools_directory;
    /// The guest's working directory, and the only one where its writes reach the host.
    std::string work_directory;
    /// Where console.log and bus.log go. If empty, a temporary one is kept only after a failure.
    std::string log_directory;
    /// The time limit for booting, and for each request.
    Duration timeout = std::chrono::minutes(5);
    /// Ends a request when it becomes readable.
    int interrupt_fd = -1;
    /// Plugs in a USB bridge, whose I2C bus has the same chips as the guest's own.
    bool usb_bridge = false;
};

struct Streams {
    int input_fd = -1;
    std::function<void(std::string_view)> output;
    std::function<void(std::string_view)> errors;
};

/// A real kernel in QEMU, with fake chips on its I2C bus. As a Sysfs, it is the guest's.
///
/// There are no threads. The bus is served only during a request, so between requests the chips
/// are the caller's to look at. Any request can throw VmFailure.
class Vm final : public Sysfs {
public:
    /// Boots, with no LED driver loaded.
    Vm(GuestKernel kernel, VmOptions options);
    ~Vm() override;

    fakes::FakeBus& bus() { return bus_; }
    fakes::Timeline& timeline() { return timeline_; }
    /// The guest sees it only with VmOptions::usb_bridge.
    fakes::FakeBridge& bridge() { return bridge_; }
    /// Each returns when the guest's kernel has noticed.
    void unplug_bridge();
    void plug_in_bridge();

    /// Returns true once a request has thrown VmFailure.
    bool has_failed() const;
    /// For a test that provokes a failure: the logs need not outlive this object.
    void forget_failure();
    void set_timeout(Duration timeout) { options_.timeout = timeout; }

    /// Loads the modules for the chips, in place of any others.
    void load_driver(fakes::DriverKind kind);
    void unload_driver();
    /// What the kernel said if no driver has taken `device`, which is a name such as "0-0032".
    std::optional<std::string> probe_failure(const std::string& device);

    int run(const std::vector<std::string>& command, const Streams& streams);

    std::string read(const std::string& path) override;
    void write(const std::string& path, std::string_view value) override;
    std::vector<std::string> list(const std::string& path) override;
    bool exists(const std::string& path) override;

private:
    class Emulator;

    Packet request(const Packet& packet, const Streams& streams = {});
    Packet await_reply(const Streams& streams);
    void await_bridge(bool present);

    GuestKernel kernel_;
    VmOptions options_;
    fakes::FakeBus bus_;
    fakes::Timeline timeline_{bus_};
    SystemClock host_;
    fakes::FakeBridge bridge_{bus_, host_};
    std::unique_ptr<Emulator> emulator_;
    std::map<fakes::DriverKind, std::string> module_directories_;
    std::vector<std::string> modules_; ///< Those that are loaded, in order.
};

} // namespace lp55::harness
