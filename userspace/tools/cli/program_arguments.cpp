// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/program_arguments.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "mce/lone_pattern.hpp"
#include "mce/spelling.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/pattern_arguments.hpp"

#include <fmt/format.h>

#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace lp55::cli {
namespace {

void add_names(std::vector<std::string>& names, std::string_view list) {
    for (const auto name : split(list, ','))
        names.emplace_back(trim(name));
}

} // namespace

std::optional<Engine> parse_engine_word(const std::string& word) {
    constexpr std::string_view prefix = "engine";
    const auto number = lower_case(word).starts_with(prefix)
                            ? parse_unsigned(word.substr(prefix.size()))
                            : std::nullopt;
    if (!number)
        return std::nullopt;
    if (*number < 1 || *number > Engine::count)
        throw UsageError({Diag::usage, fmt::format("unknown engine '{}'", word),
                          "use engine1, engine2 or engine3"});
    return Engine::from_number(*number);
}

ReadOptions read_options(const Arguments& arguments) {
    ReadOptions options;
    options.starts = arguments.value(starts_option.name).value_or("");
    if (const auto format = arguments.value(from_option.name))
        options.format = &find_format(*format);
    for (const auto& list : arguments.values(name_option.name))
        add_names(options.names, list);
    options.chip = chip(arguments);
    if (const auto text = arguments.value(tolerance_option.name)) {
        options.tolerance = parse_percentage(*text);
        if (!options.tolerance || *options.tolerance > 0.25)
            throw UsageError(
                fmt::format("invalid value '{}' for --tolerance; expected 0% to 25%", *text));
    }
    return options;
}

ProgramArguments::ProgramArguments(const Arguments& arguments, std::optional<Engine> bare_engine)
    : options_(read_options(arguments)), pattern_(arguments.value(pattern_option.name)),
      section_(arguments.value(section_option.name)), bare_engine_(bare_engine) {
    const auto operands = arguments.operands();
    if (bare_engine && !pattern_ && arguments.has(leds_option.name) && operands.size() == 1 &&
        !parse_engine_word(operands.front()))
        entries_.push_back({bare_engine, "", std::nullopt});
    for (const auto& [option, value] : arguments.items()) {
        if (option.empty())
            add_operand(value);
        else if (option == leds_option.name)
            add_leds(value);
        else if (option == name_option.name && !entries_.empty())
            add_names(entries_.back().names, value);
        else if (option == name_option.name && operands.size() > 2)
            throw UsageError("--name must follow a file, as in: engine1 leds.c --name blink");
    }
    if (entries_.size() == 1)
        entries_.front().names = options_.names;
    if (pattern_ && (entries_.size() != 1 || entries_.front().engine || !options_.starts.empty() ||
                     options_.format != nullptr))
        throw UsageError({Diag::usage,
                          "--pattern requires exactly one file, and cannot be combined with an "
                          "engine, --starts or --from",
                          "for example: mce.ini --pattern NAME"});
    if (entries_.empty())
        throw UsageError(
            {Diag::usage, "no program was specified", "for example: engine1 prog.hex"});
    for (const auto& entry : entries_) {
        if (entry.engine && entry.path.empty())
            throw UsageError(fmt::format("missing file after engine{}", entry.engine->number()));
        if (!entry.engine && entries_.size() > 1)
            throw UsageError(
                {Diag::usage,
                 fmt::format("missing engine1, engine2 or engine3 before '{}'", entry.path),
                 "only a single image can be specified without an engine"});
    }
    if (!options_.starts.empty() && entries_.size() > 1)
        throw UsageError("--starts cannot be used with more than one file");
    if (std::ranges::count(entries_, "-", &Entry::path) > 1)
        throw UsageError("standard input can be read only once");
}

void ProgramArguments::add_operand(const std::string& word) {
    if (const auto engine = parse_engine_word(word)) {
        if (std::ranges::count(entries_, engine, &Entry::engine) > 0)
            throw UsageError(fmt::format("{} is specified twice", word));
        entries_.push_back({engine, "", std::nullopt});
    } else if (!entries_.empty() && entries_.back().path.empty()) {
        entries_.back().path = word;
    } else {
        entries_.push_back({std::nullopt, word, std::nullopt});
    }
}

void ProgramArguments::add_leds(const std::string& leds) {
    if (entries_.empty() || !entries_.back().engine)
        throw UsageError("--leds must follow an engine, as in: engine1 prog.hex --leds r,g");
    if (entries_.back().leds)
        throw UsageError(
            {Diag::usage, "--leds is specified twice for one engine", "use a list such as r,g"});
    entries_.back().leds = leds;
}

const Source& ProgramArguments::Entry::source() const {
    constexpr std::size_t two_words = 8;
    if (path.size() >= two_words &&
        path.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos &&
        access(path.c_str(), F_OK) != 0)
        throw Error({Diag::system_error, fmt::format("there is no file called {}", path),
                     "if that is the program itself, pipe it in with echo, and give - as the file"},
                    ENOENT);
    if (!cached)
        cached = Source::read(path);
    return *cached;
}

std::vector<ProgramInput> ProgramArguments::inputs() const {
    std::vector<ProgramInput> all;
    for (const Entry& entry : entries_) {
        refuse_bare_config(entry.source(), entry.path);
        if (options_.format == nullptr && !mce::lone_pattern_lines(entry.source()).empty())
            throw UsageError({Diag::usage,
                              entry.source().name() +
                                  " is an mce.ini pattern, which selects its own engines and LEDs",
                              "specify the file without an engine"});
        all.push_back({entry.source(), entry.engine, entry.leds, entry.names});
    }
    return all;
}

bool ProgramArguments::names_pattern() const {
    const Entry& first = entries_.front();
    return pattern_ || (!first.engine && options_.format == nullptr &&
                        !mce::lone_pattern_lines(first.source()).empty());
}

mce::Pattern ProgramArguments::read_pattern(const Chip* chip) const {
    const Entry& file = entries_.front();
    if (const auto lines = mce::lone_pattern_lines(file.source()); !lines.empty())
        return lone_pattern(lines, section_, file.names.empty() ? pattern_ : file.names.front(),
                            chip != nullptr ? chip : options_.chip);
    mce::Config config;
    config.files.emplace_back(file.source());
    config.read_more(mce::overlay_paths(file.path));
    report(mce::find_near_misses(config));
    return playable_pattern(config, section_, pattern_.value(),
                            chip != nullptr ? chip : options_.chip);
}

ReadPrograms ProgramArguments::read_and_choose_leds(const Chip* chip,
                                                    const BoardContext& context) const {
    if (names_pattern()) {
        const mce::Pattern pattern = read_pattern(chip);
        check_pattern_suits(pattern, *context.board);
        return {pattern.programs};
    }
    ReadOptions options = options_;
    options.chip = chip;
    options.board = context;
    const auto files = inputs();
    ReadPrograms read = read_programs(files, options, bare_engine_);
    report(read.warnings);
    choose_leds(read.programs, files, *context.board);
    return read;
}

} // namespace lp55::cli
