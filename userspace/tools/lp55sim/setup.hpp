// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "sim/run.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55 {

/// What the command line says is to be simulated.
struct Setup {
    Scenario scenario;
    Board board;
    std::string title;
};

std::vector<cli::Option> setup_options();
Setup read_setup(const cli::Arguments& arguments);

} // namespace lp55
