// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/boards/board_chips.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "fakes/boards/flat_tree.hpp"
#include "fakes/chips/basic_chip.hpp"
#include "fakes/chips/relatives.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::fakes {
namespace {

std::unique_ptr<Lp5523> make_nine_outputs(const Chip& chip) {
    if (chip.family == Family::lp5569)
        return std::make_unique<Lp5569>();
    if (chip.name == lp8501.name)
        return std::make_unique<Lp8501>();
    return std::make_unique<Lp5523>(chip);
}

std::unique_ptr<FakeChip> make_model(const ChipNode& node) {
    if (node.chip->is_basic())
        return std::make_unique<BasicChip>(*node.chip);
    auto model = make_nine_outputs(*node.chip);
    constexpr std::uint8_t internal_clock_mode = 1;
    model->environment.external_clock = node.source.byte("clock-mode") != internal_clock_mode;
    return model;
}

} // namespace

std::string BoardChip::title() const {
    const auto label = node.source.text("label");
    return fmt::format("{} at {:#04x}{}", node.chip->title, node.address(),
                       label ? " (" + printable(*label) + ")" : "");
}

std::vector<BoardChip> make_chips(const BoardTree& tree) {
    std::vector<BoardChip> chips;
    for (const auto& node : tree.chips) {
        if (node.address() < 0x01 || node.address() > 0x7f)
            throw Error({Diag::invalid_device_tree,
                         fmt::format("{}: {} has no valid reg property", tree.name, node.path),
                         "set it to the chip's I2C address, from 0x01 to 0x7f"},
                        EINVAL);
        for (const auto& other : chips)
            if (other.node.address() == node.address())
                throw Error(
                    {Diag::unsupported,
                     fmt::format(
                         "{}: {} and {} are both at {:#04x}, and only one I2C bus is simulated",
                         tree.name, other.node.path, node.path, node.address()),
                     "disable one, or give it another reg"},
                    EBUSY);
        chips.push_back({node, make_model(node)});
    }
    return chips;
}

DtNode placed_at(DtNode node, const Chip& chip, I2cAddress address) {
    node.name = fmt::format("{}@{:x}", chip.name, static_cast<unsigned>(address));
    node.properties["reg"] = dt_cells({static_cast<std::uint32_t>(address)});
    if (!node.is_available())
        node.properties["status"] = dt_text("okay");
    return node;
}

} // namespace lp55::fakes
