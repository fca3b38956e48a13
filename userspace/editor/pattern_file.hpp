// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "report/json.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55::editor {

/// Whether a file is to be edited as an mce.ini, or as one of its overlays.
bool is_pattern_file(const std::string& path, const std::optional<std::string>& bytes);

/// The patterns of each section that `bytes` or its overlays have. Each comes with its "original":
/// the value that it had before any of our tools changed this file, or null if they added it.
Json pattern_file_json(const std::string& path, const std::optional<std::string>& bytes);

struct PatternEdit {
    std::string section;
    std::string name;
    std::optional<std::string> value; ///< None removes a pattern that was added.
};

/// Makes the edits as `lp55pattern add` does, all or none. One that brings a pattern back to its
/// original undoes the earlier ones instead, as `lp55pattern remove` does. With a `version`, the
/// file must not have changed. Returns the warnings.
Diagnostics save_patterns(const std::string& path, const std::vector<PatternEdit>& edits,
                          const std::optional<std::string>& version);

} // namespace lp55::editor
