// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "sim/trace.hpp"

namespace lp55::test {

compiler::Compiled compiled(const std::string& text, const compiler::Options& options = {});
compiler::Compiled compiled_example(const std::string& name);

Trace light_of(const compiler::Compiled& program, Duration length, std::uint8_t variable_d = 0);

/// How many times an LED comes on in each burst, where bursts are further apart than `pause`.
std::vector<int> bursts(const Trace& trace, Led led, Duration pause);

} // namespace lp55::test
