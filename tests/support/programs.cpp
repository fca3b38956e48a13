// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/programs.hpp"

#include "base/strings.hpp"
#include "sim/simulate.hpp"
#include "tests/support/files.hpp"

namespace lp55::test {

Image read_image(std::string text, const Chip* chip, const std::string& starts) {
    return read_program(Source("test", std::move(text)), {chip, nullptr, starts}).image;
}

Scenario scenario_of(const std::vector<Part>& parts, const Chip& chip) {
    ProgramSet programs{&chip, std::nullopt, {}};
    for (const auto& [program, leds] : parts) {
        const Engine engine = Engine::from_index(programs.assignments.size());
        programs.assignments.push_back(
            {engine, single_program(read_image(program, &chip), engine), leds});
    }
    return {lay_out(programs), 0, {}};
}

Scenario image_scenario(const Image& image) {
    if (!image.engines().empty())
        return {lay_out({image.chip, without_padding(image), {}}), 0, {}};
    return {lay_out({image.chip,
                     std::nullopt,
                     {{engine1, single_program(image, engine1), LedMask::from_bits(1)}}}),
            0,
            {}};
}

Trace simulated(const Scenario& scenario, Ticks length) {
    struct Recorder : SampleSink {
        Trace trace;
        void add(const Sample& sample) override { trace.record(sample.time, sample.levels); }
    } recorder;
    simulate(scenario, length, recorder);
    return recorder.trace;
}

std::vector<Image> corpus_images() {
    std::vector<Image> images;
    for (const auto& path : files_under(corpus_path("programs"), "")) {
        const auto has = [&](const char* part) {
            return path.find(part, corpus_path("").size()) != std::string::npos;
        };
        const Chip* chip = has("lp5562")                                     ? &lp5562
                           : has("lp5521")                                   ? &lp5521
                           : has("zyxel") || has("openwrt") || has("lp5xxx") ? &lp5569
                                                                             : &lp5523;
        if (path.ends_with(".hex") || path.ends_with(".txt"))
            images.push_back(read_program(Source::read(path), {chip, nullptr, ""}).image);
    }
    EXPECT_GE(images.size(), 30) << "the corpus lacks programs";
    return images;
}

std::vector<std::pair<std::string, Scenario>> nokia_patterns() {
    const auto ini = contents(corpus_path("mce/fremantle-2013.ini"));
    const auto begin = ini.find("\n[LEDPatternLystiRX51]");
    const auto section = std::string_view(ini).substr(begin, ini.find("\n[", begin + 1) - begin);

    std::vector<std::pair<std::string, Scenario>> patterns;
    for (const auto line : split(section, '\n')) {
        const auto fields = split(trim(line), ';');
        if (!line.starts_with("Pattern") || fields.size() < 6)
            continue;
        const auto leds = [&](std::string_view blue_green_red) {
            unsigned bits = 0;
            for (unsigned i = 0; i < 3; ++i)
                bits |=
                    fields[3].find(blue_green_red[i]) != std::string_view::npos ? 0x10U << i : 0;
            return LedMask::from_bits(bits);
        };
        patterns.emplace_back(line.substr(0, line.find('=')),
                              scenario_of({{std::string(fields[4]), leds("bgr")},
                                           {std::string(fields[5]), leds("BGR")}}));
    }
    EXPECT_GE(patterns.size(), 13) << "the corpus lacks Nokia's patterns";
    return patterns;
}

} // namespace lp55::test
