// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/chain_output.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {

Pixel split_off_white(Pixel colour, Pixel white) {
    const std::array<double, 3> wanted{colour.r / 255.0, colour.g / 255.0, colour.b / 255.0};
    const std::array<double, 3> given{white.r / 255.0, white.g / 255.0, white.b / 255.0};
    double share = 1;
    for (std::size_t i = 0; i < 3; ++i)
        if (given[i] > 0)
            share = std::min(share, wanted[i] / given[i]);
    const double room = 1 - share * std::ranges::min(given);
    // The nudge keeps a value that is whole in theory from being cut to the one below.
    const auto scaled = [](double value) { return static_cast<std::uint8_t>(value * 255 + 1e-6); };
    const auto rest = [&](std::size_t i) {
        return scaled((wanted[i] - share * given[i]) / (room > 0 ? room : 1));
    };
    return {rest(0), rest(1), rest(2), scaled(share)};
}

ChainOutput::ChainOutput(Arrangement arrangement, Opener open) : open_(std::move(open)) {
    adopt(std::move(arrangement));
}

void ChainOutput::add_chain(std::string_view initialization) {
    Arrangement larger = arrangement_;
    larger.add(initialization);
    adopt(std::move(larger));
}

void ChainOutput::adopt(Arrangement arrangement) {
    while (strips_.size() < arrangement.chains().size()) {
        const auto& chain = arrangement.chains()[strips_.size()];
        strips_.push_back(open_(chain));
        drives_.emplace_back(chain.leds.size());
    }
    arrangement_ = std::move(arrangement);
}

std::optional<Duration> ChainOutput::refresh_interval() const {
    std::optional<Duration> shortest;
    for (const auto& strip : strips_)
        if (const auto interval = strip->refresh_interval())
            shortest = std::min(shortest.value_or(*interval), *interval);
    return shortest;
}

void ChainOutput::show(const Frame& frame, Duration /*time*/) {
    const auto& chains = arrangement_.chains();
    for (std::size_t index = 0; index < chains.size(); ++index)
        for (std::size_t led = 0; led < drives_[index].size(); ++led) {
            const auto& position = chains[index].leds[led];
            Drive& drive = drives_[index][led] = {};
            if (!position || !frame.contains(position->x, position->y))
                continue;
            const Section& section = arrangement_.sections()[position->section];
            Pixel pixel = frame.at(position->x, position->y);
            pixel.a = dim(pixel.a, master_brightness);
            pixel = over_black(pixel);
            if (section.type.layout->has_white()) {
                pixel = split_off_white(pixel, section.white);
                drive.w = section.curves[3](pixel.a);
            }
            drive.r = section.curves[0](pixel.r);
            drive.g = section.curves[1](pixel.g);
            drive.b = section.curves[2](pixel.b);
        }
    keep_power_limit();
    for (std::size_t index = 0; index < chains.size(); ++index)
        strips_[index]->send(drives_[index]);
}

ChainOutput::Power ChainOutput::power() const {
    Power total;
    for (std::size_t index = 0; index < drives_.size(); ++index) {
        const LedChip& chip = *arrangement_.chains()[index].type.chip;
        // As it is sent, since rounding up to eight bits counts for much in a dim frame.
        const auto share = [&](std::uint16_t pwm) {
            return chip.has_16_bits ? pwm / 65535.0 : to_pwm8(pwm) / 255.0;
        };
        for (const auto& [r, g, b, w] : drives_[index]) {
            const double colours = chip.only_brightest_draws ? share(std::max({r, g, b}))
                                                             : share(r) + share(g) + share(b);
            total.light += colours * chip.colour_milliwatts + share(w) * chip.white_milliwatts;
            total.idle += chip.idle_milliwatts;
        }
    }
    return total;
}

unsigned ChainOutput::milliwatts() const {
    const auto [idle, light] = power();
    return static_cast<unsigned>(std::lround(idle + light));
}

void ChainOutput::keep_power_limit() {
    if (!max_milliwatts)
        return;
    for (Power now = power(); now.light > 0 && now.idle + now.light > *max_milliwatts;
         now = power()) {
        const double factor = std::clamp((*max_milliwatts - now.idle) / now.light, 0.0, 0.995);
        for (auto& chain : drives_)
            for (Drive& drive : chain)
                for (std::uint16_t* pwm : {&drive.r, &drive.g, &drive.b, &drive.w})
                    *pwm = static_cast<std::uint16_t>(*pwm * factor);
    }
}

void ChainOutput::darken() {
    // One chain that has gone must not leave the others lit.
    std::optional<Error> first_failure;
    for (const auto& strip : strips_) {
        try {
            strip->clear();
        } catch (const Error& error) {
            first_failure = first_failure.value_or(error);
        }
    }
    if (first_failure)
        throw Error(*first_failure);
}

} // namespace lp55::pixels
