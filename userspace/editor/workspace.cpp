// SPDX-License-Identifier: GPL-2.0-only
#include "editor/workspace.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "board/board_tree.hpp"
#include "compiler/compile.hpp"
#include "compiler/front/lexer.hpp"
#include "mce/editor/locked_file.hpp"

#include <algorithm>
#include <cerrno>
#include <fmt/format.h>

namespace lp55::editor {
namespace {

namespace fs = std::filesystem;

fs::path resolved(const fs::path& path) {
    std::error_code error;
    // Only the directory must exist. Past a missing one, ".." could lead back to a symbolic link
    // that would then go unresolved.
    fs::path real = fs::canonical(path.parent_path(), error);
    if (!error)
        real = fs::weakly_canonical(real / path.filename(), error);
    if (error)
        throw errno_error("cannot open " + printable(path.string()), error.value());
    return real;
}

std::vector<std::string_view> board_lines(const Source& source) {
    std::vector<std::string_view> names;
    if (compiler::is_language(source))
        for (const auto& token : compiler::read_tokens(source))
            if (token.kind == compiler::Token::Kind::board_name)
                names.push_back(token.where);
    return names;
}

/// Returns nothing for a name that the compiler would not try to read.
std::optional<fs::path> board_file(const Source& source, std::string_view name) {
    if (name.starts_with('"'))
        name = name.substr(1, name.size() - 2);
    const fs::path path = fs::path(source.name()).parent_path() / name;
    std::error_code error;
    if (std::ranges::count(board_names(), lower_case(name)) > 0 ||
        (name.find_first_of("./") == std::string_view::npos && !fs::exists(path, error)))
        return std::nullopt;
    return path.c_str(); // The compiler's open() also stops at a NUL.
}

} // namespace

Workspace::Workspace(const fs::path& directory, std::string given)
    : directory_(resolved(directory)), given_(std::move(given)) {
    if (given_.empty())
        return;
    const Source first(directory_ / given_, read(given_).value_or(""));
    for (const auto name : board_lines(first))
        if (const auto path = board_file(first, name))
            given_boards_.push_back(*path);
}

bool Workspace::contains(const fs::path& path) const {
    const fs::path relative = path.lexically_relative(directory_);
    return !relative.empty() && *relative.begin() != "..";
}

std::string Workspace::path_of(const std::string& name) const {
    if (name.empty() || printable(name) != name)
        throw Error({Diag::invalid_name, fmt::format("invalid file name '{}'", printable(name))});
    const fs::path path = directory_ / name;
    if (name != given_ && !contains(resolved(path)))
        throw Error({Diag::permission_denied,
                     fmt::format("{} is outside {}", name, directory_.string()),
                     "name a file under that directory, or give this one to lp55edit"},
                    EACCES);
    return path;
}

std::optional<std::string> Workspace::read(const std::string& name) const {
    return mce::LockedFile(path_of(name)).read();
}

Source Workspace::source(const std::string& name, std::string text) const {
    if (text.size() > max_source_bytes)
        throw Error({Diag::limit_exceeded,
                     fmt::format("the source is larger than {} KiB", max_source_bytes / 1024)},
                    EFBIG);
    // The text of a binary is its disassembly, which that extension would have read as binary.
    const char* suffix = lower_case(name).ends_with(".bin") ? ".src" : "";
    Source source(path_of(name) + suffix, std::move(text));
    for (const auto board : board_lines(source))
        if (const auto path = board_file(source, board);
            path && !contains(resolved(*path)) && std::ranges::count(given_boards_, *path) == 0)
            throw SourceError(locate(source, board),
                              {Diag::permission_denied,
                               "this device tree is outside " + directory_.string(),
                               "copy it there, or remove this line and give it to lp55edit as the "
                               "board"});
    return source;
}

bool names_board(const Source& source) {
    return !board_lines(source).empty();
}

std::string version_of(const std::optional<std::string>& bytes) {
    if (!bytes)
        return "";
    std::uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (const char byte : *bytes)
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    return fmt::format("{:016x}", hash);
}

void check_unchanged(const std::string& name, const std::optional<std::string>& bytes,
                     const std::string& version) {
    if (version_of(bytes) != version)
        throw Error({Diag::cannot_edit, name + (version.empty() ? " already exists"
                                                : bytes ? " has changed on disk since it was opened"
                                                        : " has been deleted since it was opened")},
                    ESTALE);
}

} // namespace lp55::editor
