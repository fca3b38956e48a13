// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <map>
#include <optional>
#include <string>

namespace lp55::harness {

/// A guest's console and bus logs, and what the console says of the kernel's health.
class Logs {
public:
    /// An empty `directory` means a temporary one, which is removed unless it is to be kept.
    explicit Logs(const std::string& directory);
    Logs(const Logs&) = delete;
    Logs& operator=(const Logs&) = delete;
    ~Logs();

    const std::string& directory() const { return directory_; }
    void keep(bool wanted) { keep_ = wanted; }

    void add_console(std::string_view text);
    void add_bus(std::string_view text) const;

    /// The last that the console has said about each I2C device, by names such as "0-0032".
    const std::map<std::string, std::string>& device_messages() const { return device_messages_; }

    /// The first line of a warning, once for each burst of them.
    std::optional<std::string> take_warning() { return std::exchange(warning_, std::nullopt); }
    bool has_warning() const { return warning_.has_value(); }
    const std::optional<std::string>& panic() const { return panic_; }

private:
    void examine(std::string_view line);

    std::string directory_;
    bool keep_;
    UniqueFd console_;
    UniqueFd bus_;
    std::string unfinished_line_;
    std::map<std::string, std::string> device_messages_;
    std::optional<std::string> warning_;
    std::optional<std::string> panic_;
};

} // namespace lp55::harness
