// SPDX-License-Identifier: GPL-2.0-only
#include "editor/assets.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/problem.hpp"

#include <algorithm>
#include <array>
#include <fmt/format.h>
#include <unistd.h>

namespace lp55::editor {
namespace {

using namespace std::string_view_literals;

constexpr std::array page_files{
#include "page_files.inc"
};
constexpr std::array example_files{
#include "example_files.inc"
};

constexpr std::array codemirror_files{"lib/codemirror.css"sv, "lib/codemirror.js"sv,
                                      "addon/mode/simple.js"sv, "addon/edit/matchbrackets.js"sv};

std::string codemirror_path(std::string_view file) {
    return fmt::format("{}/{}", LP55_CODEMIRROR_DIR, file);
}

} // namespace

std::span<const BuiltInFile> examples() {
    return example_files;
}

std::optional<std::string> read_asset(std::string_view name) {
    constexpr std::size_t max_bytes = 4 << 20;
    if (const auto* file = std::ranges::find(page_files, name, &BuiltInFile::name);
        file != page_files.end())
        return std::string(file->bytes);
    for (const auto file : codemirror_files)
        if (name == fmt::format("codemirror/{}", file))
            return read_file(codemirror_path(file), max_bytes);
    return std::nullopt;
}

void check_assets() {
    for (const auto file : codemirror_files)
        if (const std::string path = codemirror_path(file); access(path.c_str(), R_OK) != 0)
            throw Error({Diag::missing_tool, "cannot read " + path,
                         "install the package libjs-codemirror"});
}

} // namespace lp55::editor
