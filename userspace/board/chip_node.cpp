// SPDX-License-Identifier: GPL-2.0-only
#include "board/chip_node.hpp"

#include "base/strings.hpp"
#include "board/rgb_lamps.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

template <typename Value>
std::optional<Value> last_given(const LedNode& node, std::optional<Value> OutputNode::*property) {
    std::optional<Value> last;
    for (const auto& output : node.outputs)
        if (output.*property)
            last = output.*property;
    return last;
}

std::optional<Current> read_current(const DtNode& node, const char* property, ChipNode& chip) {
    const auto value = node.byte(property);
    if (value && node.properties.at(property).size() > 1)
        chip.faults.push_back(fmt::format("{0} of {1} is wider than 8 bits, and the kernel reads "
                                          "only its first byte; write '{0} = /bits/ 8 <...>'",
                                          property, printable(node.name)));
    return value ? std::optional(Current{*value}) : std::nullopt;
}

/// `position` stands in for `reg` in the binding from before Linux 5.9, which had none.
void add_output(const DtNode& node, std::optional<std::size_t> position, LedNode& led,
                ChipNode& chip) {
    const auto reg = node.cell("reg");
    const std::size_t index = reg ? *reg : position.value_or(Led::count);
    if (index >= chip.chip->output_count()) {
        chip.faults.push_back(
            fmt::format("{} has no valid reg property; expected 0 to {} for the outputs of an {}",
                        printable(node.name), chip.chip->output_count() - 1, chip.chip->title));
        return;
    }
    const auto colour = node.cell("color");
    const bool is_known = colour && *colour <= static_cast<unsigned>(LedColour::lime);
    led.outputs.push_back({Led::from_index(index),
                           is_known ? std::optional(static_cast<LedColour>(*colour)) : std::nullopt,
                           read_current(node, "led-cur", chip), read_current(node, "max-cur", chip),
                           node.text("chan-name")});
}

const Chip* compatible_chip(const DtNode& node) {
    const auto found = node.properties.find("compatible");
    if (found == node.properties.end())
        return nullptr;
    // The I2C core also matches a name under another vendor's prefix, or none.
    for (const auto entry : split(found->second, '\0'))
        if (const Chip* chip = find_chip(entry.substr(entry.find(',') + 1)))
            return chip;
    return nullptr;
}

class ChipFinder {
public:
    explicit ChipFinder(const DtNode& root) {
        for (const auto& child : root.children)
            if (child.name == "aliases")
                read_aliases(child);
        visit(root, "", true);
    }

    std::vector<ChipNode> enabled;
    std::vector<ChipNode> disabled;

private:
    void read_aliases(const DtNode& aliases) {
        for (const auto& [alias, value] : aliases.properties)
            if (alias.starts_with("i2c"))
                buses_[aliases.text(alias).value_or("?")] = parse_unsigned(alias.substr(3));
    }

    void visit(const DtNode& parent, const std::string& path, bool is_enabled) {
        const auto bus = buses_.find(path);
        for (const auto& node : parent.children) {
            // A Raspberry Pi overlay keeps its optional parts in dormant fragments.
            const bool available = is_enabled && node.is_available() && node.name != "__dormant__";
            const Chip* chip = compatible_chip(node);
            if (chip == nullptr && node.children.empty())
                continue;
            // No real name is this long, and the paths of a hostile tree must stay small.
            const auto node_path = fmt::format("{}/{:.128}", path, printable(node.name));
            if (chip == nullptr) {
                visit(node, node_path, available);
                continue;
            }
            auto& found =
                (available ? enabled : disabled).emplace_back(read_chip_node(node, *chip));
            found.path = node_path;
            found.bus = bus != buses_.end() ? bus->second : std::nullopt;
        }
    }

    std::map<std::string, std::optional<unsigned>> buses_;
};

void add_led(Board& board, const BoardLed& led) {
    const auto same = std::ranges::find(board.leds, led.output, &BoardLed::output);
    if (same == board.leds.end())
        board.leds.push_back(led);
    else if (same->max_current == Current() ||
             (led.max_current != Current() && led.max_current < same->max_current))
        same->max_current = led.max_current;
}

} // namespace

std::optional<std::string> LedNode::name() const {
    return last_given(*this, &OutputNode::name);
}

Current LedNode::current() const {
    return last_given(*this, &OutputNode::current).value_or(Current());
}

Current LedNode::max_current() const {
    return last_given(*this, &OutputNode::max_current).value_or(Current());
}

LedMask LedNode::mask() const {
    LedMask mask;
    for (const auto& each : outputs)
        mask |= LedMask(each.output);
    return mask;
}

std::string ChipNode::class_name(std::size_t index, std::size_t position) const {
    constexpr std::size_t max_made_name = 31;
    auto name = leds.at(index).name().value_or(
        fmt::format("{}:channel{}", source.text("label").value_or(std::string(chip->name)),
                    position)
            .substr(0, max_made_name));
    std::ranges::replace(name, '/', '!');
    return name;
}

ChipNode read_chip_node(const DtNode& node, const Chip& chip) {
    ChipNode result{&chip, node};
    const bool has_regs = std::ranges::any_of(
        node.children, [](const DtNode& child) { return child.properties.contains("reg"); });
    for (const auto& child : node.children) {
        if (!child.is_available())
            continue;
        LedNode led{child.name,
                    {},
                    !child.children.empty(),
                    child.cell("color") == static_cast<unsigned>(LedColour::rgb)};
        if (const auto function = child.text("function"))
            led.function =
                fmt::format("{}-{}", *function, child.cell("function-enumerator").value_or(0));
        if (!led.is_multi_led)
            add_output(child, has_regs ? std::nullopt : std::optional(result.leds.size()), led,
                       result);
        for (const auto& part : child.children)
            if (part.is_available())
                add_output(part, std::nullopt, led, result);
        result.leds.push_back(std::move(led));
    }
    return result;
}

std::vector<ChipNode> find_chip_nodes(const DtNode& root) {
    ChipFinder finder(root);
    return std::move(finder.enabled.empty() ? finder.disabled : finder.enabled);
}

Board make_board(std::string name, const ChipNode& node,
                 const std::vector<std::string>& class_names) {
    Board board{std::move(name), {}};
    for (std::size_t i = 0; i < node.leds.size(); ++i) {
        const LedNode& led = node.leds[i];
        for (const auto& each : led.outputs) {
            const Current rating = each.max_current.value_or(Current());
            // This is how the binding marks an output with nothing on it.
            if (each.current == Current() && rating == Current())
                continue;
            const bool has_own_name =
                led.is_multi_led &&
                std::ranges::count(led.outputs, each.name, &OutputNode::name) == 1;
            add_led(board, {class_names.at(i), each.output, each.colour.value_or(LedColour::white),
                            each.current.value_or(safe_current), rating,
                            has_own_name ? each.name.value_or("") : ""});
        }
    }
    std::ranges::sort(board.leds, {}, &BoardLed::output);
    board.rgb_lamps = find_rgb_lamps(board, node);
    board.knows_wiring = std::ranges::any_of(board.leds, [](const BoardLed& led) {
        return led.name != output_name(led.output) || led.colour != LedColour::white;
    });
    return board;
}

Board make_board(std::string name, const ChipNode& node) {
    std::vector<std::string> class_names;
    class_names.reserve(node.leds.size());
    for (std::size_t i = 0; i < node.leds.size(); ++i)
        class_names.push_back(node.class_name(i, i));
    return make_board(std::move(name), node, class_names);
}

} // namespace lp55
