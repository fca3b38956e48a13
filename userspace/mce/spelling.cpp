// SPDX-License-Identifier: GPL-2.0-only
#include "mce/spelling.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

namespace lp55::mce {
namespace {

/// What is left of a name when all that may differ by accident is gone.
std::string gist(std::string_view name) {
    name = trim(name.substr(0, name.find('#')));
    for (const std::string_view quote : {"\"", "'", "“", "”", "‘", "’"}) {
        name.remove_prefix(name.starts_with(quote) ? quote.size() : 0);
        name.remove_suffix(name.ends_with(quote) ? quote.size() : 0);
    }
    return lower_case(name);
}

class Spellings {
public:
    void add(std::string_view name) {
        if (exact_.insert(name).second)
            by_gist_.emplace(gist(name), name);
    }

    /// Returns nothing if `name` is right, or is nothing like any.
    std::string_view meant_by(std::string_view name) const {
        if (name.empty() || exact_.contains(name))
            return {};
        const auto found = by_gist_.find(gist(name));
        return found != by_gist_.end() ? found->second : "";
    }

private:
    std::set<std::string_view> exact_;
    std::map<std::string, std::string_view> by_gist_;
};

class SpellChecker {
public:
    explicit SpellChecker(const Config& config) : config_(config) {}

    Diagnostics run() {
        check_groups();
        check_settings();
        check_list();
        return std::move(findings_);
    }

private:
    void warn(const Source& source, std::string_view where, Problem problem) {
        constexpr std::size_t max_findings = 100;
        if (findings_.size() < max_findings)
            findings_.push_back({Severity::warning, locate(source, where), std::move(problem)});
    }

    void check_groups() {
        Spellings known;
        known.add("LED");
        for (const Section& section : known_sections())
            known.add(section.name);
        for (const auto& file : config_.files)
            for (const auto& group : file.groups)
                if (const auto meant = known.meant_by(group.name); !meant.empty())
                    warn(*file.source, group.name,
                         {Diag::misspelled_name, "MCE ignores this group",
                          fmt::format("the correct spelling is [{}]", meant)});
    }

    void check_settings() {
        Spellings known;
        for (const char* key : list_keys)
            known.add(key);
        for (const Entry* entry : config_.entries("LED"))
            if (const auto meant = known.meant_by(entry->key); !meant.empty())
                warn(*entry->source, entry->key,
                     {Diag::misspelled_name, "MCE ignores this key",
                      fmt::format("the correct spelling is {}", meant)});
    }

    void check_list() {
        const Entry* list = config_.pattern_list();
        if (list == nullptr)
            return;
        Spellings defined;
        for (const Section* section : config_.sections())
            for (const Entry* entry : config_.entries(section->name))
                defined.add(entry->key);
        for (const auto name : split(list->value, ';'))
            if (const auto meant = defined.meant_by(name); !meant.empty())
                warn(*list->source, name,
                     {Diag::misspelled_name,
                      fmt::format("MCE will not match this to {}: letter case, spaces, quotes and "
                                  "comments all count as part of a listed name",
                                  meant.substr(0, 100))});
    }

    const Config& config_;
    Diagnostics findings_;
};

} // namespace

Diagnostics find_near_misses(const Config& config) {
    return SpellChecker(config).run();
}

} // namespace lp55::mce
