// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "base/file.hpp"
#include "board/board.hpp"
#include "sim/trace.hpp"

#include <functional>
#include <memory>

/// The ways to show what LEDs do. Each is a sink that writes to `output` as samples come, in
/// constant memory, and leaves committing it to the caller.
namespace lp55::preview {

struct Subject {
    const Board& board;
    std::string title;
    Ticks length;
    LedMask leds;        ///< Those worth a row of their own.
    bool colour = false; ///< For text.
};

using Sink = std::unique_ptr<SampleSink>;

/// "ms,D1,...,D9", and a row at each change. Times are rounded to a microsecond.
Sink csv(OutputFile& output, const Subject& subject);
/// For GTKWave.
Sink vcd(OutputFile& output, const Subject& subject);
/// A timeline, with a colour band and a curve for each LED.
Sink svg(OutputFile& output, const Subject& subject);
/// An animation that loops. Throws Error if it would be longer than ten minutes.
Sink gif(OutputFile& output, const Subject& subject);
/// A line of text for each LED that was lit. It shows peaks, so that no flash is too short.
Sink strip_chart(OutputFile& output, const Subject& subject);

/// Redraws one line of a terminal in real time. `wait` lets time pass, and may throw to stop.
Sink live(OutputFile& output, const Subject& subject, std::function<void(Ticks until)> wait);

} // namespace lp55::preview
