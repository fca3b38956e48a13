// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/player.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::ledplay {

/// What is to be played.
struct Subject {
    std::optional<pixels::Size> own_size;
    /// Makes the show, once it is known how large that must be.
    std::function<std::shared_ptr<pixels::Show>(pixels::Size)> stage;
    bool may_be_endless = false;
};

/// Reads and checks it whole, and touches no device.
Subject read_subject(const cli::Arguments& arguments, Clock& clock, Duration frame_time);

} // namespace lp55::ledplay
