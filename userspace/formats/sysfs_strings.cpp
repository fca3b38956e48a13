// SPDX-License-Identifier: GPL-2.0-only
// What engineN_load takes. One program is a bare string, which reads as hex. Several are a line
// each: "engine2 9d80...".
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "formats/each_format.hpp"
#include "program/comments.hpp"
#include "program/hex.hpp"
#include "program/layout.hpp"

#include <fmt/format.h>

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

Assembly read_sysfs_strings(const SharedSource& source, const ReadOptions& options) {
    if (!is_sysfs_strings(*source))
        return from_image(read_hex(source));

    PerEngine<std::optional<Image>> programs;
    for (std::size_t number = 1; number <= source->line_count(); ++number) {
        auto line = before_comment(source->line(number));
        const auto token = take_token(line);
        if (token.empty())
            continue;
        const auto engine = engine_named(token);
        if (!engine || programs[*engine])
            throw SourceError(
                locate(*source, token),
                {Diag::syntax_error, "expected engine1, engine2 or engine3, once each"});
        programs[*engine] = read_hex(source, line);
    }
    return from_image(combine(*source, programs, options.chip));
}

Image combine(const Source& source, const PerEngine<std::optional<Image>>& programs,
              const Chip* chip) {
    ProgramSet set{chip != nullptr ? chip : &lp5523, std::nullopt, {}};
    for (const Engine engine : all_engines) {
        auto image = programs[engine];
        if (!image)
            continue;
        image->chip = set.chip;
        if (set.chip->is_basic())
            image->starts[engine1] = Address();
        if (set.chip->is_basic() && without_padding(*image).words.size() > set.chip->slot_words)
            throw SourceError(
                image->location(Address(set.chip->slot_words)),
                {Diag::program_too_long,
                 fmt::format("the program is too long: an engine of the {} has only {} words",
                             set.chip->title, set.chip->slot_words)});
        EngineProgram program = single_program(*image, engine);
        // An image has no place for the rows that engineN_leds fills.
        if (!program.row_references.empty())
            throw SourceError(
                whole_file(source.name()),
                {Diag::needs_led_row,
                 "a program in this file addresses its LED row, so it cannot be part of an image",
                 "put that program in a separate file"});
        program.reads_row = false;
        set.assignments.push_back({engine, std::move(program), std::nullopt});
    }
    return lay_out(set).image;
}

std::string write_sysfs_strings(const Assembly& file) {
    const Image& image = file.image;
    const Chip& chip = *image.chip;
    const auto programs = ProgramSet{&chip, image, {}}.as_separate_programs().assignments;
    if (programs.empty())
        return to_sysfs_string(image.words) + "\n";

    std::string text;
    for (const auto& [engine, extracted, leds] : programs) {
        const auto program = programs.size() == 1 ? single_program(image, engine) : extracted;
        const Address base = chip.stock_start(engine);
        if (!program.table_references.empty() && base.index() + program.words.size() > 128)
            throw Error({Diag::table_out_of_reach,
                         fmt::format("the Linux driver places engine{}'s program at word {}, where "
                                     "its mux tables cannot be addressed",
                                     engine.number(), base.index())});
        if (programs.size() > 1)
            text += fmt::format("engine{} ", engine.number());
        text += to_sysfs_string(program.linked(base, chip.stock_row(engine))) + "\n";
    }
    return text;
}

} // namespace lp55::format
