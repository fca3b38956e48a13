// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "compiler/back/emit.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

using SlotSet = std::set<Slot>;

bool writes(Op op) {
    return op >= Op::ld && op <= Op::sub_variables;
}

bool reads_two(Op op) {
    return is_jump(op) || op == Op::ramp_variable || op == Op::add_variables ||
           op == Op::sub_variables;
}

SlotSet read_by(const Line& line) {
    const Op op = line.instruction.op;
    SlotSet slots;
    if (reads_two(op))
        slots = {line.node->x, line.node->y};
    else if (op == Op::set_pwm_variable)
        slots = {line.node->x};
    else if (op == Op::add)
        slots = {line.node->target};
    slots.erase(Slot::host_d);
    slots.erase(Slot::decision);
    return slots;
}

/// Returns, for each line, the variables whose values are still wanted after it.
std::vector<SlotSet> live_after(const std::vector<Line>& lines) {
    std::vector<SlotSet> before(lines.size() + 1);
    std::vector<SlotSet> after(lines.size());
    for (bool changed = true; std::exchange(changed, false);)
        for (std::size_t i = lines.size(); i-- > 0;) {
            const Line& line = lines[i];
            if (falls_through(line.instruction))
                after[i].insert(before[i + 1].begin(), before[i + 1].end());
            if (line.jump)
                after[i].insert(before[*line.jump].begin(), before[*line.jump].end());
            SlotSet live = after[i];
            if (writes(line.instruction.op))
                live.erase(line.node->target);
            live.merge(read_by(line));
            changed |= live != std::exchange(before[i], live);
        }
    return after;
}

class Colouring {
public:
    explicit Colouring(const std::vector<Line>& lines) {
        const auto live = live_after(lines);
        std::size_t max_live = 0;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            if (!writes(lines[i].instruction.op) || lines[i].node->target == Slot::decision)
                continue;
            const Slot written = lines[i].node->target;
            SlotSet others = live[i];
            others.erase(written);
            for (const Slot other : others)
                rivals_[other].insert(written);
            if (others.size() + 1 > max_live) {
                max_live = others.size() + 1;
                tightest = lines[i].node->place;
            }
            if (std::ranges::count(order_, written) == 0)
                order_.push_back(written);
            rivals_[written].merge(others);
        }
    }

    bool fits(unsigned count) {
        registers = {{Slot::host_d, Variable::d}, {Slot::decision, Variable::c}};
        tries_ = 0;
        return colour(0, count);
    }

    std::map<Slot, Variable> registers;
    Place tightest;

private:
    bool colour(std::size_t done, unsigned count) {
        constexpr std::size_t max_tries = 20'000;
        if (done == order_.size())
            return true;
        for (unsigned index = 0; index < count && ++tries_ < max_tries; ++index) {
            const auto chosen = static_cast<Variable>(index);
            if (std::ranges::any_of(rivals_[order_[done]], [&](Slot rival) {
                    return registers.contains(rival) && registers[rival] == chosen;
                }))
                continue;
            registers[order_[done]] = chosen;
            if (colour(done + 1, count))
                return true;
            registers.erase(order_[done]);
        }
        return false;
    }

    std::map<Slot, SlotSet> rivals_;
    std::vector<Slot> order_;
    std::size_t tries_ = 0;
};

} // namespace

void assign_registers(std::vector<Line>& lines, bool& c_is_free) {
    Colouring colouring(lines);
    if (!colouring.fits(2) && !(std::exchange(c_is_free, false) && colouring.fits(3)))
        throw CompileError(
            colouring.tightest.text,
            {Diag::too_few_registers,
             "out of registers: each engine has two, and one engine may use a third; a constant in "
             "a comparison and a counted repeat also use one each"});
    for (Line& line : lines) {
        Instruction& instruction = line.instruction;
        if (writes(instruction.op))
            instruction.target = colouring.registers.at(line.node->target);
        if (reads_two(instruction.op) || instruction.op == Op::set_pwm_variable)
            instruction.x = colouring.registers.at(line.node->x);
        if (reads_two(instruction.op))
            instruction.y = colouring.registers.at(line.node->y);
    }
}

} // namespace lp55::compiler
