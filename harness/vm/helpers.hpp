// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>
#include <string>

namespace lp55::harness {

/// One of the harness's own programs and scripts, whether it is installed or in the build
/// directory.
inline std::string helper_path(const std::string& name) {
    const auto commands = std::filesystem::read_symlink("/proc/self/exe").parent_path();
    return commands.parent_path() / "lib/lp55kit" / name;
}

} // namespace lp55::harness
