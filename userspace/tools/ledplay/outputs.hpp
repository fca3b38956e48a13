// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"
#include "pixels/chains/arrangement.hpp"
#include "pixels/output.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::ledplay {

/// Reads --ledchain.
pixels::Arrangement read_arrangement(const cli::Arguments& arguments);

/// Returns the size of --size, or else that of the chains or of the matrix. No device is opened for
/// this.
std::optional<pixels::Size> given_size(const cli::Arguments& arguments);

/// Tells whether frames are made as fast as possible, and not in real time.
bool is_recording(const cli::Arguments& arguments);
/// Tells whether the output is a PNG file, or a preview that goes into a pipe.
bool shows_only_last_frame(const cli::Arguments& arguments);

/// The chains, the matrix or the LP55xx that the options name. Null if they name none, or if a file
/// takes its place.
std::unique_ptr<pixels::Output> open_leds(const cli::Arguments& arguments, const Host& host);

/// The file that -o names, or else the terminal.
std::unique_ptr<pixels::Output> open_picture(const cli::Arguments& arguments, pixels::Size size);

} // namespace lp55::ledplay
