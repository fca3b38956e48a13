// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/usb_pipe.hpp"

#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "bus/hardware.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <libusb.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace lp55 {
namespace {

using namespace std::chrono_literals;

constexpr std::uint16_t vendor_id = 0x0545;
constexpr std::uint16_t product_id = 0x0101;
constexpr std::uint8_t out_endpoint = 0x09;
constexpr std::uint8_t in_endpoint = 0x89;
constexpr std::size_t packet_size = 64;

constexpr Duration write_timeout = 2s;
constexpr Duration turn_timeout = 60s;
/// How long the kernel may take to notice that a device which stopped answering has gone.
constexpr Duration unplug_delay = 500ms;

template <typename T, void (*Release)(T*)>
struct Releaser {
    void operator()(T* object) const { Release(object); }
};
template <typename T, void (*Release)(T*)>
using Owned = std::unique_ptr<T, Releaser<T, Release>>;

using Context = Owned<libusb_context, libusb_exit>;
using Device = Owned<libusb_device, libusb_unref_device>;
using Handle = Owned<libusb_device_handle, libusb_close>;
using Configuration = Owned<libusb_config_descriptor, libusb_free_config_descriptor>;

/// Returns null on a machine with no USB.
Context start_libusb() {
    // libusb starts a thread, which inherits this mask. Otherwise it would take the signals that
    // we defer, and end the program in the middle of a turn.
    const DeferredSignals deferred;
    libusb_context* context = nullptr;
    return Context(libusb_init(&context) == 0 ? context : nullptr);
}

/// Reads the serial number from the kernel's copy, which needs no permission. Failing that, the
/// port's name has to do.
std::string serial_of(libusb_device* device) {
    std::array<std::uint8_t, 7> ports{};
    const int depth = std::max(0, libusb_get_port_numbers(device, ports.data(), ports.size()));
    auto name = fmt::format("{}-{}", libusb_get_bus_number(device),
                            fmt::join(ports.begin(), ports.begin() + depth, "."));
    try {
        const auto line = read_file("/sys/bus/usb/devices/" + name + "/serial", 4096);
        return printable(trim(split(line, '\n').front()));
    } catch (const Error&) {
        return name;
    }
}

struct Candidate {
    Device device;
    std::string serial;
};

std::vector<Candidate> find_bridges(const Context& context) {
    libusb_device** devices = nullptr;
    if (!context || libusb_get_device_list(context.get(), &devices) < 0)
        return {};
    std::vector<Candidate> found;
    for (auto** device = devices; *device != nullptr; ++device) {
        libusb_device_descriptor descriptor{};
        if (libusb_get_device_descriptor(*device, &descriptor) == 0 &&
            descriptor.idVendor == vendor_id && descriptor.idProduct == product_id)
            found.push_back({Device(libusb_ref_device(*device)), serial_of(*device)});
    }
    libusb_free_device_list(devices, 1);
    return found;
}

std::vector<std::string> serials_of(const std::vector<Candidate>& bridges) {
    std::vector<std::string> serials;
    serials.reserve(bridges.size());
    for (const auto& bridge : bridges)
        serials.push_back(bridge.serial);
    std::ranges::sort(serials);
    return serials;
}

Candidate choose(std::vector<Candidate> bridges, const std::string& serial) {
    if (bridges.empty())
        throw Error({Diag::no_device,
                     fmt::format("no USB bridge is plugged in (an RPBridge, ID {:04x}:{:04x})",
                                 vendor_id, product_id)},
                    ENOENT);
    const auto all = join(serials_of(bridges), ", ");
    const auto wanted = lower_case(serial);
    std::erase_if(bridges, [&](const Candidate& bridge) {
        const auto own = lower_case(bridge.serial);
        return !wanted.empty() && own != wanted && own != "rpb-" + wanted;
    });
    if (bridges.empty())
        throw Error({Diag::no_device,
                     fmt::format("no USB bridge has the serial number '{}'", printable(serial)),
                     fmt::format("the connected bridges are: {}", all)},
                    ENOENT);
    if (bridges.size() > 1)
        throw Error({Diag::several_bridges,
                     fmt::format("several USB bridges are plugged in: {}", all),
                     "choose one with usb:SERIAL:ADDR"},
                    ENOTUNIQ);
    return std::move(bridges.front());
}

bool carries_rpbp(const libusb_interface_descriptor& interface) {
    const std::span endpoints(interface.endpoint, interface.bNumEndpoints);
    const auto has = [&](std::uint8_t address) {
        return std::ranges::count(endpoints, address,
                                  &libusb_endpoint_descriptor::bEndpointAddress) > 0;
    };
    return interface.bInterfaceClass == LIBUSB_CLASS_VENDOR_SPEC && has(out_endpoint) &&
           has(in_endpoint);
}

/// To libusb, 0 is for ever.
unsigned milliseconds(Duration timeout) {
    return static_cast<unsigned>(
        std::chrono::ceil<std::chrono::milliseconds>(std::max<Duration>(timeout, 1ms)).count());
}

class UsbPipe final : public BytePipe {
public:
    UsbPipe(Context context, Candidate bridge)
        : context_(std::move(context)), bridge_(std::move(bridge)), interface_(find_interface()) {
        libusb_device_handle* handle = nullptr;
        check(libusb_open(bridge_.device.get(), &handle), "open");
        handle_.reset(handle);
    }

