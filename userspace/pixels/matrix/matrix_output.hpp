// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/curve.hpp"
#include "pixels/matrix/boards.hpp"
#include "pixels/matrix/is31fl3731.hpp"
#include "pixels/output.hpp"

namespace lp55::matrix {

struct Settings {
    std::uint8_t brightness = 255; ///< Applied before the curve.
    pixels::Curve curve = pixels::Curve();
    /// Draw on this page alone, rather than on pages 0 and 1 in turn. The LEDs are dark while it
    /// is rewritten.
    std::optional<unsigned> page = {};
    std::optional<Duration> blink = {}; ///< Of all LEDs.
    std::optional<Breath> breath = {};
};

/// A board as a place for frames. A pixel is as bright as its brightest channel. No half-written
/// frame is ever shown, even if a transfer fails, and the next call puts things right.
class MatrixOutput final : public pixels::Output {
public:
    /// Checks the settings, and sends nothing yet.
    MatrixOutput(Is31fl3731 chip, const Board& board, const Settings& settings = {});

    pixels::Size size() const override { return board_->size; }
    void show(const pixels::Frame& frame, Duration time) override;
    /// Shuts the chip down, which keeps its pages.
    void darken() override;

    /// Leaves the chip playing, until show() or darken(). If it cannot, nothing is sent.
    void auto_play(std::span<const pixels::Frame> frames, Duration each, unsigned loops = 0);

private:
    Effects effects() const { return {settings_.blink, settings_.breath}; }
    Page render(const pixels::Frame& frame) const;
    // These two return the page that is then shown.
    unsigned take_over(const Page& contents);
    unsigned replace(unsigned shown, const Page& contents);
    unsigned page_after(unsigned shown) const;

    Is31fl3731 chip_;
    const Board* board_;
    Settings settings_;
    /// Empty unless the chip is known to be running, with our settings, on this page.
    std::optional<unsigned> shown_;
};

} // namespace lp55::matrix
