// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/check.hpp"

#include "base/strings.hpp"
#include "patterns/raw_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

namespace lp55::mce {
namespace {

using enum Severity;

/// As GLib reads one: what follows a blank is ignored.
bool is_integer(std::string_view text) {
    std::string_view token = take_token(text);
    if (token.starts_with('+'))
        token.remove_prefix(1);
    int value = 0;
    const auto [end, failure] = std::from_chars(token.data(), token.data() + token.size(), value);
    return failure == std::errc() && end == token.data() + token.size();
}

void parse_vibration(const Entry& entry) {
    constexpr std::size_t fields = 9;
    const auto items = split_list(entry);
    if (items.size() != fields)
        throw SourceError(
            locate(*entry.source, entry.value),
            fmt::format("a vibrator pattern has nine integers, and this has {}", items.size()));
    for (const auto& item : items)
        if (!is_integer(item.text))
            throw SourceError(locate(*entry.source, item.raw), "this must be a decimal integer");
}

class Checker {
public:
    explicit Checker(const Config& config) : config_(config) {}

    ConfigReport run(const Section* in_use) {
        for (const auto& file : config_.files) {
            add(file.encoding_errors);
            add(file.syntax_errors);
            if (file.encoding_errors.empty())
                add(find_hidden_line_errors(file));
        }
        for (const char* key : {"LEDPatterns", "LEDPatternsRequired", "CombinationRules"})
            if (const Entry* list = config_.find("LED", key))
                check_bytes(*list, error, error);

        const auto sections = config_.sections();
        for (const Section* section : sections)
            check_section(*section, section == (in_use != nullptr ? in_use : sections.front()));
        if (!sections.empty() && config_.pattern_list() == nullptr)
            add({warning, whole_file(config_.files.front().source->name()),
                 "[LED] has no LEDPatterns, so MCE loads no pattern unless another file lists it"});
        check_group_names();
        check_vibrator();
        sort();
        return std::move(report_);
    }

private:
    /// Letter case matters to MCE, which passes over a group that it does not know.
    void check_group_names() {
        std::vector<std::string_view> known{"LED"};
        for (const Section& section : known_sections())
            known.push_back(section.name);
        for (const auto& file : config_.files) {
            if (file.groups.empty() && &file == config_.files.data())
                add({warning, whole_file(file.source->name()), "the file has no settings at all"});
            for (const auto& group : file.groups)
                for (const auto name : known)
                    if (group.name != name && lower_case(group.name) == lower_case(name))
                        add({warning, locate(*file.source, group.name),
                             fmt::format("MCE passes over this group; it is spelled [{}]", name)});
        }
    }

    void add(Diagnostic finding) {
        if (is_new(fmt::format("{}:{}:{}: {}", finding.location.file, finding.location.line,
                               finding.location.column, finding.message)))
            report_.findings.push_back(std::move(finding));
    }
    void add(const Diagnostics& findings) {
        for (const auto& finding : findings)
            add(finding);
    }
    bool is_new(std::string what) { return said_.insert(std::move(what)).second; }

    void check_section(const Section& section, bool is_in_use) {
        const PatternSet set = read_patterns(config_, section);
        const Entry* list = config_.pattern_list();
        for (const auto& finding : set.findings) {
            const bool is_about_list = list != nullptr && finding.location.line == list->line &&
                                       finding.location.file == list->source->name();
            if (is_in_use || !is_about_list)
                add(finding);
        }
        for (const auto& definition : set.definitions) {
            const Entry& entry = definition.entry;
            const bool is_loaded = definition.is_listed || list == nullptr;
            const Severity if_malformed = is_loaded ? error : warning;
            ++report_.patterns;
            check_bytes(entry, if_malformed,
                        section.dialect == Dialect::mono ? if_malformed : warning);
            if (!is_loaded)
                note_unlisted(entry, list->key);
            if (!definition.pattern) {
                note_malformed(entry, definition.findings, if_malformed);
                continue;
            }
            add(definition.findings);
            if (!definition.pattern->extension.empty())
                note_extension(entry, definition.pattern->extension);
            if (!definition.pattern->blink)
                check_light(entry, *definition.pattern);
        }
    }

    void check_light(const Entry& entry, const Pattern& pattern) {
        for (const auto& [severity, location, message] : check_programs(pattern).findings)
            // Sections for like hardware repeat each other's lines.
            if (severity != note &&
                is_new(fmt::format("{}={}: {}", entry.key, entry.value, message)))
                add({warning, location.line != 0 ? location : entry.location(),
                     fmt::format("{}: {}", entry.key, message)});
    }

