// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/boot_image.hpp"

#include "base/error.hpp"

#include <asm/bootparam.h>
#include <cerrno>
#include <cstddef>
#include <cstring>
#include <sys/mman.h>

namespace lp55::harness {
namespace {

constexpr std::size_t mebibyte = std::size_t{1} << 20;

std::string with_device_tree(std::string bz_image, std::string_view device_tree) {
    constexpr std::size_t header_offset = offsetof(boot_params, hdr);
    setup_header header{};
    if (bz_image.size() >= header_offset + sizeof header)
        std::memcpy(&header, &bz_image[header_offset], sizeof header);
    if (header.header != 0x53726448) // "HdrS"
        throw Error("the guest's kernel is not a bzImage");

    // The decompressor has its stack right behind the image, so the tree keeps its distance.
    bz_image.resize((bz_image.size() + mebibyte) / 16 * 16);
    // What follows the boot sector and the setup sectors is loaded at 1 MiB.
    header.setup_data = mebibyte + bz_image.size() - (header.setup_sects + 1U) * 512U;
    std::memcpy(&bz_image[header_offset], &header, sizeof header);

    setup_data entry{};
    entry.type = SETUP_DTB;
    entry.len = static_cast<__u32>(device_tree.size());
    bz_image.append(reinterpret_cast<const char*>(&entry), sizeof entry);
    return bz_image.append(device_tree);
}

} // namespace

UniqueFd boot_image(const std::string& bz_image_path, std::string_view device_tree) {
    UniqueFd copy(memfd_create("bzImage", MFD_CLOEXEC));
    if (const int code = errno; !copy)
        throw errno_error("cannot copy " + bz_image_path, code);
    write_all(copy.get(), bz_image_path,
              with_device_tree(read_file(bz_image_path, 256 * mebibyte), device_tree));
    return copy;
}

} // namespace lp55::harness
