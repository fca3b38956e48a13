// SPDX-License-Identifier: GPL-2.0-only
#include "isa/instruction.hpp"

#include <gtest/gtest.h>

#include <map>

namespace lp55 {
namespace {

using enum Variable;

TEST(Instruction, HasTheDatasheetsEncodings) {
    const std::map<Word, Instruction> cases{
        {0x0000, {.op = Op::rst}},
        {0x5808, {.op = Op::ramp, .value = 8, .step_time = 12, .prescale = true}},
        {0x01ff, {.op = Op::ramp, .value = 255, .down = true}},
        {0x7f00, {.op = Op::wait, .step_time = 31, .prescale = true, .down = true}},
        {0x4080, {.op = Op::set_pwm, .value = 128}},
        {0x8436, {.op = Op::ramp_variable, .prescale = true, .down = true, .x = b, .y = c}},
        {0x8463, {.op = Op::set_pwm_variable, .x = d}},
        {0x8615, {.op = Op::branch_variable, .address = 5, .x = b}},
        {0x8831, {.op = Op::jne, .address = 3, .x = a, .y = b}},
        {0x8bfe, {.op = Op::jl, .address = 31, .x = d, .y = c}},
        {0x8c00, {.op = Op::jge}},
        {0x8e11, {.op = Op::je, .address = 1, .y = b}},
        {0x9403, {.op = Op::ld, .value = 3, .target = b}},
        {0x9901, {.op = Op::add, .value = 1, .target = c}},
        {0x92ff, {.op = Op::sub, .value = 255}},
        {0x9707, {.op = Op::add_variables, .target = b, .x = b, .y = d}},
        {0x9318, {.op = Op::sub_variables, .x = c}},
        {0x9c30, {.op = Op::mux_map_start, .address = 0x30}},
        {0x9cb0, {.op = Op::mux_ld_end, .address = 0x30}},
        {0x9d00, {.op = Op::mux_clr}},
        {0x9d09, {.op = Op::mux_sel, .value = 9}},
        {0x9d80, {.op = Op::mux_map_next}},
        {0x9d81, {.op = Op::mux_ld_next}},
        {0x9dc0, {.op = Op::mux_map_prev}},
        {0x9dc1, {.op = Op::mux_ld_prev}},
        {0x9e5f, {.op = Op::mux_ld_start, .address = 95}},
        {0x9f01, {.op = Op::mux_ld_addr, .address = 1}},
        {0x9f81, {.op = Op::mux_map_addr, .address = 1}},
        {0xbf85, {.op = Op::branch, .value = 63, .address = 5}},
        {0xd800, {.op = Op::end, .interrupt = true, .reset = true}},
        {0xc400, {.op = Op::interrupt}},
        {0xf302, {.op = Op::trigger, .send = 0b001, .await = trigger_pin | 0b110}},
    };
    for (const auto& [word, instruction] : cases) {
        EXPECT_EQ(decode(word), instruction) << std::hex << word;
        EXPECT_EQ(encode(instruction), word);
    }
}

TEST(Instruction, CallsUnlistedWordsInvalid) {
    for (const Word word : std::vector<Word>{0x0100, 0x4100, 0x41ff, 0x8000, 0x8464, 0x9320, 0x9d82,
                                             0x9e80, 0xc001, 0xe001})
        EXPECT_EQ(decode(word).op, Op::invalid) << std::hex << word;
}

TEST(Instruction, EncodesEveryValidWordBackToItself) {
    for (unsigned word = 0; word <= 0xffff; ++word) {
        if (const auto instruction = decode(static_cast<Word>(word));
            instruction.op != Op::invalid) {
            ASSERT_EQ(encode(instruction), word);
        }
    }
}

TEST(Instruction, NeverWrapsAnOperandIntoAnotherInstruction) {
    EXPECT_THROW(encode({.op = Op::branch, .value = 64}), std::invalid_argument);
    EXPECT_THROW(encode({.op = Op::ld, .target = d}), std::invalid_argument);
    EXPECT_THROW(encode({.op = Op::ramp, .value = 1, .prescale = true}), std::invalid_argument);
}

} // namespace
} // namespace lp55
