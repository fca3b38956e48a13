// SPDX-License-Identifier: GPL-2.0-only
#include "mce/config.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "base/suggestion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <set>
#include <unordered_map>

namespace lp55::mce {
namespace {

bool is_list_of_names(std::string_view value) {
    const auto items = split(trim(value), ';');
    return items.size() > 1 && std::ranges::all_of(items, [](std::string_view item) {
               return item.empty() || std::isalpha(static_cast<unsigned char>(item.front())) != 0;
           });
}

class SectionReader {
public:
    SectionReader(const Config& config, const Section& section) : config_(config) {
        set_.section = &section;
        for (const Entry* entry : config.entries(section.name))
            unread_.emplace(entry->key, entry);
    }

    PatternSet read() {
        const auto rule_entries = take_rule_entries();
        if (unread_.size() > max_patterns)
            throw Error({Diag::limit_exceeded,
                         fmt::format("{}: too many patterns: [{}] has {} (the maximum is {})",
                                     config_.files.front().source->name(), set_.section->name,
                                     unread_.size(), max_patterns)},
                        EFBIG);
        read_listed();
        for (const Entry* entry : config_.entries(set_.section->name))
            if (unread_.contains(entry->key))
                define(*entry, false);
        for (const Entry* entry : rule_entries)
            read_rule(*entry);
        return std::move(set_);
    }

private:
    static constexpr std::size_t max_findings = 100;

    void warn(const Entry& entry, std::string_view where, Problem problem) {
        if (set_.findings.size() >= max_findings)
            return;
        if (set_.findings.size() + 1 == max_findings)
            problem.message += "; further messages of this kind are not shown";
        set_.findings.push_back(
            {Severity::warning, locate(*entry.source, where), std::move(problem)});
    }

    std::vector<Item> items_of(const Entry* entry) {
        try {
            return entry != nullptr ? split_list(*entry) : std::vector<Item>();
        } catch (const SourceError& error) {
            set_.findings.push_back(error.diagnostics().front());
            return {};
        }
    }

    /// Rules stand among the patterns. Most sections have none of those that are named.
    std::vector<const Entry*> take_rule_entries() {
        std::vector<const Entry*> entries;
        for (const auto& name : items_of(config_.find("LED", "CombinationRules")))
            if (const auto node = unread_.extract(name.text))
                entries.push_back(node.mapped());
        if (config_.pattern_list() != nullptr)
            return entries;
        // In an overlay by itself, neither the rules nor the patterns that they name are known.
        std::erase_if(unread_,
                      [](const auto& each) { return is_list_of_names(each.second->value); });
        return {};
    }

    void read_listed() {
        const Entry* list = config_.pattern_list();
        const auto names = items_of(list);
        std::set<std::string_view> missing;
        for (const auto& name : names)
            if (set_.findings.size() < max_findings && !name.text.empty() &&
                !unread_.contains(name.text) && missing.insert(name.text).second)
                warn(*list, name.raw,
                     {Diag::undefined_pattern,
                      fmt::format("'{}' is listed, but [{}] does not define it", name.text,
                                  set_.section->name)});
        // A name that comes twice ranks by its last place.
        for (auto name = names.rbegin(); name != names.rend() && !unread_.empty(); ++name)
            if (const auto node = unread_.extract(name->text))
                define(*node.mapped(), true);
        std::ranges::reverse(set_.definitions);
    }

    void define(const Entry& entry, bool is_listed) {
        Definition definition{entry, is_listed, std::nullopt, {}};
        try {
            definition.pattern = parse_pattern(*set_.section, entry, definition.findings);
            if (is_listed)
                usable_.insert(entry.key);
        } catch (const SourceError& error) {
            definition.findings = error.diagnostics();
        }
        set_.definitions.push_back(std::move(definition));
    }

    void read_rule(const Entry& entry) {
        const auto items = items_of(&entry);
        if (items.size() < 2)
            return warn(entry, entry.key,
                        {Diag::malformed_rule,
                         "incomplete combination rule: expected the resulting pattern and then the "
                         "required patterns; MCE ignores this rule and all later ones"});
        CombinationRule rule{items.front().text, {}};
        for (const auto& item : items) {
            if (!usable_.contains(item.text))
                return warn(entry, item.raw,
                            {Diag::undefined_pattern,
                             fmt::format("the combination rule refers to '{}', which is not loaded",
                                         item.text)});
            if (&item != &items.front())
                rule.needed.push_back(item.text);
        }
        set_.rules.push_back(std::move(rule));
    }

