// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/problem.hpp"
#include "board/board.hpp"
#include "isa/address.hpp"
#include "isa/engine.hpp"
#include "isa/led.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55 {

struct LoadOptions {
    bool run = true;
    bool verify = true;
    bool dry_run = false; ///< Check everything, and write nothing.
    /// The current for the LEDs that the programs drive. By default currents stay as they are, but
    /// on a chip that has to be started, where they become the board's.
    std::optional<Current> current = {};
    std::optional<Current> max_current = {}; ///< The user's limit; see current_limit().
    bool knows_engine_order = false; ///< The programs were compiled with Device::board_context().
};

struct LoadedEngine {
    Engine engine;
    std::string name;
    std::size_t words = 0;
    std::optional<Address> start; ///< Not known in a dry run.
    bool has_row = false;
    LedMask leds; ///< Those that the program can drive.
};

enum class Verification { done, skipped, impossible };

struct LoadReport {
    std::vector<LoadedEngine> engines;
    std::vector<Engine> left_running; ///< Engines that were not named.
    std::size_t words_used = 0;       ///< By `engines`, with LED rows and added jumps.
    Verification verification = Verification::skipped;
    std::size_t words_verified = 0;
    bool started = false;
    std::vector<Problem> warnings;
};

} // namespace lp55
