// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/run.hpp"

#include <array>
#include <vector>

namespace lp55::test {

/// A plain interpreter that goes tick by tick, for the simulator to agree with. It shares no code
/// with it, and picks the bits out of each word as the datasheet's tables do.
class Interpreter {
public:
    struct Engine {
        bool running = false;
        int start = 0;
        int pc = 0;
        int next_pc = 0;
        int age = 0;    ///< Ticks since its instruction began.
        int length = 0; ///< Of that instruction; 0 between two.
        int step = 0;
        int direction = 0;
        int send = 0;
        int await = 0;
        int pending = 0;
        bool ending = false;
        int a = 0;
        int b = 0;
        int first_row = 0;
        int last_row = 0;
        int row = 0;
        int mapping = 0;
        std::array<int, 256> rounds{};
    };

    explicit Interpreter(const Scenario& scenario);

    void tick();

    std::array<Engine, 3> engines;
    Levels levels;
    int c = 0;

private:
    int& variable(Engine& engine, int index);
    void change(int number, int by, bool from_zero = false);
    void ramp(int number, int step_ticks, int count, bool down);
    static void branch(Engine& engine, int count, int target);
    void execute(int number);
    void execute_extended(int number, int word);
    void execute_mux(Engine& engine, int word);
    void take_triggers();
    void finish_instructions();

    const Chip& chip_;
    std::vector<int> memory_;
    Pulses pulses_;
    int d_;
    long now_ = 0;
};

} // namespace lp55::test
