// SPDX-License-Identifier: GPL-2.0-only
#include "editor/program_file.hpp"

#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "editor/workspace.hpp"
#include "mce/editor/locked_file.hpp"

#include <cerrno>

namespace lp55::editor {
namespace {

bool is_binary_file(const Source& file) {
    return !file.bytes().empty() && !compiler::is_language(file) &&
           find_format("bin").recognises(file);
}

std::string in_style_of(const Source& old, const std::string& text) {
    if (old.text() == text)
        return old.bytes();
    constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
    const bool has_crlf = old.bytes().find("\r\n") != std::string::npos;
    std::string bytes(old.bytes().starts_with(byte_order_mark) ? byte_order_mark : "");
    for (const char c : text) {
        if (c == '\n' && has_crlf)
            bytes += '\r';
        bytes += c;
    }
    return bytes;
}

} // namespace

std::string editable_text(const Source& file, const ReadOptions& options) {
    return is_binary_file(file) ? disassemble(read_program(file, options).image)
                                : std::string(file.text());
}

std::string save_program(const Workspace& workspace, const ProgramSave& save,
                         const ReadOptions& options) {
    const std::string path = workspace.path_of(save.name);
    const mce::LockedFile file(path);
    const auto old_bytes = file.read();
    if (save.version)
        check_unchanged(save.name, old_bytes, *save.version);

    const Source old(path, old_bytes.value_or(""));
    std::string bytes;
    if (old.bytes().empty() ? !lower_case(path).ends_with(".bin") : !is_binary_file(old))
        bytes = in_style_of(old, save.text);
    else if (is_binary_file(old) && editable_text(old, options) == save.text)
        bytes = old.bytes();
    else
        bytes =
            find_format("bin").write(read_program(workspace.source(save.name, save.text), options));
    if (bytes.size() > max_source_bytes)
        throw Error({Diag::limit_exceeded, save.name + " would be larger than 1 MiB"}, EFBIG);
    file.replace(bytes);
    return version_of(bytes);
}

} // namespace lp55::editor
