// SPDX-License-Identifier: GPL-2.0-only
#include "program/flow.hpp"

#include <algorithm>

namespace lp55 {
namespace {

bool sets_table_pointer(Op op) {
    return names_table_row(op) && op != Op::mux_ld_end;
}

bool sets_table_start(Op op) {
    return op == Op::mux_map_start || op == Op::mux_ld_start;
}

bool sets_table_end(Op op) {
    return op == Op::mux_ld_end;
}

/// The words that can be executed, going no further than an instruction that `stops_at` matches.
std::set<Address> reach(const Image& image, Address start, bool (*stops_at)(Op)) {
    std::set<Address> reached;
    std::vector<Address> todo{start};
    while (!todo.empty()) {
        const Address address = todo.back();
        todo.pop_back();
        const Instruction instruction = image.instruction_at(address);
        if (!reached.insert(address).second || stops_at(instruction.op))
            continue;
        if (const auto target = jump_target(image, address, start))
            todo.push_back(*target);
        const bool wraps = image.chip->is_basic() && address - start == image.chip->slot_words - 1;
        if (falls_through(instruction) && !wraps)
            todo.push_back(address + 1);
    }
    return reached;
}

struct TableUse {
    std::set<Address> pointers;
    std::set<Address> starts;
    std::set<Address> ends;
    bool forwards = false;
    bool backwards = false;

    void note(const Instruction& instruction) {
        const Op op = instruction.op;
        const Address row(instruction.address);
        if (sets_table_pointer(op))
            pointers.insert(row);
        if (sets_table_start(op))
            starts.insert(row);
        if (sets_table_end(op))
            ends.insert(row);
        forwards |= op == Op::mux_map_next || op == Op::mux_ld_next;
        backwards |= op == Op::mux_map_prev || op == Op::mux_ld_prev;
    }
};

/// Adds the rows between each pointer and the nearest bound. Where a program sets no bound, its
/// table is taken to go on for as long as the words look like rows.
void add_stepped_rows(const Image& image, const TableUse& use, Flow& flow) {
    const auto looks_like_row = [&](Address address) {
        return address.index() < image.words.size() && !flow.code.contains(address) &&
               could_be_row(image.at(address));
    };
    const auto add_range = [&](Address first, Address last) {
        for (Address row = first; row <= last; ++row)
            flow.rows.insert(row);
    };
    for (const Address pointer : use.pointers) {
        Address first = pointer;
        Address last = pointer;
        if (const auto end = use.ends.lower_bound(pointer); end != use.ends.end())
            last = *end;
        else if (use.forwards) {
            while (looks_like_row(last + 1))
                ++last;
            while (last > pointer && image.at(last) == 0)
                last = Address(last.index() - 1);
        }
        if (const auto after = use.starts.upper_bound(pointer); after != use.starts.begin())
            first = use.backwards ? *std::prev(after) : pointer;
        else
            while (use.backwards && first.index() > 0 && looks_like_row(Address(first.index() - 1)))
                first = Address(first.index() - 1);
        add_range(first, last);
    }
}

} // namespace

std::optional<Address> jump_target(const Image& image, Address address, Address start) {
    const Instruction instruction = image.instruction_at(address);
    // TI's compiler puts the engine's number in the high bits of a basic branch.
    if (is_branch(instruction.op))
        return start +
               instruction.address % (image.chip->is_basic() ? image.chip->slot_words : 128);
    if (is_jump(instruction.op))
        return address + 1 + instruction.address;
    return std::nullopt;
}

Flow follow(const Image& image, Address start) {
    Flow flow;
    flow.code = reach(image, start, [](Op) { return false; });

    TableUse use;
    for (const Address address : flow.code) {
        const Instruction instruction = image.instruction_at(address);
        use.note(instruction);
        flow.changes_levels |= changes_level(instruction.op);
        if (names_table_row(instruction.op))
            flow.named_rows.insert(Address(instruction.address));
        if (instruction.op == Op::mux_sel && instruction.value <= Led::count)
            flow.own_leds |= LedMask(Led::from_number(instruction.value));
    }

    if (image.chip->is_basic())
        flow.own_leds = LedMask(Led::from_index(start.index() / image.chip->slot_words));

    flow.rows = flow.named_rows;
    if (use.forwards || use.backwards)
        add_stepped_rows(image, use, flow);
    for (const Address row : flow.rows)
        flow.own_leds |= LedMask::from_bits(image.at(row));

    const auto steps = [&](Address address) {
        return steps_through_table(image.instruction_at(address).op);
    };
    const auto steps_before = [&](bool (*sets)(Op)) {
        return (use.forwards || use.backwards) &&
               std::ranges::any_of(reach(image, start, sets), steps);
    };
    flow.inherits_table = steps_before(sets_table_pointer);
    if (steps_before(sets_table_start) || steps_before(sets_table_end))
        flow.unbounded_step = *std::ranges::find_if(flow.code, steps);
    return flow;
}

} // namespace lp55
