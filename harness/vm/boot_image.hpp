// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <string>
#include <string_view>

namespace lp55::harness {

/// Copies an x86 bzImage into memory, and appends a device tree as the boot protocol's setup_data.
/// QEMU's -dtb is not used: 7.2 puts the tree under the decompressor's stack, which damages a large
/// one, and with 10.0 the kernel finds no tree at the address that it is given.
UniqueFd boot_image(const std::string& bz_image_path, std::string_view device_tree);

} // namespace lp55::harness
