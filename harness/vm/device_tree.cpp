// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/device_tree.hpp"

#include "base/error.hpp"

#include <fmt/core.h>
#include <libfdt.h>

#include <algorithm>
#include <functional>
#include <vector>

namespace lp55::harness {
namespace {

class TreeWriter {
public:
    TreeWriter() {
        check(fdt_create(blob_.data(), static_cast<int>(blob_.size())));
        check(fdt_finish_reservemap(blob_.data()));
    }

    void node(const std::string& name, const std::function<void()>& contents) {
        check(fdt_begin_node(blob_.data(), name.c_str()));
        contents();
        check(fdt_end_node(blob_.data()));
    }

    void text(const char* name, const std::string& value) {
        raw(name, value.c_str(), value.size() + 1);
    }
    void byte(const char* name, std::uint8_t value) { raw(name, &value, 1); }

    void cells(const char* name, std::vector<std::uint32_t> values) {
        for (auto& value : values)
            value = cpu_to_fdt32(value);
        raw(name, values.data(), values.size() * sizeof(values[0]));
    }

    void children_have(unsigned address_cells, unsigned size_cells) {
        cells("#address-cells", {address_cells});
        cells("#size-cells", {size_cells});
    }

    std::string finish() {
        check(fdt_finish(blob_.data()));
        return blob_.substr(0, fdt_totalsize(blob_.data()));
    }

private:
    static void check(int result) {
        if (result < 0)
            throw Error(fmt::format("cannot make the device tree: {}", fdt_strerror(result)));
    }

    void raw(const char* name, const void* value, std::size_t size) {
        check(fdt_property(blob_.data(), name, value, static_cast<int>(size)));
    }

    std::string blob_ = std::string(65536, '\0');
};

void write_led(TreeWriter& tree, const BoardLed& led) {
    tree.node(fmt::format("led@{}", led.output.index()), [&] {
        tree.cells("reg", {led.output.index()});
        tree.cells("color", {static_cast<std::uint32_t>(led.colour)});
        if (!led.name.empty())
            tree.text("chan-name", led.name);
        tree.byte("led-cur", led.current.tenths_ma);
        tree.byte("max-cur", led.max_current.tenths_ma);
    });
}

void write_multicolour_led(TreeWriter& tree, const Board& board, const Lamp& lamp) {
    constexpr std::uint32_t rgb = 9;
    const auto outputs = lamp.outputs.leds();
    tree.node(fmt::format("multi-led@{}", outputs.front().index()), [&] {
        tree.cells("reg", {outputs.front().index()});
        tree.cells("color", {rgb});
        tree.children_have(1, 0);
        for (const Led output : outputs) {
            BoardLed part = *board.find(output);
            part.name = lamp.name;
            write_led(tree, part);
        }
    });
}

void write_chip(TreeWriter& tree, const GuestChip& chip) {
    const auto address = static_cast<std::uint32_t>(chip.address);
    const auto name = chip.model->machine().chip().name;
    const bool national = name == "lp5521" || name == "lp5523";
    tree.node(fmt::format("{}@{:x}", name, address), [&] {
        tree.text("compatible", fmt::format("{},{}", national ? "national" : "ti", name));
        tree.cells("reg", {address});
        tree.children_have(1, 0);
        LedMask grouped;
        for (const auto& lamp : chip.multicolour ? chip.board.rgb_lamps : std::vector<Lamp>()) {
            write_multicolour_led(tree, chip.board, lamp);
            grouped |= lamp.outputs;
        }
        for (const auto& led : chip.board.leds)
            if (!grouped.contains(led.output))
                write_led(tree, led);
    });
}

} // namespace

std::string make_device_tree(std::span<const GuestChip> chips) {
    TreeWriter tree;
    const auto write_chips = [&](bool on_byte_only_bus) {
        for (const auto& chip : chips)
            if (chip.on_byte_only_bus == on_byte_only_bus)
                write_chip(tree, chip);
    };
    const auto write_adapter = [&] {
        tree.text("compatible", "virtio,device22");
        tree.children_have(1, 0);
        write_chips(false);
        if (std::ranges::none_of(chips, &GuestChip::on_byte_only_bus))
            return;
        tree.node("adapter@70", [&] {
            tree.text("compatible", "lp55kit,byte-only-i2c");
            tree.cells("reg", {0x70});
            tree.children_have(1, 0);
            write_chips(true);
        });
    };
    tree.node("", [&] {
        tree.children_have(2, 2);
        tree.node("pci", [&] {
            tree.text("device_type", "pci");
            tree.cells("bus-range", {0, 0});
            tree.children_have(3, 2);
            tree.node(fmt::format("virtio@{},0", adapter_slot), [&] {
                tree.cells("reg", {adapter_slot << 11, 0, 0, 0, 0});
                tree.node("i2c", write_adapter);
            });
        });
    });
    return tree.finish();
}

} // namespace lp55::harness
