// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace lp55::editor {

struct BuiltInFile {
    std::string_view name;
    std::string_view bytes;
};

/// The programs and the mce.ini in userspace/examples.
std::span<const BuiltInFile> examples();

/// A file of the page, which is built in, or one of CodeMirror's, which is the system's. Returns
/// nothing for any other name.
std::optional<std::string> read_asset(std::string_view name);

/// Throws Error if CodeMirror is not installed.
void check_assets();

} // namespace lp55::editor
