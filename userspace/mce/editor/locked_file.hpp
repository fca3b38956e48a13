// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <optional>
#include <sys/stat.h>

namespace lp55::mce {

/// The sole right to change a file, which need not exist. Another editor waits in the constructor.
/// The lock is on the directory, which unlike the file outlives a change.
class LockedFile {
public:
    /// Follows symbolic links. Throws Error if `path` is there and is no regular file.
    explicit LockedFile(const std::string& path);

    /// Returns nothing if there is no such file.
    std::optional<std::string> read() const;
    /// Replaces the file in one step, with the same owner and mode. It is on the disk when this
    /// returns.
    void replace(std::string_view bytes) const;
    void remove() const;

private:
    void check(int result, const std::string& action) const;

    std::string name_;
    std::string target_;
    std::string temporary_;
    UniqueFd directory_;
    std::optional<struct stat> status_;
};

} // namespace lp55::mce
