// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/program_arguments.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "program/hex.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::cli {
namespace {

std::optional<Engine> parse_engine_word(const std::string& word) {
    constexpr std::string_view prefix = "engine";
    const auto number = lower_case(word).starts_with(prefix)
                            ? parse_unsigned(word.substr(prefix.size()))
                            : std::nullopt;
    if (!number)
        return std::nullopt;
    if (*number < 1 || *number > Engine::count)
        throw UsageError(fmt::format("there is no {}; use engine1, engine2 or engine3", word));
    return Engine::from_number(*number);
}

} // namespace

ProgramArguments::ProgramArguments(const Arguments& arguments)
    : starts_(arguments.value(starts_option.name)) {
    for (const auto& [option, value] : arguments.items()) {
        if (option.empty())
            add_operand(value);
        else if (option == leds_option.name)
            add_leds(value);
    }
    if (entries_.empty())
        throw UsageError("no program is given; try: engine1 prog.hex");
    for (const auto& entry : entries_) {
        if (entry.engine && entry.path.empty())
            throw UsageError(fmt::format("engine{} needs a file after it", entry.engine->number()));
        if (!entry.engine && entries_.size() > 1)
            throw UsageError(fmt::format("'{}' needs engine1, engine2 or engine3 before it; only a "
                                         "whole image stands alone",
                                         entry.path));
    }
    if (starts_ && entries_.size() > 1)
        throw UsageError("--starts is for a single file");
    if (std::ranges::count(entries_, "-", &Entry::path) > 1)
        throw UsageError("standard input can be read only once");
}

void ProgramArguments::add_operand(const std::string& word) {
    if (const auto engine = parse_engine_word(word)) {
        if (std::ranges::count(entries_, engine, &Entry::engine) > 0)
            throw UsageError(fmt::format("{} is named twice", word));
        entries_.push_back({engine, "", std::nullopt});
    } else if (!entries_.empty() && entries_.back().path.empty()) {
        entries_.back().path = word;
    } else {
        entries_.push_back({std::nullopt, word, std::nullopt});
    }
}

void ProgramArguments::add_leds(const std::string& leds) {
    if (entries_.empty() || !entries_.back().engine)
        throw UsageError("--leds belongs after an engine, as in: engine1 prog.hex --leds r,g");
    if (entries_.back().leds)
        throw UsageError("--leds is given twice for one engine; use a list such as r,g");
    entries_.back().leds = leds;
}

Image ProgramArguments::read_image(const Entry& entry, const Chip& chip) const {
    Image image = read_hex(Source::read(entry.path));
    if (starts_)
        image.starts = parse_starts(*starts_, chip);
    for (const Engine engine : image.engines())
        if (const auto start = image.starts[engine]->index(); start >= image.words.size())
            throw SourceError(whole_file(image.name),
                              fmt::format("engine{} starts at word {}, but the file has only {}",
                                          engine.number(), start,
                                          counted(image.words.size(), "word")));
    return image;
}

ProgramSet ProgramArguments::read(const Chip& chip, const Board& board) const {
    ProgramSet programs;
    for (const auto& entry : entries_) {
        const auto leds = entry.leds ? std::optional(board.parse_leds(*entry.leds)) : std::nullopt;
        const Image image = read_image(entry, chip);
        if (entry.engine)
            programs.assignments.push_back(
                {*entry.engine, sole_program(image, *entry.engine, chip), leds});
        else if (image.engines().empty())
            throw UsageError(fmt::format("{} does not say where the engines start; write 'engine1 "
                                         "{}' for one engine's program, or give --starts",
                                         image.name, entry.path));
        else
            programs.image = without_padding(image, chip);
    }
    return programs;
}

} // namespace lp55::cli
