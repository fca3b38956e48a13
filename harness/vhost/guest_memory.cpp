// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vhost/guest_memory.hpp"

#include "base/error.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <sys/mman.h>
#include <sys/stat.h>

namespace lp55::harness {

void GuestMemory::add(const MemoryRegion& region, const UniqueFd& file) {
    struct stat status {};
    const std::uint64_t length = region.file_offset + region.size;
    if (fstat(file.get(), &status) != 0 || length < region.size ||
        length > static_cast<std::uint64_t>(status.st_size))
        throw Error("vhost-user: a memory region is larger than its file", EPROTO);

    void* start = mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, file.get(), 0);
    if (start == MAP_FAILED)
        throw errno_error("vhost-user: cannot map the guest's memory", ENOMEM);
    const auto unmap = [length](std::uint8_t* mapped) { munmap(mapped, length); };
    mappings_.push_back({region, {static_cast<std::uint8_t*>(start), unmap}});
}

std::span<std::uint8_t> GuestMemory::find(std::uint64_t MemoryRegion::*base, std::uint64_t address,
                                          std::uint64_t size) const {
    for (const auto& [region, file] : mappings_) {
        const std::uint64_t offset = address - region.*base;
        if (offset <= region.size && size <= region.size - offset)
            return {file.get() + region.file_offset + offset, size};
    }
    throw Error(fmt::format("vhost-user: {:#x} is outside the guest's memory", address), EFAULT);
}

std::span<std::uint8_t> GuestMemory::at_guest_address(std::uint64_t address,
                                                      std::uint64_t size) const {
    return find(&MemoryRegion::guest_address, address, size);
}

std::span<std::uint8_t> GuestMemory::at_qemu_address(std::uint64_t address,
                                                     std::uint64_t size) const {
    return find(&MemoryRegion::qemu_address, address, size);
}

} // namespace lp55::harness
