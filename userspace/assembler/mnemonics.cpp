// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/mnemonics.hpp"

#include "base/strings.hpp"

#include <array>

namespace lp55::assembler {
namespace {

constexpr auto mnemonics = std::to_array<Mnemonic>({
    {"ramp", Op::ramp},
    {"wait", Op::wait},
    {"set_pwm", Op::set_pwm},
    {"branch", Op::branch},
    {"jne", Op::jne},
    {"jl", Op::jl},
    {"jge", Op::jge},
    {"je", Op::je},
    {"ld", Op::ld},
    {"add", Op::add},
    {"sub", Op::sub},
    {"end", Op::end},
    {"int", Op::interrupt},
    {"trigger", Op::trigger},
    {"trig_clear", Op::trigger, &lp5569},
    {"rst", Op::rst},
    {"start", Op::rst, &lp5562},
    {"gotostart", Op::rst, &lp5562},
    {"mux_map_start", Op::mux_map_start},
    {"map_start", Op::mux_map_start, &lp5569},
    {"mux_ld_start", Op::mux_ld_start},
    {"load_start", Op::mux_ld_start, &lp5569},
    {"mux_ld_end", Op::mux_ld_end},
    {"load_end", Op::mux_ld_end, &lp5569},
    {"mux_map_addr", Op::mux_map_addr},
    {"map_addr", Op::mux_map_addr, &lp5569},
    {"mux_ld_addr", Op::mux_ld_addr},
    {"load_addr", Op::mux_ld_addr, &lp5569},
    {"mux_map_next", Op::mux_map_next},
    {"map_next", Op::mux_map_next, &lp5569},
    {"mux_ld_next", Op::mux_ld_next},
    {"load_next", Op::mux_ld_next, &lp5569},
    {"mux_map_prev", Op::mux_map_prev},
    {"map_prev", Op::mux_map_prev, &lp5569},
    {"mux_ld_prev", Op::mux_ld_prev},
    {"load_prev", Op::mux_ld_prev, &lp5569},
    {"mux_sel", Op::mux_sel},
    {"map_sel", Op::mux_sel, &lp5569},
    {"mux_clr", Op::mux_clr},
    {"map_clr", Op::mux_clr, &lp5569},
});

constexpr std::array<std::string_view, 4> variable_names{"ra", "rb", "rc", "rd"};

Op plain_form(Op op) {
    switch (op) {
    case Op::ramp_variable:
        return Op::ramp;
    case Op::set_pwm_variable:
        return Op::set_pwm;
    case Op::branch_variable:
        return Op::branch;
    case Op::add_variables:
        return Op::add;
    case Op::sub_variables:
        return Op::sub;
    default:
        return op;
    }
}

} // namespace

const Mnemonic* find_mnemonic(std::string_view name) {
    const auto lower = lower_case(name);
    for (const auto& mnemonic : mnemonics)
        if (mnemonic.name == lower)
            return &mnemonic;
    return nullptr;
}

std::vector<std::string_view> mnemonic_names() {
    std::vector<std::string_view> names{"dw", "ds"};
    for (const auto& mnemonic : mnemonics)
        names.push_back(mnemonic.name);
    return names;
}

std::string_view mnemonic_of(Op op, const Chip& chip) {
    const Chip* own = chip.is_basic() ? &lp5562 : &chip;
    std::string_view common;
    for (const auto& mnemonic : mnemonics) {
        if (mnemonic.op != plain_form(op))
            continue;
        if (mnemonic.spelling_of == nullptr)
            common = mnemonic.name;
        else if (mnemonic.spelling_of == own && op != Op::trigger)
            return mnemonic.name;
    }
    return common;
}

std::optional<Variable> find_variable(std::string_view name) {
    for (std::size_t i = 0; i < variable_names.size() && name.size() == 2; ++i)
        if (variable_names[i] == lower_case(name))
            return static_cast<Variable>(i);
    return std::nullopt;
}

std::string_view name_of(Variable variable) {
    return variable_names.at(static_cast<std::size_t>(variable));
}

} // namespace lp55::assembler
