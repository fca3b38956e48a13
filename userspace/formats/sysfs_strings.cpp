// SPDX-License-Identifier: GPL-2.0-only
// What engineN_load takes. One program is a bare string, which reads as hex. Several are a line
// each: "engine2 9d80...".
#include "base/strings.hpp"
#include "formats/each_format.hpp"
#include "program/comments.hpp"
#include "program/hex.hpp"
#include "program/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::format {
namespace {

std::optional<Engine> engine_named(std::string_view token) {
    for (const Engine engine : all_engines)
        if (lower_case(token) == fmt::format("engine{}", engine.number()))
            return engine;
    return std::nullopt;
}

} // namespace

bool is_sysfs_strings(const Source& source) {
    const auto token = first_token(source);
    if (!engine_named(token))
        return false;
    const auto after = text_after(source, token);
    return !after.empty() && hex_digit(after.front());
}

ProgramFile read_sysfs_strings(const SharedSource& source, const Chip* chip) {
    if (!is_sysfs_strings(*source))
        return from_image(read_hex(source));

    ProgramSet programs{chip != nullptr ? chip : &lp5523, std::nullopt, {}};
    for (std::size_t number = 1; number <= source->line_count(); ++number) {
        auto line = before_comment(source->line(number));
        const auto token = take_token(line);
        if (token.empty())
            continue;
        const auto engine = engine_named(token);
        if (!engine || std::ranges::count(programs.assignments, *engine, &Assignment::engine) > 0)
            throw SourceError(locate(*source, token),
                              "expected engine1, engine2 or engine3, once each");

        Image image = read_hex(source, line);
        image.chip = programs.chip;
        if (image.chip->is_basic())
            image.starts[engine1] = Address();
        programs.assignments.push_back({*engine, sole_program(image, *engine), std::nullopt});
    }
    // An image has no place for the rows that engineN_leds fills.
    for (auto& assignment : programs.assignments) {
        if (!assignment.program.row_references.empty())
            throw SourceError(whole_file(source->name()),
                              "a program here names its LED row, so it cannot be part "
                              "of an image; give it in a file of its own");
        assignment.program.reads_row = false;
    }
    return from_image(lay_out(programs).image);
}

std::string write_sysfs_strings(const ProgramFile& file) {
    const Image& image = file.image;
    const Chip& chip = *image.chip;
    const auto programs = ProgramSet{&chip, image, {}}.as_separate_programs().assignments;
    if (programs.empty())
        return to_sysfs_string(image.words) + "\n";

    std::string text;
    for (const auto& [engine, extracted, leds] : programs) {
        const auto program = programs.size() == 1 ? sole_program(image, engine) : extracted;
        const Address base = chip.stock_start(engine);
        if (!program.table_references.empty() && base.index() + program.words.size() > 128)
            throw Error(fmt::format(
                "Linux puts engine{}'s program at word {}, where its tables are out of reach",
                engine.number(), base.index()));
        if (programs.size() > 1)
            text += fmt::format("engine{} ", engine.number());
        text += to_sysfs_string(program.linked(base, chip.stock_row(engine))) + "\n";
    }
    return text;
}

} // namespace lp55::format
