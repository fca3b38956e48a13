// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/pattern.hpp"

#include <array>

namespace lp55::mce {

inline constexpr const char* default_path = "/etc/mce/mce.ini";
/// The keys of [LED] that we read.
inline constexpr std::array list_keys{"LEDPatterns", "LEDPatternsRequired", "CombinationRules"};
/// The most patterns in a section, and in all that one command looks at.
inline constexpr std::size_t max_patterns = 50'000;

/// An mce.ini and its overlays. For each key, the last file that has it gives the whole value.
struct Config {
    std::vector<KeyFile> files;

    /// Reads `path`, and then the files *.ini in the directory `path`.d, in the order of
    /// strverscmp(). Throws Error only if a file cannot be read, or they are too much together.
    static Config read(const std::string& path);
    /// Reads further files, and throws likewise.
    void read_more(const std::vector<std::string>& paths);

    /// Returns null if no file has it.
    const Entry* find(std::string_view group, std::string_view key) const;
    /// The definitions that count, in the order in which the keys first come.
    std::vector<const Entry*> entries(std::string_view group) const;
    bool has_group(std::string_view name) const;
    /// Returns the sections that we can read and that the files have, the N900's first.
    std::vector<const Section*> sections() const;
    /// LEDPatterns, or else Sailfish's LEDPatternsRequired. Null if there is neither.
    const Entry* pattern_list() const;
};

/// Whether a file is an mce.ini, as opposed to a program.
bool is_config(const Source& source);

/// The overlays of `path`, in the order in which they apply.
std::vector<std::string> overlay_paths(const std::string& path);

/// When any needed pattern changes, the result becomes active exactly if all of them are.
struct CombinationRule {
    std::string result;
    std::vector<std::string> needed;
};

struct Definition {
    Entry entry;
    bool is_listed = false;         ///< If not, it does not exist for MCE.
    std::optional<Pattern> pattern; ///< Empty if it is malformed.
    Diagnostics findings;           ///< Errors if it is malformed, and otherwise warnings.
};

/// What one section of a configuration says. One bad line never costs the others.
struct PatternSet {
    const Section* section = nullptr;
    /// The listed ones first, in the order of the list, in which the later wins a tie.
    std::vector<Definition> definitions;
    std::vector<CombinationRule> rules;
    /// Warnings about the list and the rules, such as a name with no definition.
    Diagnostics findings;

    /// Returns the patterns that are listed and sound.
    std::vector<Pattern> usable() const;
    /// Finds a pattern, even an unlisted one. Throws SourceError if it is malformed, and Error,
    /// with the nearest name, if there is none.
    const Pattern& find(std::string_view name) const;
};

/// Throws Error if there are more than max_patterns.
PatternSet read_patterns(const Config& config, const Section& section);

} // namespace lp55::mce
