// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/pattern_arguments.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "mce/lone_pattern.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::cli {
namespace {

bool fits(const mce::Section& section, const Chip* chip) {
    return chip == nullptr ||
           (section.chip != nullptr && section.chip->instruction_set() == chip->instruction_set());
}

void check_fits(const mce::Section& section, const Chip* chip) {
    if (!fits(section, chip))
        throw UsageError(
            {Diag::unknown_section,
             fmt::format("the patterns in [{}] are for {}, and not for the {}", section.name,
                         section.chip != nullptr ? "the " + std::string(section.chip->title)
                                                 : "an LED without engines",
                         chip->title)});
}

} // namespace

const mce::Section& choose_section(const mce::Config& config,
                                   const std::optional<std::string>& name, const Chip* chip) {
    const mce::Section* named = name ? &mce::find_section(*name) : nullptr;
    if (named != nullptr)
        check_fits(*named, chip);
    std::vector<std::string> others;
    for (const mce::Section* section : config.sections()) {
        if (named != nullptr ? section == named : fits(*section, chip))
            return *section;
        others.push_back(fmt::format("{} ({})", section->name, section->phone));
    }
    const auto wanted = named != nullptr  ? fmt::format("[{}]", named->name)
                        : chip != nullptr ? fmt::format("of patterns for the {}", chip->title)
                                          : "of patterns for an LP55xx or the N800";
    throw Error({Diag::unknown_section,
                 fmt::format("{} has no section {}{}{}", config.files.front().source->name(),
                             wanted, others.empty() ? "" : "; it has: ", join(others, ", "))},
                ENOENT);
}

mce::Pattern playable_pattern(const mce::Config& config, const std::optional<std::string>& section,
                              const std::string& name, const Chip* chip) {
    const auto set = mce::read_patterns(config, choose_section(config, section, chip));
    mce::Pattern pattern = set.find(name);
    if (pattern.blink)
        throw UsageError({Diag::usage,
                          fmt::format("[{}] is for an LED without engines, so it has no programs",
                                      set.section->name),
                          "use 'lp55pattern gallery' to view its patterns"});
    for (const auto& definition : set.definitions)
        if (definition.entry.key == name)
            report(definition.findings);
    if (chip != nullptr)
        pattern.programs.chip = chip;
    return pattern;
}

mce::Pattern lone_pattern(const std::vector<mce::Entry>& lines,
                          const std::optional<std::string>& section,
                          const std::optional<std::string>& name, const Chip* chip) {
    const auto line = name ? std::ranges::find(lines, *name, &mce::Entry::key) : lines.begin();
    if (line == lines.end() || (!name && lines.size() > 1)) {
        std::vector<std::string> names;
        names.reserve(lines.size());
        for (const auto& each : lines)
            names.push_back(printable(each.key));
        throw UsageError({name ? Diag::undefined_pattern : Diag::needs_pattern_name,
                          fmt::format("{} contains several patterns: {}",
                                      lines.front().source->name(), join(names, ", ")),
                          "select one with --pattern"});
    }
    const mce::Section& dialect = section ? mce::find_section(*section) : mce::section_of(*line);
    check_fits(dialect, chip != nullptr ? chip : dialect.chip != nullptr ? dialect.chip : &lp5523);
    Diagnostics warnings;
    mce::Pattern pattern = mce::parse_pattern(dialect, *line, warnings);
    report(warnings);
    if (chip != nullptr)
        pattern.programs.chip = chip;
    return pattern;
}

std::chrono::seconds pattern_timeout(const Arguments& arguments) {
    const auto text = arguments.value("timeout").value_or("0");
    if (const auto seconds = parse_unsigned(text, 0); seconds && *seconds <= INT32_MAX)
        return std::chrono::seconds(*seconds);
    const auto time = parse_duration(text);
    if (!time || *time % std::chrono::seconds(1) != Duration::zero())
        throw UsageError(fmt::format(
            "invalid value '{}' for --timeout; expected whole seconds, such as 90, 90s or 5min",
            text));
    return std::chrono::duration_cast<std::chrono::seconds>(*time);
}

void refuse_bare_config(const Source& source, const std::string& path) {
    if (!mce::is_config(source))
        return;
    mce::Config config;
    config.files.emplace_back(source);
    for (const auto& overlay : mce::overlay_paths(path))
        config.files.emplace_back(Source::read(overlay));
    const auto set = mce::read_patterns(config, choose_section(config, std::nullopt, nullptr));
    std::vector<std::string> names;
    names.reserve(set.definitions.size());
    for (const auto& definition : set.definitions)
        names.push_back(printable(definition.entry.key));
    throw UsageError(
        {Diag::needs_pattern_name, fmt::format("{} is an mce.ini, not a program", source.name()),
         fmt::format("select a pattern with '{} --pattern NAME'; [{}] contains: {}", path,
                     set.section->name, names.empty() ? "none" : join(names, ", "))});
}

} // namespace lp55::cli
