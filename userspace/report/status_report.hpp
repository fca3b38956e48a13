// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "device/device.hpp"
#include "report/json.hpp"

#include <string>

namespace lp55 {

std::string_view to_string(EngineActivity activity);

inline constexpr char unused_word = '.';
/// A character for each word: the engine whose code it is, 't' for a table's row, or unused_word.
std::string memory_map(const Memory& memory);

struct StatusReport {
    DeviceStatus status;
    Memory memory;
    std::vector<Problem> notes; ///< Why an LED may be dark, or at risk.
};

StatusReport read_status_report(Device& device, Restart restart);

std::string status_text(const Device& device, const StatusReport& report);
Json status_json(const Device& device, const StatusReport& report);

/// The engines and levels in one line.
std::string moment_text(const Board& board, const DeviceStatus& status);
Json moment_json(Duration time, const Board& board, const DeviceStatus& status);

} // namespace lp55
