// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/vm.hpp"

#include "base/process.hpp"
#include "base/strings.hpp"
#include "harness/usb/redirector.hpp"
#include "harness/vhost/i2c_backend.hpp"
#include "harness/vm/boot_image.hpp"
#include "harness/vm/helpers.hpp"
#include "harness/vm/logs.hpp"
#include "harness/vm/qemu.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

namespace lp55::harness {
namespace {

using Kind = VmFailure::Kind;

/// Returns our end, and keeps the other for QEMU.
UniqueFd connect_to_qemu(UniqueFd& theirs) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw errno_error("cannot create a socket", EMFILE);
    theirs = UniqueFd(ends[1]);
    return UniqueFd(ends[0]);
}

std::string module_of(const Chip& chip) {
    return fmt::format("leds-{}", chip.name == lp55231.name ? lp5523.name : chip.name);
}

std::string environment(const char* name, const char* otherwise) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : otherwise;
}

} // namespace

/// The QEMU process and all that is connected to it.
class Vm::Emulator {
    std::array<UniqueFd, 4> qemu_ends_;

public:
    Emulator(const GuestKernel& kernel, const VmOptions& options, I2cBus& bus,
             fakes::FakeBridge& bridge)
        : logs(options.log_directory), console(connect_to_qemu(qemu_ends_[0])),
          channel(connect_to_qemu(qemu_ends_[1])), backend(connect_to_qemu(qemu_ends_[2]), bus),
          usb(connect_to_qemu(qemu_ends_[3]), bridge), qemu(start(kernel, options)) {
        qemu_ends_ = {};
    }

    void drain_console() {
        while (wait_readable({console.get()}, 0)[0]) {
            const auto text = read_some(console.get());
            logs.add_console(text);
            if (text.empty())
                console = {};
        }
    }

    [[noreturn]] void fail(Kind kind, const std::string& what) {
        failed = true;
        if (kind == Kind::interrupted)
            throw VmFailure(kind, what);
        logs.keep(true);
        throw VmFailure(
            kind, fmt::format("{}; see console.log and bus.log in {}", what, logs.directory()));
    }

    [[noreturn]] void fail_because_gone() {
        const int status = qemu.wait();
        drain_console();
        if (logs.panic())
            fail(Kind::kernel_panic, "the guest's kernel panicked: " + *logs.panic());
        fail(Kind::emulator, fmt::format("QEMU exited with status {}", status));
    }

    void check_for_warning() {
        drain_console();
        if (const auto warning = logs.take_warning())
            fail(Kind::kernel_warning, "the guest's kernel warned: " + *warning);
    }

    bool failed = false;
    Logs logs;
    UniqueFd console;
    Channel channel;
    I2cBackend backend;
    UsbRedirector usb;
    Process qemu;

private:
    Process start(const GuestKernel& kernel, const VmOptions& options) const {
        const QemuFiles files{helper_path("lp55vm-init"), options.work_directory};
        const auto device_tree = make_device_tree(options.chips);
        write_file(logs.directory() + "/guest.dtb", device_tree);
        const auto image = boot_image(kernel.image(), device_tree);
        const auto nothing = open_file("/dev/null", O_RDONLY);
        ProcessOptions process;
        process.own_group = true;
        process.descriptors = {{STDIN_FILENO, nothing.get()},
                               {qemu_kernel_fd, image.get()},
                               {qemu_console_fd, qemu_ends_[0].get()},
                               {qemu_channel_fd, qemu_ends_[1].get()},
                               {qemu_i2c_fd, qemu_ends_[2].get()}};
        if (options.usb_bridge)
            process.descriptors[qemu_usb_fd] = qemu_ends_[3].get();
        return Process(qemu_command(files, options.usb_bridge), process);
    }
};

Vm::Vm(GuestKernel kernel, VmOptions options)
    : kernel_(std::move(kernel)), options_(std::move(options)),
      emulator_(std::make_unique<Emulator>(kernel_, options_, bus_, bridge_)) {
    for (const auto& chip : options_.chips)
        bus_.attach(chip.address, *chip.model);
    bus_.log = [this](const std::string& line) { emulator_->logs.add_bus(line); };

    await_reply({});
    if (options_.work_directory != "/")
        request({"enter", options_.work_directory});
    request({"setenv", "PATH",
             fmt::format("{}:{}:/usr/sbin:/sbin", options_.tools_directory,
                         environment("PATH", "/usr/bin:/bin"))});
    request({"setenv", "LP55_SYSFS", "/sys"});
    request({"setenv", "TERM", environment("TERM", "dumb")});
    request({"setenv", "LP55_SHOW_CODES", environment("LP55_SHOW_CODES", "")});
    if (std::ranges::any_of(options_.chips, &GuestChip::on_byte_only_bus))
        request({"insmod", kernel_.modules(fakes::DriverKind::patched) + "/i2c-byte-only.ko"});
    if (options_.usb_bridge)
        await_bridge(true);
}

Vm::~Vm() = default;

bool Vm::has_failed() const {
    return emulator_->failed;
}

void Vm::forget_failure() {
    emulator_->logs.keep(false);
}

void Vm::unplug_bridge() {
    bridge_.unplug();
    await_bridge(false);
}

