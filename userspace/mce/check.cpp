// SPDX-License-Identifier: GPL-2.0-only
#include "mce/check.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "mce/raw_lines.hpp"
#include "mce/simulation_budget.hpp"
#include "mce/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <map>
#include <set>

namespace lp55::mce {
namespace {

using enum Severity;

/// Accepts an integer as GLib does: what follows a blank is ignored.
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
            {Diag::malformed_pattern,
             fmt::format(
                 "wrong number of fields: a vibrator pattern needs nine integers, but this has {}",
                 items.size())});
    for (const auto& item : items)
        if (!is_integer(item.text))
            throw SourceError(locate(*entry.source, item.raw),
                              {Diag::malformed_pattern, "this must be a decimal integer"});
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
        for (const char* key : list_keys)
            if (const Entry* list = config_.find("LED", key))
                check_bytes(*list, error, error);

        const auto sections = config_.sections();
        for (const Section* section : sections)
            check_section(*section, section == (in_use != nullptr ? in_use : sections.front()));
        if (!sections.empty() && config_.pattern_list() == nullptr && !is_overlay())
            add({warning,
                 whole_file(config_.files.front().source->name()),
                 {Diag::no_pattern_list, "[LED] has no LEDPatterns, so MCE loads no pattern unless "
                                         "another file lists it"}});
        if (const KeyFile& main = config_.files.front(); main.groups.empty())
            add({warning,
                 whole_file(main.source->name()),
                 {Diag::no_pattern_list, "the file contains no settings"}});
        else if (!has_programs_)
            add({warning,
                 whole_file(main.source->name()),
                 {Diag::no_programs_checked,
                  "no pattern for an LP55xx chip was found, so no program was checked"}});
        add(find_near_misses(config_));
        check_group_bytes();
        check_vibrator();
        sort();
        std::ranges::copy(allowance_.shortfall(config_), std::back_inserter(report_.findings));
        return std::move(report_);
    }

private:
    /// A main file has the group [LED].
    bool is_overlay() const {
        return !config_.has_group("LED") &&
               !config_.files.front().source->name().ends_with("mce.ini");
    }

    void count_pattern() {
        if (++report_.patterns > max_patterns)
            throw Error({Diag::limit_exceeded,
                         fmt::format("{} has too many patterns (the maximum is {})",
                                     config_.files.front().source->name(), max_patterns)},
                        EFBIG);
    }

    void add(Diagnostic finding) {
        constexpr std::size_t most_of_a_severity = 1000;
        std::size_t& count = counts_[finding.severity];
        if (count == most_of_a_severity)
            return;
        if (!is_new(fmt::format("{}:{}:{}: {}", finding.location.file, finding.location.line,
                                finding.location.column, finding.message)))
            return;
        if (++count == most_of_a_severity)
            finding.message +=
                fmt::format("; further {}s are not shown", to_string(finding.severity));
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
            count_pattern();
            has_programs_ |= section.chip != nullptr;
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
            if (const auto harm = harm_to_later_patterns(*definition.pattern))
                add({warning, entry.location(), *harm});
            if (!definition.pattern->blink)
                check_light(entry, *definition.pattern);
        }
    }

    void check_light(const Entry& entry, const Pattern& pattern) {
        const auto result = allowance_.check(pattern);
        // Sections for like hardware repeat each other's lines.
        auto& said = said_of_line_[{entry.key, entry.value}];
        for (const auto& finding : result ? result->findings : Diagnostics())
            if (finding.severity != note && said.insert(finding.message).second)
                add({warning, finding.location.line != 0 ? finding.location : entry.location(),
                     finding.within(fmt::format("{:.100}: ", entry.key))});
    }

    void note_extension(const Entry& entry, const std::string& extension) {
        // MCE takes such a map, and finds no colour in it.
        const bool is_only_dark = extension == "a map in digits";
        add({warning,
             entry.location(),
             {Diag::extended_pattern,
              fmt::format("{} uses an lp55d extension ({}): MCE {}, but lp55d plays it", entry.key,
                          extension,
                          is_only_dark ? "ignores its LED map and leaves the LEDs off"
                                       : "ignores it")}});
    }

    void note_unlisted(const Entry& entry, std::string_view list) {
        const auto message =
            fmt::format("{} is defined but not listed in {}, so it is never used", entry.key, list);
        if (is_new(message))
            add({warning, entry.location(), {Diag::unlisted_pattern, message}});
    }

    void note_malformed(const Entry& entry, const Diagnostics& causes, Severity severity) {
        for (const auto& cause : causes)
            add({severity,
                 cause.location,
                 {cause.code, fmt::format("{}; {} is ignored", cause.message, entry.key),
                  cause.hint}});
    }

    /// Returns the line's bytes, or nothing for UTF-16.
    std::string_view raw_line(const Source& source, std::size_t number) {
        auto lines = raw_lines_.find(&source);
        if (lines == raw_lines_.end())
            lines = raw_lines_.emplace(&source, raw_lines(source)).first;
        return number <= lines->second.size() ? lines->second[number - 1] : "";
    }

    void check_group_bytes() {
        for (const auto& file : config_.files)
            for (const auto& group : file.groups) {
                if (!group.name.starts_with("LED") || group.name.find(' ') != std::string::npos)
                    continue;
                const auto line = raw_line(*file.source, group.line);
                if (const auto open = line.find('[');
                    open != std::string_view::npos &&
                    has_odd_space(line.substr(open, line.find(']') - open)))
                    add({error,
                         locate(*file.source, group.name),
                         {Diag::invisible_character, "this name contains an invisible character, "
                                                     "so MCE will not find the group"}});
            }
    }

    /// We read past these, and GLib does not.
    void check_bytes(const Entry& entry, Severity if_lost, Severity if_odd_space) {
        const auto line = raw_line(*entry.source, entry.line);
        const auto key = line.substr(0, line.find('='));
        const auto value = line.substr(key.size());
        const auto at_value = [&] { return locate(*entry.source, entry.value); };
        if (has_odd_space(key))
            add({if_lost,
                 entry.location(),
                 {Diag::invisible_character, fmt::format("this name contains a non-breaking or "
                                                         "invisible space, so MCE will not find {}",
                                                         entry.key)}});
        if (!is_utf8(value))
            add({if_lost,
                 at_value(),
                 {Diag::wrong_encoding,
                  fmt::format("this value is not valid UTF-8; {} is ignored", entry.key)}});
        else if (has_odd_space(value))
            add({if_odd_space,
                 at_value(),
                 {Diag::invisible_character, "this value contains a non-breaking or invisible "
                                             "space, which MCE does not treat as whitespace"}});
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
            count_pattern();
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
        constexpr std::size_t max_missing = 100;
        std::size_t missing = 0;
        for (const auto& name : names)
            if (!name.text.empty() && !defined.contains(name.text) && ++missing <= max_missing)
                add({warning,
                     locate(*list->source, name.raw),
                     {Diag::undefined_pattern,
                      fmt::format("'{}' is listed, but no vibrator pattern has that name",
                                  name.text)}});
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
    bool has_programs_ = false;
    SimulationBudget allowance_;
    std::map<Severity, std::size_t> counts_;
    std::set<std::string> said_;
    std::map<std::pair<std::string_view, std::string_view>, std::set<std::string>> said_of_line_;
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
