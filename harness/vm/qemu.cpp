// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/qemu.hpp"

#include "base/clock.hpp"
#include "harness/vm/device_tree.hpp"

#include <fmt/format.h>

#include <x86gprintrin.h>

namespace lp55::harness {
namespace {

using namespace std::chrono_literals;

struct Reading {
    Duration time;
    std::uint64_t cycles;
};

/// Reads both clocks several times, and keeps the reading that was least interrupted.
Reading read_both(Clock& clock) {
    Reading best{};
    Duration narrowest = Duration::max();
    for (int attempt = 0; attempt < 16; ++attempt) {
        const Duration before = clock.now();
        const std::uint64_t cycles = __rdtsc();
        if (const Duration width = clock.now() - before; width < narrowest) {
            narrowest = width;
            best = {before + width / 2, cycles};
        }
    }
    return best;
}

/// An emulated guest reads the host's cycle counter. On a busy host it would measure the rate
/// wrongly, sleep too little, and give up on the chip too early; so it is told.
std::uint64_t cycles_per_millisecond() {
    SystemClock clock;
    const Reading first = read_both(clock);
    clock.sleep(20ms);
    const Reading second = read_both(clock);
    return (second.cycles - first.cycles) * 1'000'000 /
           static_cast<std::uint64_t>((second.time - first.time).count());
}

/// In an option's value, a comma is written twice.
std::string escaped(const std::string& value) {
    std::string text;
    for (const char c : value)
        text.append(c == ',' ? 2 : 1, c);
    return text;
}

std::string kernel_arguments(const std::string& init) {
    return fmt::format(
        "console=ttyS0 loglevel=5 panic=-1 reboot=t no_timer_check tsc=reliable "
        "tsc_early_khz={} root=host rootfstype=9p ro "
        "rootflags=trans=virtio,version=9p2000.L,msize=262144,cache=loose init=\"{}\"",
        cycles_per_millisecond(), init);
}

std::string socket_on(const char* id, int fd) {
    return fmt::format("socket,id={},fd={}", id, fd);
}

} // namespace

std::vector<std::string> qemu_command(const QemuFiles& files, bool with_usb) {
    const std::string share = "local,security_model=none,multidevs=remap";
    // clang-format off
    std::vector<std::string> command{
        "qemu-system-x86_64", "-nodefaults", "-no-user-config", "-no-reboot",
        "-display", "none",
        "-accel", "tcg",
        "-smp", "2",
        // The back end maps the guest's memory.
        "-machine", "pc,memory-backend=ram",
        "-object", "memory-backend-memfd,id=ram,size=512M,share=on",
        "-kernel", fmt::format("/proc/self/fd/{}", qemu_kernel_fd),
        "-append", kernel_arguments(files.init),
        "-chardev", socket_on("i2c", qemu_i2c_fd),
        "-device", fmt::format("vhost-user-i2c-pci,chardev=i2c,addr={},event_idx=off", adapter_slot),
        "-chardev", socket_on("console", qemu_console_fd),
        "-serial", "chardev:console",
        "-chardev", socket_on("channel", qemu_channel_fd),
        "-device", "virtio-serial-pci,max_ports=2",
        "-device", "virtserialport,chardev=channel",
        "-virtfs", share + ",id=root,mount_tag=host,readonly=on,path=/",
        "-virtfs", share + ",id=work,mount_tag=work,path=" + escaped(files.work_directory),
    };
    if (with_usb)
        command.insert(command.end(), {
            "-device", "qemu-xhci,id=xhci",
            "-chardev", socket_on("usb", qemu_usb_fd),
            "-device", "usb-redir,chardev=usb,bus=xhci.0,port=1",
        });
    // clang-format on
    return command;
}

} // namespace lp55::harness
