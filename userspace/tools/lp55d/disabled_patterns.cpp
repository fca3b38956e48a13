// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55d/disabled_patterns.hpp"

#include "base/file.hpp"
#include "base/source.hpp"
#include "base/strings.hpp"

#include <unistd.h>

#include <filesystem>

namespace lp55 {
namespace {

constexpr const char* file_name = "/disabled-patterns";

std::string state_directory(bool on_session_bus) {
    if (const char* given = std::getenv("STATE_DIRECTORY"))
        return given;
    const char* home = std::getenv("HOME");
    if ((geteuid() == 0 && !on_session_bus) || home == nullptr)
        return "/var/lib/lp55d";
    const char* state = std::getenv("XDG_STATE_HOME");
    return (state != nullptr ? state : home + std::string("/.local/state")) + "/lp55d";
}

} // namespace

DisabledPatterns::DisabledPatterns(bool on_session_bus)
    : directory_(state_directory(on_session_bus)) {}

std::set<std::string> DisabledPatterns::load() {
    if (access((directory_ + file_name).c_str(), F_OK) != 0)
        return {};
    const Source file = Source::read(directory_ + file_name);
    for (const auto line : split(file.text(), '\n'))
        if (!trim(line).empty())
            saved_.emplace(trim(line));
    return saved_;
}

void DisabledPatterns::save(const std::set<std::string>& names) {
    if (std::exchange(saved_, names) == names)
        return;
    std::string text;
    for (const auto& name : names)
        text += name + "\n";
    std::error_code reported_by_the_write;
    std::filesystem::create_directories(directory_, reported_by_the_write);
    write_file(directory_ + file_name, text);
}

} // namespace lp55
