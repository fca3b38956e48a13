// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/class_devices.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

/// What a class device shows of itself.
struct Evidence {
    std::string name;
    std::optional<Current> current;
    std::optional<Current> max_current;
    std::vector<std::string> colours;         ///< Empty unless it is multicolor.
    std::vector<std::size_t> candidates = {}; ///< The LED nodes that it may have been made from.
};

std::vector<Evidence> gather_evidence(Sysfs& sysfs, const std::string& path) {
    std::vector<Evidence> devices;
    for (const auto& name : sysfs.list(path + "/leds")) {
        const auto read = [&](const char* file) {
            return std::string(
                trim(sysfs.try_read(fmt::format("{}/leds/{}/{}", path, name, file)).value_or("")));
        };
        const auto read_tenths = [&](const char* file) {
            const auto value = parse_unsigned(read(file));
            return value ? std::optional(Current{static_cast<std::uint8_t>(*value)}) : std::nullopt;
        };
        Evidence& device = devices.emplace_back(
            Evidence{name, read_tenths("led_current"), read_tenths("max_current"), {}});
        if (const auto index = device.current ? "" : read("multi_index"); !index.empty())
            for (const auto colour : split(index, ' '))
                device.colours.emplace_back(colour);
    }
    return devices;
}

/// 0 if `name` is `proposed`, and N if the LED core has made it "proposed_N".
std::optional<unsigned> renaming_number(std::string_view name, const std::string& proposed) {
    if (name == proposed)
        return 0;
    return name.starts_with(proposed + "_") ? parse_unsigned(name.substr(proposed.size() + 1))
                                            : std::nullopt;
}

/// The N of "label:channelN".
std::optional<unsigned> channel_number(std::string_view name) {
    constexpr std::string_view marker = ":channel";
    const std::size_t at = name.rfind(marker);
    if (at == std::string_view::npos)
        return std::nullopt;
    return parse_unsigned(split(name.substr(at + marker.size()), '_').front());
}

bool gets_class_device(const LedNode& node) {
    return node.current() != Current() && (!node.is_multi_led || node.is_rgb);
}

std::vector<std::string> multi_index_of(const LedNode& node) {
    std::vector<std::string> colours;
    for (const auto& output : node.outputs)
        if (node.outputs.size() > 1)
            colours.emplace_back(to_string(output.colour.value_or(LedColour::white)));
    return colours;
}

// A multi-led node takes its name and led-cur from its last child, and any child may be the last.

bool may_be_named(const LedNode& node, std::string_view name) {
    if (!node.name())
        return channel_number(name).has_value();
    return std::ranges::any_of(node.outputs, [&](const OutputNode& output) {
        auto proposed = output.name.value_or("");
        std::ranges::replace(proposed, '/', '!');
        return output.name && renaming_number(name, proposed);
    });
}

bool may_get_class_device(const LedNode& node) {
    return (!node.is_multi_led || node.is_rgb) &&
           std::ranges::any_of(node.outputs, [](const OutputNode& output) {
               return output.current.value_or(Current()) != Current();
           });
}

/// Matches class devices to nodes whose order is not known.
void match_by_evidence(std::vector<Evidence>& devices, const ChipNode& chip) {
    for (auto& device : devices) {
        for (std::size_t i = 0; i < chip.leds.size(); ++i)
            if (may_be_named(chip.leds[i], device.name))
                device.candidates.push_back(i);
        // A vendor's driver may differ in one of these, so none of them rules out every node.
        const auto prefer = [&](auto fits) {
            auto rest = device.candidates;
            std::erase_if(rest, [&](std::size_t i) { return !fits(chip.leds[i]); });
            if (!rest.empty())
                device.candidates = rest;
        };
        prefer(may_get_class_device);
        prefer([&](const LedNode& node) {
            return std::ranges::is_permutation(multi_index_of(node), device.colours);
        });
        prefer([&](const LedNode& node) { return node.max_current() == device.max_current; });
    }
    // A node makes only one class device. Each round settles at least one, or none ever will.
    for (std::size_t round = 0; round < devices.size(); ++round)
        for (const auto& settled : devices)
            for (auto& other : devices)
                if (settled.candidates.size() == 1 && other.candidates.size() > 1)
                    std::erase(other.candidates, settled.candidates.front());
}