void Vm::plug_in_bridge() {
    if (!options_.usb_bridge)
        throw Error("this guest has no USB", ENODEV);
    if (!bridge_.is_plugged_in())
        await_bridge(false);
    bridge_.plug_in();
    await_bridge(true);
}

void Vm::await_bridge(bool present) {
    // The last interface is the last to come, and the device itself the last to go.
    const char* sign = present ? "/sys/bus/usb/devices/1-1:1.9" : "/sys/bus/usb/devices/1-1";
    const Duration deadline = host_.now() + options_.timeout;
    while (exists(sign) != present) {
        if (host_.now() > deadline)
            emulator_->fail(
                Kind::timeout,
                "the guest did not detect that the USB bridge was plugged in or unplugged");
        wait_readable({emulator_->usb.fd()}, 10);
    }
}

Packet Vm::request(const Packet& packet, const Streams& streams) {
    if (wait_readable({emulator_->qemu.fd()}, 0)[0])
        emulator_->fail_because_gone();
    emulator_->channel.send(packet);
    return await_reply(streams);
}

Packet Vm::await_reply(const Streams& streams) {
    Emulator& emulator = *emulator_;
    Duration deadline = host_.now() + options_.timeout;
    bool hungry = false;
    for (;;) {
        while (const auto packet = emulator.channel.next()) {
            const std::string& verb = packet->at(0);
            if (verb == "stdout") {
                streams.output(packet->at(1));
            } else if (verb == "stderr") {
                streams.errors(packet->at(1));
            } else if (verb == "hungry") {
                hungry = true;
            } else {
                timeline_.catch_up_with(host_);
                emulator.check_for_warning();
                if (verb == "error")
                    throw Error(packet->at(2),
                                static_cast<int>(parse_unsigned(packet->at(1)).value()));
                return {packet->begin() + 1, packet->end()};
            }
        }
        // A kernel that has warned may never answer. It gets time to finish its report.
        if (emulator.logs.has_warning())
            deadline = std::min(deadline, host_.now() + std::chrono::seconds(10));
        if (host_.now() > deadline) {
            // A guest that is still busy would answer the next request with this one's reply.
            emulator.qemu.signal(SIGKILL);
            emulator.qemu.wait();
            emulator.check_for_warning();
            emulator.fail(Kind::timeout,
                          "the guest timed out after " + format_duration(options_.timeout));
        }
        if (hungry && streams.input_fd < 0) {
            emulator.channel.send({"stdin", ""});
            hungry = false;
        }

        if (options_.usb_bridge) {
            timeline_.catch_up_with(host_);
            emulator.usb.serve();
        }

        constexpr int deadline_check_ms = 100;
        const auto ready = wait_readable(
            {emulator.backend.control_fd(), emulator.backend.queue_fd(), emulator.console.get(),
             emulator.channel.fd(), hungry ? streams.input_fd : -1, options_.interrupt_fd,
             options_.usb_bridge ? emulator.usb.fd() : -1},
            deadline_check_ms);
        if (ready[0]) {
            emulator.backend.serve_control();
        } else if (ready[1]) {
            timeline_.catch_up_with(host_);
            emulator.backend.serve_queue();
        }
        if (ready[2])
            emulator.drain_console();
        if (ready[3] && !emulator.channel.fill())
            emulator.fail_because_gone();
        if (ready[4]) {
            emulator.channel.send({"stdin", read_some(streams.input_fd)});
            hungry = false;
        }
        if (ready[5])
            emulator.fail(Kind::interrupted, "interrupted");
    }
}

void Vm::load_driver(fakes::DriverKind kind) {
    unload_driver();
    std::vector<std::string> wanted{"leds-lp55xx-common"};
    for (const auto& chip : options_.chips)
        if (auto name = module_of(chip.model->machine().chip());
            std::ranges::count(wanted, name) == 0)
            wanted.push_back(std::move(name));

    auto& directory = module_directories_[kind];
    if (directory.empty())
        directory = kernel_.modules(kind);
    request({"setenv", "LP55_MODULES", directory});
    for (auto name : wanted) {
        request({"insmod", fmt::format("{}/{}.ko", directory, name)});
        std::ranges::replace(name, '-', '_');
        modules_.push_back(name);
    }
}

void Vm::unload_driver() {
    for (; !modules_.empty(); modules_.pop_back())
        request({"rmmod", modules_.back()});
}

std::optional<std::string> Vm::probe_failure(const std::string& device) {
    if (exists(fmt::format("/sys/bus/i2c/devices/{}/driver", device)))
        return std::nullopt;
    const auto& messages = emulator_->logs.device_messages();
    const auto found = messages.find(device);
    return found != messages.end() ? found->second : "no driver is bound to it";
}

int Vm::run(const std::vector<std::string>& command, const Streams& streams) {
    Packet packet = command;
    packet.insert(packet.begin(), "run");
    return static_cast<int>(parse_unsigned(request(packet, streams).at(0)).value());
}

std::string Vm::read(const std::string& path) {
    return request({"read", path}).at(0);
}

void Vm::write(const std::string& path, std::string_view value) {
    request({"write", path, std::string(value)});
}

std::vector<std::string> Vm::list(const std::string& path) {
    return request({"list", path});
}

bool Vm::exists(const std::string& path) {
    return request({"exists", path}).at(0) == "yes";
}

} // namespace lp55::harness