    void write(ByteView bytes) override {
        exclusively([&] {
            Bytes copy(bytes.begin(), bytes.end());
            if (transfer(out_endpoint, copy, write_timeout) != copy.size())
                throw Error({Diag::bus_error, name() + " does not accept data",
                             "unplug it and plug it in again"},
                            ETIMEDOUT);
        });
    }

    Bytes read(Duration timeout) override {
        // A longer transfer would not end with an answer that just fills its last packet.
        Bytes packet(packet_size);
        exclusively([&] { packet.resize(transfer(in_endpoint, packet, timeout)); });
        return packet;
    }

    void exclusively(const std::function<void()>& work) override {
        if (claimed_)
            return work();
        claim();
        const DeferredSignals deferred;
        try {
            work();
        } catch (...) {
            release();
            throw;
        }
        release();
    }

private:
    std::string name() const { return "the USB bridge " + bridge_.serial; }

    void check(int result, std::string_view action) const {
        if (result == LIBUSB_ERROR_NO_DEVICE)
            throw Error({Diag::no_device, name() + " was unplugged"}, ENODEV);
        if (result == LIBUSB_ERROR_ACCESS)
            throw Error({Diag::permission_denied,
                         fmt::format("permission denied for {} (/dev/bus/usb/{:03}/{:03})", name(),
                                     libusb_get_bus_number(bridge_.device.get()),
                                     libusb_get_device_address(bridge_.device.get())),
                         "copy the udev rule 60-lp55kit.rules to /etc/udev/rules.d/ and plug the "
                         "bridge in again"},
                        EACCES);
        if (result < 0)
            throw Error({Diag::bus_error,
                         fmt::format("cannot {} {}: {}", action, name(), libusb_strerror(result))},
                        EIO);
    }

    /// Its number depends on how the firmware was built, and CAN has a vendor interface too.
    int find_interface() const {
        libusb_config_descriptor* active = nullptr;
        check(libusb_get_active_config_descriptor(bridge_.device.get(), &active), "examine");
        const Configuration configuration(active);
        for (const auto& interface : std::span(active->interface, active->bNumInterfaces))
            if (interface.num_altsetting > 0 && carries_rpbp(*interface.altsetting))
                return interface.altsetting->bInterfaceNumber;
        throw Error({Diag::unsupported, name() + " has no RPBP interface"}, EPROTONOSUPPORT);
    }

    /// The kernel lets one process at a time claim an interface, but has no way to wait for it.
    void claim() {
        const Duration deadline = clock_.now() + turn_timeout;
        int result = 0;
        while ((result = libusb_claim_interface(handle_.get(), interface_)) == LIBUSB_ERROR_BUSY) {
            if (libusb_kernel_driver_active(handle_.get(), interface_) == 1)
                throw Error(
                    {Diag::bus_error, fmt::format("{} is in use by a kernel driver", name()),
                     "use the driver's I2C adapter with i2c:BUS:ADDR, or unload the driver"},
                    EBUSY);
            if (clock_.now() > deadline)
                throw Error({Diag::bus_error,
                             fmt::format("{} is in use by another program; gave up after {}",
                                         name(), format_duration(turn_timeout))},
                            EBUSY);
            clock_.sleep(1ms);
        }
        check(result, "claim");
        claimed_ = true;
    }

    void release() {
        libusb_release_interface(handle_.get(), interface_);
        claimed_ = false;
    }

    /// Returns how many bytes went before time ran out.
    std::size_t transfer(std::uint8_t endpoint, Bytes& bytes, Duration timeout) {
        int done = 0;
        int result =
            libusb_bulk_transfer(handle_.get(), endpoint, bytes.data(),
                                 static_cast<int>(bytes.size()), &done, milliseconds(timeout));
        if (result == LIBUSB_ERROR_PIPE)
            libusb_clear_halt(handle_.get(), endpoint);
        if ((result == LIBUSB_ERROR_IO || result == LIBUSB_ERROR_PIPE) && turns_out_gone())
            result = LIBUSB_ERROR_NO_DEVICE;
        if (result != LIBUSB_ERROR_TIMEOUT)
            check(result, endpoint == in_endpoint ? "read from" : "write to");
        return static_cast<std::size_t>(done);
    }

    /// A transfer that is under way when the plug is pulled fails as any other might.
    bool turns_out_gone() {
        for (const Duration deadline = clock_.now() + unplug_delay; clock_.now() < deadline;
             clock_.sleep(10ms))
            if (libusb_kernel_driver_active(handle_.get(), interface_) == LIBUSB_ERROR_NO_DEVICE)
                return true;
        return false;
    }

    Context context_;
    Candidate bridge_;
    int interface_;
    Handle handle_;
    SystemClock clock_;
    bool claimed_ = false;
};

} // namespace

std::vector<std::string> list_usb_bridges() {
    if (!may_use_hardware())
        return {};
    const Context context = start_libusb();
    return serials_of(find_bridges(context));
}

std::unique_ptr<BytePipe> open_usb_bridge(const std::string& serial) {
    check_may_use_hardware();
    Context context = start_libusb();
    Candidate bridge = choose(find_bridges(context), serial);
    return std::make_unique<UsbPipe>(std::move(context), std::move(bridge));
}

} // namespace lp55