    const Config& config_;
    std::unordered_map<std::string_view, const Entry*> unread_;
    std::set<std::string_view> usable_;
    PatternSet set_;
};

} // namespace

bool is_config(const Source& source) {
    return source.text().find("[LED") != std::string_view::npos &&
           std::ranges::any_of(KeyFile(source).groups,
                               [](const auto& each) { return each.name.starts_with("LED"); });
}

std::vector<std::string> overlay_paths(const std::string& path) {
    std::vector<std::string> paths;
    std::error_code no_directory;
    for (const auto& file : std::filesystem::directory_iterator(path + ".d", no_directory))
        if (std::error_code dangling;
            file.path().extension() == ".ini" && file.is_regular_file(dangling))
            paths.push_back(file.path());
    std::ranges::sort(paths, [](const std::string& a, const std::string& b) {
        return strverscmp(a.c_str(), b.c_str()) < 0;
    });
    return paths;
}

Config Config::read(const std::string& path) {
    Config config;
    config.read_more({path});
    config.read_more(overlay_paths(path));
    return config;
}

void Config::read_more(const std::vector<std::string>& paths) {
    constexpr std::size_t max_bytes = 4 * max_source_bytes;
    constexpr std::size_t max_items = 400'000;
    std::size_t bytes = 0;
    std::size_t items = 0;
    const auto count = [&](const KeyFile& file) {
        bytes += file.source->bytes().size();
        for (const auto& group : file.groups)
            items += 1 + group.entries.size();
        if (bytes > max_bytes || items > max_items)
            throw Error({Diag::limit_exceeded,
                         fmt::format("{} is too large: the maximum for a file and its overlays is "
                                     "{} MiB, and {} keys and groups",
                                     file.source->name(), max_bytes >> 20, max_items)},
                        EFBIG);
    };
    std::ranges::for_each(files, count);
    for (const auto& path : paths)
        count(files.emplace_back(Source::read(path)));
}

const Entry* Config::find(std::string_view group, std::string_view key) const {
    for (auto file = files.rbegin(); file != files.rend(); ++file)
        if (const Entry* entry = file->find(group, key))
            return entry;
    return nullptr;
}

std::vector<const Entry*> Config::entries(std::string_view group) const {
    std::vector<const Entry*> found;
    std::unordered_map<std::string_view, std::size_t> places;
    for (const auto& file : files)
        for (const auto& each : file.groups) {
            if (each.name != group)
                continue;
            for (const auto& entry : each.entries) {
                const auto [place, is_new] = places.emplace(entry.key, found.size());
                (is_new ? found.emplace_back() : found[place->second]) = &entry;
            }
        }
    return found;
}

bool Config::has_group(std::string_view name) const {
    return std::ranges::any_of(files, [&](const KeyFile& file) {
        return std::ranges::count(file.groups, name, &Group::name) > 0;
    });
}

std::vector<const Section*> Config::sections() const {
    std::vector<const Section*> present;
    for (const Section& section : known_sections())
        if (has_group(section.name))
            present.push_back(&section);
    return present;
}

const Entry* Config::pattern_list() const {
    const Entry* list = find("LED", "LEDPatterns");
    return list != nullptr ? list : find("LED", "LEDPatternsRequired");
}

std::vector<Pattern> PatternSet::usable() const {
    std::vector<Pattern> patterns;
    for (const auto& definition : definitions)
        if (definition.is_listed && definition.pattern)
            patterns.push_back(*definition.pattern);
    return patterns;
}

const Pattern& PatternSet::find(std::string_view name) const {
    std::vector<std::string_view> names;
    for (const auto& definition : definitions) {
        names.push_back(definition.entry.key);
        if (definition.entry.key != name)
            continue;
        if (!definition.pattern)
            throw SourceError(definition.findings);
        return *definition.pattern;
    }
    auto hint = did_you_mean(name, names);
    if (hint.empty())
        hint = did_you_mean("Pattern" + std::string(name), names);
    throw Error({Diag::undefined_pattern,
                 fmt::format("[{}] has no pattern '{}'", section->name, name), hint},
                ENOENT);
}

PatternSet read_patterns(const Config& config, const Section& section) {
    return SectionReader(config, section).read();
}

} // namespace lp55::mce
