// SPDX-License-Identifier: GPL-2.0-only
#include "isa/instruction.hpp"

#include <array>
#include <bit>
#include <stdexcept>
#include <string_view>
#include <type_traits>

namespace lp55 {
namespace {

/// Calls `visit` with each field of an instruction and the letter that stands for it in patterns.
template <typename SomeInstruction, typename Visit>
constexpr void for_each_field(SomeInstruction& instruction, Visit visit) {
    visit('n', instruction.value);
    visit('a', instruction.address);
    visit('s', instruction.step_time);
    visit('p', instruction.prescale);
    visit('g', instruction.down);
    visit('t', instruction.target);
    visit('x', instruction.x);
    visit('y', instruction.y);
    visit('i', instruction.interrupt);
    visit('r', instruction.reset);
    visit('S', instruction.send);
    visit('W', instruction.await);
}

class Encoding {
public:
    constexpr Encoding(Op op, std::string_view pattern)
        : op_(op), pattern_(pattern), fixed_(bits_of('0') | bits_of('1')), ones_(bits_of('1')) {}

    constexpr Op op() const { return op_; }
    constexpr bool matches(Word word) const { return (word & fixed_) == ones_; }

    Instruction unpack(Word word) const {
        Instruction instruction{.op = op_};
        for_each_field(instruction, [&](char letter, auto& field) {
            if (const unsigned bits = bits_of(letter))
                field = static_cast<std::remove_reference_t<decltype(field)>>(
                    (word & bits) >> std::countr_zero(bits));
        });
        return instruction;
    }

    Word pack(const Instruction& instruction) const {
        unsigned word = ones_;
        for_each_field(instruction, [&](char letter, auto field) {
            if (const unsigned bits = bits_of(letter))
                word |= static_cast<unsigned>(field) << std::countr_zero(bits) & bits;
        });
        return static_cast<Word>(word);
    }

private:
    constexpr unsigned bits_of(char letter) const {
        unsigned bits = 0;
        for (const char c : pattern_)
            if (c != ' ')
                bits = bits << 1 | (c == letter ? 1 : 0);
        return bits;
    }

    Op op_;
    std::string_view pattern_;
    unsigned fixed_;
    unsigned ones_;
};

// The first match counts.
// clang-format off
constexpr std::array full_encodings{
    Encoding{Op::rst,              "0000 0000 0000 0000"},
    Encoding{Op::set_pwm,          "0100 0000 nnnn nnnn"},
    Encoding{Op::invalid,          "0000 0001 0000 0000"},
    Encoding{Op::invalid,          "0100 0001 .... ...."},
    Encoding{Op::wait,             "0pss sssg 0000 0000"},
    Encoding{Op::ramp,             "0pss sssg nnnn nnnn"},
    Encoding{Op::ramp_variable,    "1000 0100 00pg xxyy"},
    Encoding{Op::set_pwm_variable, "1000 0100 0110 00xx"},
    Encoding{Op::branch_variable,  "1000 011a aaaa aaxx"},
    Encoding{Op::jne,              "1000 100a aaaa xxyy"},
    Encoding{Op::jl,               "1000 101a aaaa xxyy"},
    Encoding{Op::jge,              "1000 110a aaaa xxyy"},
    Encoding{Op::je,               "1000 111a aaaa xxyy"},
    Encoding{Op::mux_map_start,    "1001 1100 0aaa aaaa"},
    Encoding{Op::mux_ld_end,       "1001 1100 1aaa aaaa"},
    Encoding{Op::mux_clr,          "1001 1101 0000 0000"},
    Encoding{Op::mux_sel,          "1001 1101 0nnn nnnn"},
    Encoding{Op::mux_map_next,     "1001 1101 1000 0000"},
    Encoding{Op::mux_ld_next,      "1001 1101 1000 0001"},
    Encoding{Op::mux_map_prev,     "1001 1101 1100 0000"},
    Encoding{Op::mux_ld_prev,      "1001 1101 1100 0001"},
    Encoding{Op::mux_ld_start,     "1001 1110 0aaa aaaa"},
    Encoding{Op::mux_ld_addr,      "1001 1111 0aaa aaaa"},
    Encoding{Op::mux_map_addr,     "1001 1111 1aaa aaaa"},
    Encoding{Op::invalid,          "1001 11.. .... ...."}, // D cannot be a target
    Encoding{Op::ld,               "1001 tt00 nnnn nnnn"},
    Encoding{Op::add,              "1001 tt01 nnnn nnnn"},
    Encoding{Op::sub,              "1001 tt10 nnnn nnnn"},
    Encoding{Op::add_variables,    "1001 tt11 0000 xxyy"},
    Encoding{Op::sub_variables,    "1001 tt11 0001 xxyy"},
    Encoding{Op::branch,           "101n nnnn naaa aaaa"},
    Encoding{Op::end,              "110i r000 0000 0000"},
    Encoding{Op::interrupt,        "1100 0100 0000 0000"},
    Encoding{Op::trigger,          "111W WWWW WSSS SSS0"},
};

constexpr std::array basic_encodings{
    Encoding{Op::rst,              "0000 0000 0000 0000"},
    Encoding{Op::set_pwm,          "0100 0000 nnnn nnnn"},
    Encoding{Op::invalid,          "0000 0000 .... ...."},
    Encoding{Op::wait,             "0pss ssss g000 0000"},
    Encoding{Op::ramp,             "0pss ssss gnnn nnnn"}, // n is one less than the steps
    Encoding{Op::branch,           "101n nnnn naaa aaaa"},
    Encoding{Op::end,              "110i r... .... ...."},
    Encoding{Op::trigger,          "111W WWWW WSSS SSS."},
};
// clang-format on

std::span<const Encoding> encodings(InstructionSet set) {
    if (set == InstructionSet::basic)
        return basic_encodings;
    return full_encodings;
}

bool counts_steps_from_zero(Op op, InstructionSet set) {
    return op == Op::ramp && set == InstructionSet::basic;
}

} // namespace

Instruction decode(Word word, InstructionSet set) {
    for (const auto& encoding : encodings(set)) {
        if (!encoding.matches(word))
            continue;
        Instruction instruction = encoding.unpack(word);
        if (counts_steps_from_zero(instruction.op, set))
            ++instruction.value;
        return instruction;
    }
    return {.op = Op::invalid};
}

Word encode(const Instruction& instruction, InstructionSet set) {
    Instruction fields = instruction;
    if (counts_steps_from_zero(instruction.op, set))
        --fields.value;
    for (const auto& encoding : encodings(set)) {
        if (encoding.op() != instruction.op || instruction.op == Op::invalid)
            continue;
        if (const Word word = encoding.pack(fields); decode(word, set) == instruction)
            return word;
    }
    throw std::invalid_argument("the instruction has no encoding");
}

} // namespace lp55
