// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/instruction.hpp"

/// The instructions that the experiments use, under the assembler's names.
namespace lp55::conformance::words {

using Byte = std::uint8_t;

inline constexpr Variable a = Variable::a;
inline constexpr Variable b = Variable::b;
inline constexpr Variable c = Variable::c;
inline constexpr Variable d = Variable::d;

inline Word set_pwm(Byte level) {
    return encode({.op = Op::set_pwm, .value = level});
}
inline Word wait(Byte ticks) {
    return encode({.op = Op::wait, .step_time = ticks});
}
/// The count is in units of 15.6 ms.
inline Word long_wait(Byte time) {
    return encode({.op = Op::wait, .step_time = time, .prescale = true});
}
inline Word ramp_up(Byte steps, Byte ticks_each) {
    return encode({.op = Op::ramp, .value = steps, .step_time = ticks_each});
}

inline Word ld(Variable target, Byte value) {
    return encode({.op = Op::ld, .value = value, .target = target});
}
inline Word add(Variable target, Byte value) {
    return encode({.op = Op::add, .value = value, .target = target});
}
inline Word add(Variable target, Variable x, Variable y) {
    return encode({.op = Op::add_variables, .target = target, .x = x, .y = y});
}

inline constexpr Byte for_ever = 0;
inline Word branch(Byte count, Byte to) {
    return encode({.op = Op::branch, .value = count, .address = to});
}
inline Word branch(Variable count, Byte to) {
    return encode({.op = Op::branch_variable, .address = to, .x = count});
}
inline Word jne(Variable x, Variable y, Byte skip) {
    return encode({.op = Op::jne, .address = skip, .x = x, .y = y});
}
inline Word jl(Variable x, Variable y, Byte skip) {
    return encode({.op = Op::jl, .address = skip, .x = x, .y = y});
}
inline Word interrupt() {
    return encode({.op = Op::interrupt});
}
inline Word end() {
    return encode({.op = Op::end});
}
inline Word end_with_reset() {
    return encode({.op = Op::end, .reset = true});
}

inline Word mux_sel(Byte led) {
    return encode({.op = Op::mux_sel, .value = led});
}
inline Word mux_clr() {
    return encode({.op = Op::mux_clr});
}
inline Word mux_map_start(Byte row) {
    return encode({.op = Op::mux_map_start, .address = row});
}
inline Word mux_map_next() {
    return encode({.op = Op::mux_map_next});
}
inline Word mux_ld_start(Byte row) {
    return encode({.op = Op::mux_ld_start, .address = row});
}
inline Word mux_ld_end(Byte row) {
    return encode({.op = Op::mux_ld_end, .address = row});
}
inline Word mux_ld_addr(Byte row) {
    return encode({.op = Op::mux_ld_addr, .address = row});
}

inline Word send(Engine to) {
    return encode({.op = Op::trigger, .send = trigger_of(to)});
}
inline Word await(Engine from) {
    return encode({.op = Op::trigger, .await = trigger_of(from)});
}
inline Word send_and_await(Engine other) {
    return send(other) | await(other);
}

} // namespace lp55::conformance::words
