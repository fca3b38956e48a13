// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/spelling.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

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

    /// Empty if `name` is right, or is nothing like any.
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

class Speller {
public:
    explicit Speller(const Config& config) : config_(config) {}

    Diagnostics run() {
        check_groups();
        check_settings();
        check_list();
        return std::move(findings_);
    }

private:
    void warn(const Source& source, std::string_view where, std::string message) {
        constexpr std::size_t most_findings = 100;
        if (findings_.size() < most_findings)
            findings_.push_back({Severity::warning, locate(source, where), std::move(message)});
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
                         fmt::format("MCE passes over this group; it is spelled [{}]", meant));
    }

    void check_settings() {
        Spellings known;
        for (const char* key : list_keys)
            known.add(key);
        for (const Entry* entry : config_.entries("LED"))
            if (const auto meant = known.meant_by(entry->key); !meant.empty())
                warn(*entry->source, entry->key,
                     fmt::format("MCE passes over this key; it is spelled {}", meant));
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
                     fmt::format("MCE will not take this for {}: letter case, blanks, quotes and a "
                                 "comment are all part of a listed name",
                                 meant.substr(0, 100)));
    }

    const Config& config_;
    Diagnostics findings_;
};

} // namespace

Diagnostics find_near_misses(const Config& config) {
    return Speller(config).run();
}

} // namespace lp55::mce