    void note_extension(const Entry& entry, const std::string& extension) {
        // MCE takes such a map, and finds no colour in it.
        const bool is_only_dark = extension == "a map in digits";
        add({warning, entry.location(),
             fmt::format("{} has the extended form ({}): MCE {}, and lp55d plays it", entry.key,
                         extension, is_only_dark ? "drops its map and stays dark" : "drops it")});
    }

    void note_unlisted(const Entry& entry, std::string_view list) {
        const auto message =
            fmt::format("{} is defined but not listed in {}, so it is never used", entry.key, list);
        if (is_new(message))
            add({warning, entry.location(), message});
    }

    void note_malformed(const Entry& entry, const Diagnostics& causes, Severity severity) {
        for (const auto& cause : causes)
            add({severity, cause.location,
                 fmt::format("{}; {} is dropped", cause.message, entry.key)});
    }

    /// We read past these, and GLib does not.
    void check_bytes(const Entry& entry, Severity if_lost, Severity if_odd_space) {
        auto lines = raw_lines_.find(entry.source.get());
        if (lines == raw_lines_.end())
            lines = raw_lines_.emplace(entry.source.get(), raw_lines(*entry.source)).first;
        if (entry.line > lines->second.size())
            return;
        const auto line = lines->second[entry.line - 1];
        const auto key = line.substr(0, line.find('='));
        const auto value = line.substr(key.size());
        const auto at_value = locate(*entry.source, entry.value);
        if (has_odd_space(key))
            add({if_lost, entry.location(),
                 fmt::format("a non-breaking or invisible space is part of this name, so MCE will "
                             "not find {}",
                             entry.key)});
        if (!is_utf8(value))
            add({if_lost, at_value,
                 fmt::format("this value is not valid UTF-8; {} is dropped", entry.key)});
        else if (has_odd_space(value))
            add({if_odd_space, at_value,
                 "this value has a non-breaking or invisible space, which is no blank to MCE"});
    }

    void check_vibrator() {
        const Entry* list = config_.find("Vibrator", "VibratorPatterns");
        std::vector<Item> names;
        try {
            if (list != nullptr) {
                check_bytes(*list, error, error);
                names = split_list(*list);
            }
        } catch (const SourceError& failure) {
            add(failure.diagnostics());
        }
        std::set<std::string_view> listed;
        for (const auto& name : names)
            listed.insert(name.text);

        auto entries = config_.entries("VibraPatternRX51");
        // Maemo Leste keeps them among the vibrator's settings.
        for (const Entry* entry : config_.entries("Vibrator"))
            if (listed.contains(entry->key) || entry->key.starts_with("Pattern"))
                entries.push_back(entry);
        std::set<std::string_view> defined;
        for (const Entry* entry : entries) {
            const bool is_loaded = list == nullptr || listed.contains(entry->key);
            const Severity if_malformed = is_loaded ? error : warning;
            ++report_.patterns;
            defined.insert(entry->key);
            check_bytes(*entry, if_malformed, if_malformed);
            if (!is_loaded)
                note_unlisted(*entry, list->key);
            try {
                parse_vibration(*entry);
            } catch (const SourceError& failure) {
                note_malformed(*entry, failure.diagnostics(), if_malformed);
            }
        }
        constexpr std::size_t most_missing = 100;
        std::size_t missing = 0;
        for (const auto& name : names)
            if (!name.text.empty() && !defined.contains(name.text) && ++missing <= most_missing)
                add({warning, locate(*list->source, name.raw),
                     fmt::format("'{}' is listed, but no vibrator pattern has that name",
                                 name.text)});
    }

    void sort() {
        std::map<std::string, std::size_t> ranks;
        for (const auto& file : config_.files)
            ranks.emplace(file.source->name(), ranks.size());
        std::ranges::stable_sort(report_.findings, {}, [&](const Diagnostic& finding) {
            return std::pair(ranks[finding.location.file], finding.location.line);
        });
    }

    const Config& config_;
    ConfigReport report_;
    std::set<std::string> said_;
    std::map<const Source*, std::vector<std::string_view>> raw_lines_;
};

} // namespace

ConfigReport check_config(const Config& config, const Section* in_use) {
    return Checker(config).run(in_use);
}

CheckResult check_programs(const Pattern& pattern) {
    // A file has dozens of patterns, and may be checked on the phone.
    constexpr std::size_t budget = 200'000;
    return check({lay_out(pattern.programs), 0, {}}, pattern.section->board(), budget);
}

} // namespace lp55::mce
