// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/program_arguments.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "board/named_chip.hpp"
#include "patterns/spelling.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/pattern_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::cli {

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

ReadOptions read_options(const Arguments& arguments) {
    ReadOptions options;
    options.starts = arguments.value(starts_option.name).value_or("");
    if (const auto board = arguments.value("board"))
        options.board = &find_board(*board);
    if (const auto format = arguments.value(from_option.name))
        options.format = &find_format(*format);
    if (const auto name = arguments.value(chip_option.name))
        options.chip = &named_chip(*name);
    return options;
}

ProgramArguments::ProgramArguments(const Arguments& arguments)
    : options_(read_options(arguments)), pattern_(arguments.value(pattern_option.name)),
      section_(arguments.value(section_option.name)) {
    for (const auto& [option, value] : arguments.items()) {
        if (option.empty())
            add_operand(value);
        else if (option == leds_option.name)
            add_leds(value);
    }
    if (pattern_ && (entries_.size() != 1 || entries_.front().engine || !options_.starts.empty() ||
                     options_.format != nullptr))
        throw UsageError("--pattern goes with one file, and no engine, --starts or --from; try: "
                         "mce.ini --pattern NAME");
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
    if (!options_.starts.empty() && entries_.size() > 1)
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

ProgramSet ProgramArguments::read(const Chip* chip, std::optional<Engine> bare_engine) const {
    if (pattern_)
        return read_pattern(chip).programs;
    ReadOptions options = options_;
    if (chip != nullptr)
        options.chip = chip;

    ProgramSet programs;
    for (const auto& entry : entries_) {
        const Source source = Source::read(entry.path);
        refuse_bare_config(source, entry.path);
        const ProgramFile file = read_program(source, options);
        const Image& image = file.image;
        report(file.warnings);
        programs.chip = options.chip = image.chip;

        const auto engine = entry.engine              ? entry.engine
                            : image.engines().empty() ? bare_engine
                                                      : std::nullopt;
        if (engine)
            programs.assignments.push_back({*engine, sole_program(image, *engine), std::nullopt});
        else if (image.engines().empty())
            throw UsageError(fmt::format("{} does not say where the engines start; write 'engine1 "
                                         "{}' for one engine's program, or give --starts",
                                         image.name, entry.path));
        else
            programs.image = without_padding(image);
    }
    return programs;
}

mce::Pattern ProgramArguments::read_pattern(const Chip* chip) const {
    const auto config = mce::Config::read(entries_.front().path);
    report(mce::find_near_misses(config));
    return playable_pattern(config, section_, pattern_.value(),
                            chip != nullptr ? chip : options_.chip);
}

void ProgramArguments::choose_leds(ProgramSet& programs, const Board& board) const {
    if (pattern_)
        return;
    for (std::size_t i = 0; i < programs.assignments.size(); ++i)
        if (const auto& leds = entries_.at(i).leds)
            programs.assignments[i].leds = board.parse_leds(*leds);
}

} // namespace lp55::cli
