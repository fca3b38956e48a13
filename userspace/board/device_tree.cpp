// SPDX-License-Identifier: GPL-2.0-only
#include "board/device_tree.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>
#include <libfdt.h>

#include <cerrno>
#include <cstring>

namespace lp55 {
namespace {

/// The kernel has the same limit.
constexpr std::size_t max_tree_depth = 64;
/// Properties can share one long name, so a small blob could otherwise fill memory.
constexpr std::size_t max_property_name = 256;

const std::string* find_property(const DtNode& node, const std::string& name) {
    const auto found = node.properties.find(name);
    return found == node.properties.end() ? nullptr : &found->second;
}

Error damaged_blob(const std::string& file, std::string_view cause) {
    return Error(
        {Diag::invalid_device_tree, fmt::format("{} is a corrupt device tree: {}", file, cause)},
        EINVAL);
}

DtNode read_blob_node(const void* blob, int offset, const std::string& file) {
    const char* node_name = fdt_get_name(blob, offset, nullptr);
    DtNode node{node_name != nullptr ? node_name : ""};
    int property = 0;
    fdt_for_each_property_offset(property, blob, offset) {
        const char* name = nullptr;
        int length = 0;
        const void* value = fdt_getprop_by_offset(blob, property, &name, &length);
        if (value == nullptr || length < 0 || strnlen(name, max_property_name) == max_property_name)
            throw damaged_blob(file, "a property cannot be read");
        node.properties.try_emplace(name, static_cast<const char*>(value),
                                    static_cast<std::size_t>(length));
    }
    return node;
}

} // namespace

std::optional<std::uint32_t> DtNode::cell(const std::string& property) const {
    const std::string* value = find_property(*this, property);
    if (value == nullptr || value->size() < sizeof(fdt32_t))
        return std::nullopt;
    fdt32_t raw = 0;
    std::memcpy(&raw, value->data(), sizeof raw);
    return fdt32_to_cpu(raw);
}

std::optional<std::uint8_t> DtNode::byte(const std::string& property) const {
    const std::string* value = find_property(*this, property);
    if (value == nullptr || value->empty())
        return std::nullopt;
    return static_cast<std::uint8_t>(value->front());
}

std::optional<std::string> DtNode::text(const std::string& property) const {
    const std::string* value = find_property(*this, property);
    if (value == nullptr || value->find('\0') == std::string::npos)
        return std::nullopt;
    return value->substr(0, value->find('\0'));
}

bool DtNode::is_available() const {
    const auto status = text("status").value_or("okay");
    return status == "okay" || status == "ok";
}

bool is_device_tree_blob(std::string_view bytes) {
    return bytes.starts_with("\xd0\x0d\xfe\xed");
}

DtNode unflatten(const std::string& blob, const std::string& file) {
    if (blob.size() < sizeof(fdt_header) || blob.size() < fdt_totalsize(blob.data()))
        throw damaged_blob(file, "it is truncated");
    // libfdt 1.6 can crash on the formats from before 2005.
    if (fdt_version(blob.data()) < 16)
        throw damaged_blob(file, fdt_strerror(-FDT_ERR_BADVERSION));
    if (const int fault = fdt_check_full(blob.data(), blob.size()); fault < 0)
        throw damaged_blob(file, fdt_strerror(fault));

    DtNode root = read_blob_node(blob.data(), 0, file);
    std::vector<DtNode*> ancestors{&root};
    int depth = 0;
    for (int offset = fdt_next_node(blob.data(), 0, &depth); offset >= 0 && depth > 0;
         offset = fdt_next_node(blob.data(), offset, &depth)) {
        ancestors.resize(static_cast<std::size_t>(depth));
        if (ancestors.size() > max_tree_depth)
            throw damaged_blob(
                file, fmt::format("its nodes are nested more than {} deep", max_tree_depth));
        ancestors.push_back(
            &ancestors.back()->children.emplace_back(read_blob_node(blob.data(), offset, file)));
    }
    return root;
}

} // namespace lp55
