// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "device/device.hpp"

#include <string>

namespace lp55::ctl {

std::string_view to_string(Occupation occupation);

inline constexpr char unused_word = '.';
/// A character for each word: the engine whose code it is, 't' for a table's row, or unused_word.
std::string memory_map(const Memory& memory);

std::string status_text(const Device& device, const DeviceStatus& status, const Memory& memory);
std::string status_json(const Device& device, const DeviceStatus& status, const Memory& memory);

/// The engines and levels in one line.
std::string moment_text(const Board& board, const DeviceStatus& status);
std::string moment_json(Duration time, const Board& board, const DeviceStatus& status);

} // namespace lp55::ctl