/// Repeats what the driver and the LED core did: each node in turn took the first free name.
void match_by_order(std::vector<Evidence>& devices, const ChipNode& chip) {
    for (auto& device : devices)
        device.candidates.clear();
    for (std::size_t i = 0; i < chip.leds.size(); ++i) {
        Evidence* first = nullptr;
        const auto number = [&](const Evidence& device) {
            return renaming_number(device.name, chip.class_name(i, i));
        };
        for (auto& device : devices)
            if (device.candidates.empty() && number(device) &&
                (first == nullptr || number(device) < number(*first)))
                first = &device;
        if (first != nullptr && gets_class_device(chip.leds[i]))
            first->candidates = {i};
    }
}

bool has_twice(std::vector<std::string> colours) {
    std::ranges::sort(colours);
    return std::ranges::adjacent_find(colours) != colours.end();
}

/// With no LED nodes, the driver was given platform data, whose channels are the outputs.
DriverLeds leds_without_tree(const std::string& name, const std::vector<Evidence>& devices,
                             const Chip& chip) {
    DriverLeds leds{{name, {}, {}, false}, {}, {}};
    leds.board.is_named_after_chip = true;
    for (const auto& device : devices) {
        const auto channel = channel_number(device.name);
        if (!channel || *channel >= chip.output_count() || !device.current)
            continue;
        const Led output = Led::from_index(*channel);
        leds.board.leds.push_back({device.name, output, LedColour::white, *device.current,
                                   device.max_current.value_or(Current())});
        leds.class_devices.push_back({device.name, false, LedMask(output), true});
    }
    std::ranges::sort(leds.board.leds, {}, &BoardLed::output);
    return leds;
}

/// Without the fix, a multi-led node with one child becomes a plain LED on output 0.
LedMask outputs_driven(const LedNode& node, const DriverFaults& faults) {
    const bool is_misplaced =
        faults.ignores_multi_led_outputs && node.is_multi_led && node.outputs.size() == 1;
    return is_misplaced ? node.mask() & LedMask(all_leds.front()) : node.mask();
}

void add_class_device(DriverLeds& leds, const Evidence& device, const ChipNode& chip,
                      bool knows_order, const DriverFaults& faults) {
    LedClassDevice& added = leds.class_devices.emplace_back(
        LedClassDevice{device.name, !device.colours.empty(), {}, device.candidates.size() == 1});
    for (const std::size_t index : device.candidates)
        added.outputs |= outputs_driven(chip.leds[index], faults);
    if (!added.is_certain)
        return;
    const auto& outputs = chip.leds[device.candidates.front()].outputs;
    for (std::size_t i = 0; i < outputs.size() && added.is_multicolour; ++i) {
        const auto colour = to_string(outputs[i].colour.value_or(LedColour::white));
        auto& index = leds.outputs[outputs[i].output].intensity_index;
        if (knows_order)
            index = i;
        else if (std::ranges::count(device.colours, colour) == 1)
            index = static_cast<std::size_t>(std::ranges::find(device.colours, colour) -
                                             device.colours.begin());
    }
    for (auto& led : leds.board.leds)
        if (added.outputs.contains(led.output) && led.max_current == Current())
            led.max_current = device.max_current.value_or(Current());
}

/// The faulty driver writes the led-cur of a multi-led node's last child to output 0.
std::set<Current> stray_currents(const ChipNode& chip, bool knows_order) {
    std::set<Current> currents;
    for (const auto& node : chip.leds)
        for (const auto& each : node.outputs)
            if (node.is_multi_led && node.is_rgb)
                currents.insert(knows_order ? node.current() : each.current.value_or(Current()));
    currents.erase(Current());
    return currents;
}

