// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"
#include "pixels/output.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::ledplay {

/// --matrix, --page, --blink and --breath.
std::vector<cli::Option> matrix_options();

/// Reads those, --device and --force. Sends the chip nothing yet.
std::unique_ptr<pixels::Output> open_matrix(const cli::Arguments& arguments, const Host& host,
                                            std::uint8_t master_brightness);

/// Leaves the chip behind an output from open_matrix() playing the frames for ever.
void auto_play(pixels::Output& matrix, const std::vector<pixels::Frame>& frames, Duration each);

/// Where --device says that an IS31FL3731 is. Throws UsageError, with `usual` in its advice.
BusAddress matrix_address(const cli::Arguments& arguments, I2cAddress usual);

/// `ledplay infinity60`, given the words after those two.
int run_infinity60(const std::vector<std::string>& words, const Host& host);

} // namespace lp55::ledplay
