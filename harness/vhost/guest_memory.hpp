// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace lp55::harness {

/// One region of guest memory, as in vhost-user's SET_MEM_TABLE.
struct MemoryRegion {
    std::uint64_t guest_address;
    std::uint64_t size;
    std::uint64_t qemu_address;
    std::uint64_t file_offset;
};

/// The guest's RAM, mapped into this process. An access outside it throws Error.
class GuestMemory {
public:
    void clear() { mappings_.clear(); }
    void add(const MemoryRegion& region, const UniqueFd& file);

    std::span<std::uint8_t> at_guest_address(std::uint64_t address, std::uint64_t size) const;
    std::span<std::uint8_t> at_qemu_address(std::uint64_t address, std::uint64_t size) const;

private:
    struct Mapping {
        MemoryRegion region;
        std::shared_ptr<std::uint8_t> file;
    };

    std::span<std::uint8_t> find(std::uint64_t MemoryRegion::*base, std::uint64_t address,
                                 std::uint64_t size) const;

    std::vector<Mapping> mappings_;
};

} // namespace lp55::harness
