// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/chains/arrangement.hpp"
#include "pixels/chains/strip.hpp"
#include "pixels/output.hpp"

#include <functional>
#include <memory>

namespace lp55::pixels {

/// For a chain with a white channel, returns what is left for red, green and blue, and white as
/// `a`.
Pixel split_off_white(Pixel colour, Pixel white);

/// Shows frames on an arrangement's chains.
class ChainOutput final : public Output {
public:
    using Opener = std::function<std::unique_ptr<Strip>(const Arrangement::Chain&)>;

    ChainOutput(Arrangement arrangement, Opener open);

    std::uint8_t master_brightness = 255;
    /// The power limit for all chains together, with what their LEDs draw when dark. Frames are
    /// dimmed to keep it.
    std::optional<unsigned> max_milliwatts;

    /// Adds a section or a chain, as Arrangement::add() does; size() may grow. If that fails,
    /// nothing has changed.
    void add_chain(std::string_view initialization);
    /// What the last frame draws.
    unsigned milliwatts() const;

    Size size() const override { return arrangement_.size(); }
    std::optional<Duration> refresh_interval() const override;
    void show(const Frame& frame, Duration time) override;
    void darken() override;

private:
    struct Power {
        double idle = 0;
        double light = 0;
    };

    void adopt(Arrangement arrangement);
    Power power() const;
    void keep_power_limit();

    Arrangement arrangement_;
    Opener open_;
    std::vector<std::unique_ptr<Strip>> strips_;
    std::vector<std::vector<Drive>> drives_;
};

} // namespace lp55::pixels
