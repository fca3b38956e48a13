// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/emit.hpp"
#include "compiler/lexer.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

using Slots = std::set<Slot>;

bool writes(Op op) {
    return op >= Op::ld && op <= Op::sub_variables;
}

bool reads_two(Op op) {
    return is_jump(op) || op == Op::add_variables || op == Op::sub_variables;
}

Slots read_by(const Line& line) {
    const Op op = line.instruction.op;
    Slots slots;
    if (reads_two(op))
        slots = {line.piece->x, line.piece->y};
    else if (op == Op::set_pwm_variable)
        slots = {line.piece->x};
    else if (op == Op::add)
        slots = {line.piece->target};
    slots.erase(Slot::host_d);
    return slots;
}

/// For each line, the variables whose values are still wanted after it.
std::vector<Slots> live_after(const std::vector<Line>& lines) {
    std::vector<Slots> before(lines.size() + 1);
    std::vector<Slots> after(lines.size());
    for (bool changed = true; std::exchange(changed, false);)
        for (std::size_t i = lines.size(); i-- > 0;) {
            const Line& line = lines[i];
            if (falls_through(line.instruction))
                after[i].insert(before[i + 1].begin(), before[i + 1].end());
            if (line.jump)
                after[i].insert(before[*line.jump].begin(), before[*line.jump].end());
            Slots live = after[i];
            if (writes(line.instruction.op))
                live.erase(line.piece->target);
            live.merge(read_by(line));
            changed |= live != std::exchange(before[i], live);
        }
    return after;
}

class Colouring {
public:
    explicit Colouring(const std::vector<Line>& lines) {
        const auto live = live_after(lines);
        std::size_t most_live = 0;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            if (!writes(lines[i].instruction.op))
                continue;
            const Slot written = lines[i].piece->target;
            Slots others = live[i];
            others.erase(written);
            for (const Slot other : others)
                rivals_[other].insert(written);
            if (others.size() + 1 > most_live) {
                most_live = others.size() + 1;
                tightest = lines[i].piece->place;
            }
            if (std::ranges::count(order_, written) == 0)
                order_.push_back(written);
            rivals_[written].merge(others);
        }
    }

    bool fits(unsigned count) {
        registers = {{Slot::host_d, Variable::d}};
        tries_ = 0;
        return colour(0, count);
    }

    std::map<Slot, Variable> registers;
    Place tightest;

private:
    bool colour(std::size_t done, unsigned count) {
        constexpr std::size_t most_tries = 20'000;
        if (done == order_.size())
            return true;
        for (unsigned index = 0; index < count && ++tries_ < most_tries; ++index) {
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

    std::map<Slot, Slots> rivals_;
    std::vector<Slot> order_;
    std::size_t tries_ = 0;
};

} // namespace

void assign_registers(std::vector<Line>& lines, bool& c_is_free) {
    Colouring colouring(lines);
    if (!colouring.fits(2) && !(std::exchange(c_is_free, false) && colouring.fits(3)))
        throw Refusal(
            colouring.tightest.text,
            "too many values are needed at once here: an engine holds two, and one engine "
            "a third; a number in a comparison or a counted repeat takes one too");
    for (Line& line : lines) {
        Instruction& instruction = line.instruction;
        if (writes(instruction.op))
            instruction.target = colouring.registers.at(line.piece->target);
        if (reads_two(instruction.op) || instruction.op == Op::set_pwm_variable)
            instruction.x = colouring.registers.at(line.piece->x);
        if (reads_two(instruction.op))
            instruction.y = colouring.registers.at(line.piece->y);
    }
}

} // namespace lp55::compiler
