// SPDX-License-Identifier: GPL-2.0-only
#include "board/dtc.hpp"

#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <memory>

namespace lp55 {
namespace {

constexpr std::size_t max_tool_output = 16 * max_source_bytes;

/// Unlike a pipe, it cannot fill up while we wait for the tool.
UniqueFd memory_file(std::string_view contents = {}) {
    UniqueFd file(memfd_create("lp55kit", MFD_CLOEXEC));
    if (!file)
        throw errno_error("cannot create a temporary file", errno);
    write_all(file.get(), "a temporary file", contents);
    lseek(file.get(), 0, SEEK_SET);
    return file;
}

std::string contents_of(const UniqueFd& file, const std::string& name) {
    lseek(file.get(), 0, SEEK_SET);
    return read_all(file.get(), name, max_tool_output);
}

struct Tool {
    std::vector<std::string> command;
    std::string_view package;
    std::string_view hint = {};
};

std::string filter_through(const Tool& tool, std::string_view input, const std::string& file) {
    constexpr int command_not_found = 127;
    const UniqueFd in = memory_file(input);
    const UniqueFd out = memory_file();
    const UniqueFd errors = memory_file();
    ProcessOptions options;
    options.descriptors = {
        {STDIN_FILENO, in.get()}, {STDOUT_FILENO, out.get()}, {STDERR_FILENO, errors.get()}};
    const int status = Process(tool.command, options).wait();
    const std::string& name = tool.command.front();
    if (status == 0)
        return contents_of(out, fmt::format("{}'s output for {}", name, file));
    if (status == command_not_found)
        throw Error({Diag::missing_tool,
                     fmt::format("cannot compile {}: {} is not installed", file, name),
                     fmt::format("install the package {}, or use a compiled .dtb", tool.package)},
                    ENOENT);
    constexpr std::size_t max_lines = 8;
    const auto messages = contents_of(errors, name + "'s messages");
    auto lines = split(trim(messages), '\n');
    lines.resize(std::min(lines.size(), max_lines));
    auto text = fmt::format("{} cannot compile {}{}:", name, file, tool.hint);
    for (const auto line : lines)
        text += "\n  " + printable(line);
    throw Error({Diag::invalid_device_tree, text}, EINVAL);
}

bool needs_preprocessor(const Source& source) {
    for (std::size_t number = 1; number <= source.line_count(); ++number)
        for (const char* directive : {"#include", "#define", "#if"})
            if (trim(source.line(number)).starts_with(directive))
                return true;
    return false;
}

/// The directories in which the kernel's build looks, if `directory` is in a kernel tree.
std::vector<std::string> kernel_includes(const std::string& directory) {
    const std::unique_ptr<char, void (*)(void*)> real(realpath(directory.c_str(), nullptr), free);
    for (std::string top = real ? real.get() : ""; !top.empty(); top.resize(top.rfind('/')))
        if (access((top + "/include/dt-bindings").c_str(), F_OK) == 0)
            return {top + "/scripts/dtc/include-prefixes", top + "/include"};
    return {};
}

} // namespace

std::string compile_device_tree(const Source& source) {
    const std::size_t slash = source.name().rfind('/');
    const auto directory = slash == std::string::npos ? "." : source.name().substr(0, slash + 1);
    // The tools get the text as we decoded it. A line marker keeps the file's name in their
    // messages.
    auto marked_name = printable(source.name());
    std::erase_if(marked_name, [](char c) { return c == '"' || c == '\\'; });
    auto text = fmt::format("#line 1 \"{}\"\n{}\n", marked_name, source.text());

    if (needs_preprocessor(source)) {
        Tool cpp{{"cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", "-iquote",
                  directory},
                 "cpp",
                 " (dt-bindings headers are found only for a file in a kernel tree, or in CPATH)"};
        for (const auto& include : kernel_includes(directory))
            cpp.command.insert(cpp.command.end(), {"-I", include});
        text = filter_through(cpp, text, source.name());
    }
    return filter_through(
        {{"dtc", "-q", "-I", "dts", "-O", "dtb", "-i", directory, "-"}, "device-tree-compiler"},
        text, source.name());
}

} // namespace lp55
