// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

/// A node of a device tree, whether it came from a file or from sysfs.
struct DtNode {
    std::string name;
    std::map<std::string, std::string> properties = {}; ///< The values are raw bytes.
    std::vector<DtNode> children = {};

    // Like the kernel's of_property_read_*(), these read the beginning of a longer value.
    std::optional<std::uint32_t> cell(const std::string& property) const;
    std::optional<std::uint8_t> byte(const std::string& property) const;
    std::optional<std::string> text(const std::string& property) const;

    /// Returns false if its `status` disables it.
    bool is_available() const;
};

/// Whether `bytes` begin as a .dtb or .dtbo does.
bool is_device_tree_blob(std::string_view bytes);

/// Reads a .dtb or .dtbo. Throws Error, which names `file`, if the blob is damaged.
DtNode unflatten(const std::string& blob, const std::string& file);

} // namespace lp55
