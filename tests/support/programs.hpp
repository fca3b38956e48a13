// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/formats.hpp"
#include "sim/run.hpp"
#include "sim/trace.hpp"

#include <string>
#include <vector>

namespace lp55::test {

/// In any format.
Image read_image(std::string text, const Chip* chip = nullptr, const std::string& starts = "");

struct Part {
    std::string program;
    LedMask leds = {};
};

/// A program for each of the first engines, as lp55sim would lay them out.
Scenario scenario_of(const std::vector<Part>& parts, const Chip& chip = lp5523);
/// A file with no starts is taken as engine 1's program, on D1.
Scenario image_scenario(const Image& image);

Trace simulated(const Scenario& scenario, Ticks length);

/// The programs in the corpus, but for source and listings, each read for its own chip.
std::vector<Image> corpus_images();

/// The lines of Nokia's patterns for the N900, as name and scenario.
std::vector<std::pair<std::string, Scenario>> nokia_patterns();

} // namespace lp55::test
