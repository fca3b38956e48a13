// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>
#include <vector>

namespace lp55::harness {

/// The sockets that QEMU is given.
inline constexpr int qemu_console_fd = 3;
inline constexpr int qemu_channel_fd = 4;
inline constexpr int qemu_i2c_fd = 5;
inline constexpr int qemu_usb_fd = 6;
/// What boot_image() returns.
inline constexpr int qemu_kernel_fd = 7;

struct QemuFiles {
    std::string init;
    std::string work_directory;
};

/// Needs neither KVM nor root, and gives the guest no network.
std::vector<std::string> qemu_command(const QemuFiles& files, bool with_usb = false);

} // namespace lp55::harness
