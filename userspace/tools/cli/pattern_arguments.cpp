// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/pattern_arguments.hpp"

#include "base/strings.hpp"
#include "tools/cli/console.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

namespace lp55::cli {
namespace {

bool fits(const mce::Section& section, const Chip* chip) {
    return chip == nullptr ||
           (section.chip != nullptr && section.chip->instruction_set() == chip->instruction_set());
}

} // namespace

const mce::Section& choose_section(const mce::Config& config,
                                   const std::optional<std::string>& name, const Chip* chip) {
    const mce::Section* named = name ? &mce::find_section(*name) : nullptr;
    if (named != nullptr && !fits(*named, chip))
        throw UsageError(fmt::format(
            "the patterns in [{}] are for {}, and not for the {}", named->name,
            named->chip != nullptr ? "the " + std::string(named->chip->title) : "a plain LED",
            chip->title));
    std::vector<std::string> others;
    for (const mce::Section* section : config.sections()) {
        if (named != nullptr ? section == named : fits(*section, chip))
            return *section;
        others.push_back(fmt::format("{} ({})", section->name, section->phone));
    }
    const auto wanted = named != nullptr  ? fmt::format("[{}]", named->name)
                        : chip != nullptr ? fmt::format("of patterns for the {}", chip->title)
                                          : "of patterns for an LP55xx or the N800";
    throw Error(fmt::format("{} has no section {}{}{}", config.files.front().source->name(), wanted,
                            others.empty() ? "" : "; it has: ", join(others, ", ")),
                ENOENT);
}

mce::Pattern playable_pattern(const mce::Config& config, const std::optional<std::string>& section,
                              const std::string& name, const Chip* chip) {
    const auto set = mce::read_patterns(config, choose_section(config, section, chip));
    mce::Pattern pattern = set.find(name);
    if (pattern.blink)
        throw UsageError(fmt::format("[{}] is for a plain LED, and has no programs; 'lp55pattern "
                                     "gallery' draws its patterns",
                                     set.section->name));
    for (const auto& definition : set.definitions)
        if (definition.entry.key == name)
            report(definition.findings);
    if (chip != nullptr)
        pattern.programs.chip = chip;
    return pattern;
}

bool is_config(const Source& source) {
    return source.text().find("[LED") != std::string_view::npos &&
           std::ranges::any_of(mce::KeyFile(source).groups,
                               [](const auto& each) { return each.name.starts_with("LED"); });
}

std::chrono::seconds pattern_timeout(const Arguments& arguments) {
    const auto text = arguments.value("timeout").value_or("0");
    if (const auto seconds = parse_unsigned(text, 0); seconds && *seconds <= INT32_MAX)
        return std::chrono::seconds(*seconds);
    const auto time = parse_duration(text);
    if (!time || *time % std::chrono::seconds(1) != Duration::zero())
        throw UsageError(
            fmt::format("--timeout takes whole seconds, such as 90, 90s or 5min; not '{}'", text));
    return std::chrono::duration_cast<std::chrono::seconds>(*time);
}

void refuse_bare_config(const Source& source, const std::string& path) {
    if (!is_config(source))
        return;
    mce::Config config;
    config.files.emplace_back(source);
    for (const auto& overlay : mce::overlay_paths(path))
        config.files.emplace_back(Source::read(overlay));
    const auto set = mce::read_patterns(config, choose_section(config, std::nullopt, nullptr));
    std::vector<std::string> names;
    for (const auto& definition : set.definitions)
        names.push_back(printable(definition.entry.key));
    throw UsageError(fmt::format("{} is an mce.ini; write '{} --pattern NAME'. [{}] has: {}",
                                 source.name(), path, set.section->name,
                                 names.empty() ? "none" : join(names, ", ")));
}

} // namespace lp55::cli
