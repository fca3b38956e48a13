// SPDX-License-Identifier: GPL-2.0-only
// What --csv and --report write, from what the chips have recorded.
#pragma once

#include "base/byte_sink.hpp"
#include "fakes/boards/board_chips.hpp"
#include "fakes/bus/fake_bus.hpp"

namespace lp55::fakes {

/// For several chips, the columns are named like "0x32:D1".
void write_csv(ByteSink& output, std::span<const BoardChip> chips);

void write_report(ByteSink& output, std::span<const BoardChip> chips, const Traffic& traffic);

/// A line for each output that has been lit above its max-cur.
std::vector<std::string> overdriven_outputs(std::span<const BoardChip> chips);

} // namespace lp55::fakes