void note_probe_currents(DriverLeds& leds, const ChipNode& chip, bool knows_order,
                         const DriverFaults& faults) {
    LedMask with_file;
    bool has_multicolour = false;
    for (const auto& device : leds.class_devices) {
        has_multicolour |= device.is_multicolour;
        with_file |= device.is_multicolour ? LedMask() : device.outputs;
    }
    for (const Led output : LedMask::all().without(with_file).leds())
        leds.outputs[output].probe_currents = {reset_current};

    if (faults.ignores_multi_led_outputs) {
        auto& on_first = leds.outputs[all_leds.front()].probe_currents;
        if (has_multicolour)
            on_first.clear();
        on_first.merge(stray_currents(chip, knows_order));
        return;
    }
    for (const auto& node : chip.leds)
        for (const auto& each : node.outputs) {
            const Current wanted = each.current.value_or(Current());
            const Current rating = each.max_current.value_or(Current());
            if (node.is_multi_led && node.is_rgb && !with_file.contains(each.output))
                leds.outputs[each.output].probe_currents = {
                    rating == Current() ? wanted : std::min(wanted, rating)};
        }
}

} // namespace

ChipNode read_of_node(Sysfs& sysfs, const std::string& path, const Chip& chip) {
    const TreeDirectory files{[&](const std::string& each) { return sysfs.list(each); },
                              [&](const std::string& each) { return sysfs.try_read(each); }};
    ChipNode node = read_chip_node(read_chip_directory(files, path + "/of_node"), chip);
    // In the old binding, with no reg, only its place says which output a node is.
    if (std::ranges::any_of(node.source.children,
                            [](const DtNode& child) { return child.cell("reg").has_value(); }))
        return node;
    return in_boot_order(sysfs, node).value_or(ChipNode{&chip, node.source});
}

std::optional<ChipNode> in_boot_order(Sysfs& sysfs, const ChipNode& node) {
    constexpr const char* boot_tree = "/sys/firmware/fdt";
    if (node.source.children.empty())
        return std::nullopt;
    try {
        const auto ordered =
            restore_order(node.source, unflatten(sysfs.read(boot_tree), boot_tree));
        return ordered ? std::optional(read_chip_node(*ordered, *node.chip)) : std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
}

DriverLeds read_driver_leds(Sysfs& sysfs, const std::string& path, const Chip& chip,
                            const DriverFaults& faults) {
    const auto name = path.substr(path.rfind('/') + 1);
    ChipNode node = read_of_node(sysfs, path, chip);
    auto devices = gather_evidence(sysfs, path);
    if (node.leds.empty())
        return leds_without_tree(name, devices, chip);

    match_by_evidence(devices, node);
    const bool may_lack_first = !std::ranges::all_of(node.leds, gets_class_device) &&
                                devices.size() < node.leds.size() &&
                                std::ranges::none_of(devices, [](const Evidence& device) {
                                    return channel_number(device.name) == 0;
                                });
    const bool needs_order =
        may_lack_first || std::ranges::any_of(devices, [](const Evidence& device) {
            return device.candidates.size() != 1 || has_twice(device.colours);
        });
    const auto ordered = needs_order ? in_boot_order(sysfs, node) : std::nullopt;
    if (ordered) {
        node = *ordered;
        match_by_order(devices, node);
    }

    std::vector<std::string> names;
    names.reserve(node.leds.size());
    for (const auto& led : node.leds)
        names.push_back(led.outputs.size() == 1 ? led.name().value_or("") : "");
    for (const auto& device : devices)
        if (device.candidates.size() == 1)
            names[device.candidates.front()] = device.name;
    DriverLeds leds{make_board(name, node, names),
                    {},
                    {},
                    may_lack_first && !(ordered && gets_class_device(node.leds.front()))};
    leds.board.is_named_after_chip = true;
    for (const auto& device : devices)
        add_class_device(leds, device, node, ordered.has_value(), faults);
    note_probe_currents(leds, node, ordered.has_value(), faults);
    return leds;
}

} // namespace lp55
