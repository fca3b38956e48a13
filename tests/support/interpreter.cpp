// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/interpreter.hpp"

#include <algorithm>

namespace lp55::test {

Interpreter::Interpreter(const Scenario& scenario)
    : chip_(*scenario.layout.image.chip), memory_(512), pulses_(scenario.pulses),
      d_(scenario.variable_d) {
    const Image& image = scenario.layout.image;
    std::copy(image.words.begin(), image.words.end(), memory_.begin());
    for (const auto which : image.engines()) {
        Engine& engine = engines[which.index()];
        engine.running = true;
        engine.start = static_cast<int>(image.starts[which]->index());
        engine.first_row = engine.last_row = engine.row =
            static_cast<int>(scenario.layout.rows[which].value_or(Address()).index());
        engine.mapping = chip_.is_basic() ? 1 << which.index() : 0;
    }
    take_triggers();
}

void Interpreter::tick() {
    for (int number = 0; number < 3; ++number) {
        Engine& engine = engines[number];
        if (!engine.running)
            continue;
        if (engine.length == 0)
            execute(number);
        if (engine.direction != 0 && engine.age % engine.step == 0)
            change(number, engine.direction);
        ++engine.age;
    }
    ++now_;
    take_triggers();
}

void Interpreter::take_triggers() {
    finish_instructions();
    // A pulse comes just after the tick's edge.
    const bool pulse = std::ranges::count(pulses_.times, Ticks(now_)) > 0 ||
                       (pulses_.every && now_ > 0 && now_ % pulses_.every->count() == 0);
    if (!pulse)
        return;
    for (Engine& engine : engines)
        engine.pending |= 32;
    finish_instructions();
}

void Interpreter::finish_instructions() {
    for (int from = 0; from < 3; ++from) {
        for (int to = 0; to < 3; ++to)
            engines[to].pending |= (engines[from].send >> to & 1) << from;
        engines[from].send = 0;
    }
    for (Engine& engine : engines) {
        if (engine.length == 0 || engine.age < engine.length ||
            (engine.await & ~engine.pending) != 0)
            continue;
        engine.pending &= ~engine.await;
        engine.pc = engine.next_pc;
        engine.running = !engine.ending;
        engine.length = engine.age = engine.direction = engine.send = engine.await = 0;
    }
}

int& Interpreter::variable(Engine& engine, int index) {
    return index == 0 ? engine.a : index == 1 ? engine.b : index == 2 ? c : d_;
}

void Interpreter::change(int number, int by, bool from_zero) {
    int mine = engines[number].mapping;
    for (int other = 0; other < number; ++other)
        mine &= ~engines[other].mapping;
    for (int led = 0; led < 9; ++led)
        if ((mine >> led & 1) != 0)
            levels.values[led] =
                static_cast<Level>(std::clamp((from_zero ? 0 : levels.values[led]) + by, 0, 255));
}

void Interpreter::ramp(int number, int step_ticks, int count, bool down) {
    Engine& engine = engines[number];
    if (step_ticks == 0) {
        change(number, down ? -count : count);
        return;
    }
    engine.step = step_ticks;
    engine.length = step_ticks * std::max(count, 1);
    engine.direction = count == 0 ? 0 : down ? -1 : 1;
}

/// `rounds` holds the jumps still to be made plus one, or -1 for ever.
void Interpreter::branch(Engine& engine, int count, int target) {
    int& rounds = engine.rounds[engine.pc];
    if (rounds == 0)
        rounds = count == 0 ? -1 : count + 1;
    if (rounds < 0 || --rounds > 0)
        engine.next_pc = target;
}

void Interpreter::execute(int number) {
    Engine& engine = engines[number];
    const int word = memory_[engine.start + engine.pc];
    const bool basic = chip_.is_basic();
    const int unit = (word & 0x4000) != 0 ? 32 : 1;
    engine.length = 1;
    engine.next_pc = engine.pc + 1;

    if (word == 0) {
        engine.next_pc = 0;
    } else if (word >> 8 == 0x40) {
        change(number, word & 0xff, true);
    } else if (word < 0x8000 && basic) {
        if (word >> 8 != 0)
            ramp(number, (word >> 8 & 63) * unit, (word & 127) == 0 ? 0 : (word & 127) + 1,
                 (word & 0x80) != 0);
    } else if (word < 0x8000) {
        if (word >> 8 != 0x41)
            ramp(number, (word >> 9 & 31) * unit, word & 0xff, (word & 0x100) != 0);
    } else if (word >> 13 == 5) {
        branch(engine, word >> 7 & 63, word & 127);
    } else if (word >> 13 == 6 && (basic || (word & 0x7ff) == 0)) {
        engine.ending = true;
        engine.next_pc = 0;
        if ((word & 0x800) != 0) {
            change(number, 0, true);
            engine.mapping = basic ? engine.mapping : 0;
        }
    } else if (word >> 13 == 7 && (basic || (word & 1) == 0)) {
        engine.send = word >> 1 & 7;
        engine.await = word >> 7 & (chip_.name == "lp5562" ? 0x07 : 0x27);
        if (word == 0xe000 && chip_.name == "lp5569")
            engine.pending = 0;
    } else if (!basic) {
        execute_extended(number, word);
    }

    if (basic)
        engine.next_pc %= 16;
    else if (engine.start + engine.next_pc >= static_cast<int>(chip_.memory_words))
        engine.next_pc = 0;
}

void Interpreter::execute_extended(int number, int word) {
    Engine& engine = engines[number];
    const int x = variable(engine, word >> 2 & 3);
    const int y = variable(engine, word & 3);
    if ((word & 0xffc0) == 0x8400) {
        ramp(number, (x & 31) * ((word & 0x20) != 0 ? 32 : 1), y, (word & 0x10) != 0);
    } else if ((word & 0xfffc) == 0x8460) {
        change(number, y, true);
    } else if ((word & 0xfe00) == 0x8600) {
        branch(engine, y & 63, word >> 2 & 127);
    } else if ((word & 0xf800) == 0x8800) {
        const std::array holds{x != y, x < y, x >= y, x == y};
        engine.next_pc += holds[word >> 9 & 3] ? word >> 4 & 31 : 0;
    } else if ((word & 0xfc00) == 0x9c00) {
        execute_mux(engine, word);
    } else if ((word & 0xf000) == 0x9000) {
        int& target = variable(engine, word >> 10 & 3);
        const int operand = word & 0xff;
        const std::array results{operand, target + operand, target - operand,
                                 operand < 16   ? x + y
                                 : operand < 32 ? x - y
                                                : target};
        target = results[word >> 8 & 3] & 0xff;
    }
}

void Interpreter::execute_mux(Engine& engine, int word) {
    const int operand = word & 127;
    const int opcode = word & 0xff80;
    if (opcode == 0x9c00 || opcode == 0x9e00)
        engine.row = engine.first_row = operand;
    else if (opcode == 0x9c80)
        engine.last_row = operand;
    else if (opcode == 0x9f00 || opcode == 0x9f80)
        engine.row = operand;
    else if (opcode == 0x9d00)
        engine.mapping = operand >= 1 && operand <= 9 ? 1 << (operand - 1) : 0;
    else if (word == 0x9d80 || word == 0x9d81)
        engine.row = engine.row == engine.last_row ? engine.first_row : (engine.row + 1) & 127;
    else if (word == 0x9dc0 || word == 0x9dc1)
        engine.row = engine.row == engine.first_row ? engine.last_row : (engine.row - 1) & 127;

    if (opcode == 0x9c00 || opcode == 0x9f80 || word == 0x9d80 || word == 0x9dc0)
        engine.mapping = memory_[engine.row] & 0x1ff;
}

} // namespace lp55::test
