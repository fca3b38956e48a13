// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/boards/flat_tree.hpp"

#include "base/error.hpp"

#include <fmt/format.h>
#include <libfdt.h>

namespace lp55::fakes {
namespace {

void check_fdt(int result) {
    if (result < 0)
        throw Error(fmt::format("cannot create the device tree: {}", fdt_strerror(result)));
}

std::size_t max_bytes(const DtNode& node) {
    constexpr std::size_t tags_and_padding = 16;
    std::size_t bytes = node.name.size() + tags_and_padding;
    for (const auto& [name, value] : node.properties)
        bytes += name.size() + value.size() + tags_and_padding;
    for (const auto& child : node.children)
        bytes += max_bytes(child);
    return bytes;
}

void write_node(void* blob, const DtNode& node) {
    check_fdt(fdt_begin_node(blob, node.name.c_str()));
    for (const auto& [name, value] : node.properties)
        check_fdt(fdt_property(blob, name.c_str(), value.data(), static_cast<int>(value.size())));
    for (const auto& child : node.children)
        write_node(blob, child);
    check_fdt(fdt_end_node(blob));
}

} // namespace

std::string dt_cells(std::initializer_list<std::uint32_t> values) {
    std::string bytes;
    for (const std::uint32_t value : values)
        for (const unsigned shift : {24U, 16U, 8U, 0U})
            bytes += static_cast<char>(value >> shift);
    return bytes;
}

std::string dt_byte(unsigned value) {
    return {static_cast<char>(value)};
}

std::string dt_text(std::string_view text) {
    return std::string(text) + '\0';
}

DtNode with_cells(DtNode node, std::uint32_t address_cells, std::uint32_t size_cells) {
    node.properties["#address-cells"] = dt_cells({address_cells});
    node.properties["#size-cells"] = dt_cells({size_cells});
    return node;
}

std::string flatten(const DtNode& root) {
    constexpr std::size_t header_bytes = 128;
    std::string blob(header_bytes + max_bytes(root), '\0');
    check_fdt(fdt_create(blob.data(), static_cast<int>(blob.size())));
    check_fdt(fdt_finish_reservemap(blob.data()));
    write_node(blob.data(), root);
    check_fdt(fdt_finish(blob.data()));
    blob.resize(fdt_totalsize(blob.data()));
    return blob;
}

} // namespace lp55::fakes
