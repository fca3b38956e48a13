// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <optional>
#include <string>

namespace lp55::harness {

/// A guest's console and bus logs, and what the console says of the kernel's health.
class Logs {
public:
    /// An empty `folder` means a temporary one, which is removed unless it is to be kept.
    explicit Logs(const std::string& folder);
    Logs(const Logs&) = delete;
    Logs& operator=(const Logs&) = delete;
    ~Logs();

    const std::string& folder() const { return folder_; }
    void keep(bool wanted) { keep_ = wanted; }

    void add_console(std::string_view text);
    void add_bus(std::string_view text) const;

    /// The first line of a warning, once for each burst of them.
    std::optional<std::string> take_warning() { return std::exchange(warning_, std::nullopt); }
    bool has_warning() const { return warning_.has_value(); }
    const std::optional<std::string>& panic() const { return panic_; }

private:
    void examine(std::string_view line);

    std::string folder_;
    bool keep_;
    UniqueFd console_;
    UniqueFd bus_;
    std::string unfinished_line_;
    std::optional<std::string> warning_;
    std::optional<std::string> panic_;
};

} // namespace lp55::harness
