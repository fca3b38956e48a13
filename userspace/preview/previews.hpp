// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/byte_sink.hpp"
#include "base/clock.hpp"
#include "board/board.hpp"
#include "sim/trace.hpp"

#include <functional>
#include <memory>

/// The ways to show what LEDs do. Each is a sink that writes to `output` as samples come, in
/// constant memory.
namespace lp55::preview {

struct Subject {
    const Board& board;
    std::string title;
    Ticks length;
    LedMask leds;        ///< Those worth a row of their own.
    bool colour = false; ///< For text.
};

using Sink = std::unique_ptr<SampleSink>;

/// Writes "ms,D1,...,D9", and a row at each change. Times are rounded to a microsecond.
Sink csv(ByteSink& output, const Subject& subject);
/// Writes a value change dump, for GTKWave.
Sink vcd(ByteSink& output, const Subject& subject);
/// A timeline, with a colour band and a curve for each LED.
Sink svg(ByteSink& output, const Subject& subject);
/// An animation that loops. Throws Error if it would be longer than ten minutes.
Sink gif(ByteSink& output, const Subject& subject);
/// A line of text for each LED that was lit. It shows peaks, so that no flash is too short, and
/// marks the gaps that they hide.
Sink strip_chart(ByteSink& output, const Subject& subject);

/// Redraws one line of a terminal in real time. `wait` lets time pass, and may throw to stop.
Sink live(ByteSink& output, const Subject& subject, std::function<void(Ticks until)> wait);

} // namespace lp55::preview
