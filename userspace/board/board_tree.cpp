// SPDX-License-Identifier: GPL-2.0-only
#include "board/board_tree.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "board/dtc.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <sys/stat.h>
#include <utility>

namespace lp55 {
namespace {

struct BuiltInBoard {
    std::string_view name;
    std::string_view blob;
};

using namespace std::string_view_literals;

constexpr std::array built_in_boards{
#include "built_in_boards.inc"
};

struct ChipAddress {
    std::optional<unsigned> bus;
    std::optional<unsigned> address;
};

/// Every way to name a device ends in its address, in hex, and has the bus number before that.
ChipAddress parse_chip_address(std::string_view device) {
    while (device.ends_with('/'))
        device.remove_suffix(1);
    auto name = lower_case(device.substr(device.rfind('/') + 1));
    const bool is_usb = name.starts_with("usb:");
    std::ranges::replace(name, '-', ':');
    const auto fields = split(name, ':');
    const auto address = fields.back().substr(fields.back().starts_with("0x") ? 2 : 0);
    return {fields.size() > 1 && !is_usb ? parse_unsigned(fields[fields.size() - 2]) : std::nullopt,
            parse_unsigned(address, 16)};
}

/// The chips with nine outputs can stand for one another.
bool can_stand_for(const ChipNode& node, const Chip* kind) {
    return kind == nullptr || node.chip->output_count() == kind->output_count();
}

std::string list_chips(const std::vector<ChipNode>& chips) {
    std::vector<std::string> names;
    for (const auto& node : chips) {
        const auto label = node.source.text("label");
        names.push_back(fmt::format("an {} at {}{}", node.chip->title,
                                    node.bus ? fmt::format("{}-{:04x}", *node.bus, node.address())
                                             : fmt::format("{:#04x}", node.address()),
                                    label ? " (" + printable(*label) + ")" : ""));
    }
    return join(names, ", ");
}

std::vector<const ChipNode*> chips_named(const std::vector<ChipNode>& chips,
                                         std::string_view device) {
    std::vector<const ChipNode*> found;
    const auto collect = [&](auto matches) {
        for (const auto& node : chips)
            if (matches(node))
                found.push_back(&node);
        return !found.empty();
    };
    const ChipAddress wanted = parse_chip_address(device);
    const auto at_address = [&](const ChipNode& node) { return node.address() == wanted.address; };
    if (!collect([&](const ChipNode& node) { return node.source.text("label") == device; }) &&
        !collect([&](const ChipNode& node) { return at_address(node) && node.bus == wanted.bus; }))
        collect(at_address);
    return found;
}

BoardTree tree_of(std::string name, const std::string& blob, const std::string& file) {
    BoardTree tree{std::move(name), find_chip_nodes(unflatten(blob, file))};
    if (tree.chips.empty())
        throw Error({Diag::no_chip_in_tree,
                     fmt::format("{} has no node that is compatible with an LP5521, LP5523, "
                                 "LP55231, LP5562 or LP5569",
                                 file)},
                    ENODEV);
    for (const auto& chip : tree.chips)
        if (!chip.faults.empty())
            throw Error({Diag::invalid_device_tree,
                         fmt::format("{}: {}: {}", file, chip.path, chip.faults.front())},
                        EINVAL);
    return tree;
}

} // namespace

const ChipNode& BoardTree::chip(std::string_view device, const Chip* kind) const {
    auto found = chips_named(chips, device);
    if (found.empty() && (device.empty() || chips.size() == 1)) {
        const auto fitting = std::ranges::find_if(
            chips, [&](const ChipNode& node) { return can_stand_for(node, kind); });
        found = {fitting != chips.end() ? &*fitting : &chips.front()};
    }
    if (found.size() != 1)
        throw UsageError(
            {Diag::chip_not_on_board,
             fmt::format("the board '{}' has {} matching '{}'", name,
                         found.empty() ? "no chip" : "several chips", printable(device)),
             fmt::format("its chips are: {}", list_chips(chips))});
    if (!can_stand_for(*found.front(), kind))
        throw UsageError({Diag::chip_not_on_board,
                          fmt::format("the board '{}' has no {}{}", name, kind->title,
                                      device.empty() ? "" : " at " + printable(device)),
                          fmt::format("its chips are: {}", list_chips(chips))});
    return *found.front();
}

bool BoardTree::has_basic_chip() const {
    return std::ranges::any_of(chips, [](const ChipNode& node) { return node.chip->is_basic(); });
}

Board BoardTree::board(std::string_view device, const Chip* kind) const {
    // "plain" says nothing about the wiring, so it suits every chip.
    if (kind != nullptr && kind->is_basic() && !make_board(name, chips.front()).knows_wiring)
        return bare_board(*kind);
    return make_board(name, chip(device, kind));
}

BoardTree read_board_tree(const Source& source) {
    const std::string& file = source.name();
    auto name = printable(file.substr(file.rfind('/') + 1));
    if (is_device_tree_blob(source.bytes()))
        return tree_of(std::move(name), source.bytes(), file);
    if (source.text().find("/dts-v1/") == std::string_view::npos &&
        source.text().find("include") == std::string_view::npos)
        throw Error(
            {Diag::invalid_device_tree,
             fmt::format(
                 "{} is not a device tree; expected a .dtb, or source that begins with '/dts-v1/;'",
                 file)},
            EINVAL);
    return tree_of(std::move(name), compile_device_tree(source), file);
}

BoardTree find_board_tree(std::string_view name_or_path, const std::string& directory) {
    for (const auto& [name, blob] : built_in_boards)
        if (name == lower_case(name_or_path))
            return tree_of(std::string(name), std::string(blob), std::string(name));
    const std::string path = name_or_path.starts_with('/') || directory.empty()
                                 ? std::string(name_or_path)
                                 : fmt::format("{}/{}", directory, name_or_path);
    if (name_or_path.find_first_of("./") == std::string_view::npos &&
        (name_or_path.empty() || access(path.c_str(), F_OK) != 0))
        throw UsageError(
            {Diag::unknown_board, fmt::format("unknown board '{}'", printable(name_or_path)),
             fmt::format("specify a .dtb or .dts file, or one of: {}", join(board_names(), ", "))});
    // A file's author cannot have meant the reader's terminal or pipe.
    if (struct stat file{};
        !directory.empty() && stat(path.c_str(), &file) == 0 && !S_ISREG(file.st_mode))
        throw Error(
            {Diag::invalid_device_tree, fmt::format("{} is not a regular file", printable(path))},
            EINVAL);
    return read_board_tree(Source::read(path));
}

std::vector<std::string> board_names() {
    std::vector<std::string> names;
    names.reserve(built_in_boards.size());
    for (const auto& board : built_in_boards)
        names.emplace_back(board.name);
    return names;
}

Board find_board(std::string_view name_or_path) {
    return find_board_tree(name_or_path).board();
}

const Board& n900_board() {
    static const Board board = find_board("n900");
    return board;
}

Board bare_board(const Chip& chip) {
    if (!chip.is_basic())
        return find_board("plain");
    Board board{"rgb", {}, {{"rgb", LedMask::from_bits(0b111)}}, false};
    using enum LedColour;
    for (const LedColour colour : {red, green, blue, white})
        if (board.leds.size() < chip.output_count())
            board.leds.push_back({std::string(to_string(colour).substr(0, 1)),
                                  Led::from_index(board.leds.size()), colour});
    return board;
}

Board by_engine(const Board& board, const Chip& chip, EngineOrder order) {
    if (!chip.is_basic())
        return board;
    const bool reverses = chip.family == Family::lp5562 && order == EngineOrder::after_reset;
    const auto moved = [&](Led output) {
        return reverses ? Led::from_index(Engine::count - 1 - output.index()) : output;
    };
    constexpr LedMask driven = LedMask::from_bits(0b111);
    Board result = board;
    std::erase_if(result.leds, [&](const BoardLed& led) { return !driven.contains(led.output); });
    for (auto& led : result.leds)
        led.output = moved(led.output);
    std::ranges::sort(result.leds, {}, &BoardLed::output);
    for (auto& lamp : result.rgb_lamps)
        for (const Led output : (std::exchange(lamp.outputs, {}) & driven).leds())
            lamp.outputs |= LedMask(moved(output));
    std::erase_if(result.rgb_lamps, [](const Lamp& lamp) { return lamp.outputs.empty(); });
    return result;
}

Board basic_board(const Chip& chip) {
    return by_engine(bare_board(chip), chip);
}

} // namespace lp55
