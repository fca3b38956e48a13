// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <set>
#include <string>

namespace lp55 {

/// The names of the patterns that have been disabled, kept in a file with one on each line.
class DisabledPatterns {
public:
    /// Chooses the file by $STATE_DIRECTORY, or else as root's or this user's state.
    explicit DisabledPatterns(bool on_session_bus);

    /// Throws Error if the file exists but cannot be read.
    std::set<std::string> load();
    /// Writes only a change. Throws Error.
    void save(const std::set<std::string>& names);

private:
    std::string directory_;
    std::set<std::string> saved_;
};

} // namespace lp55
