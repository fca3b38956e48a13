// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"

#include "base/error.hpp"
#include "base/process.hpp"
#include "program/hex.hpp"

#include <algorithm>
#include <cstdlib>
#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace lp55::test {

Image image_of(std::string_view hex) {
    return read_hex(std::make_shared<Source>("test.hex", std::string(hex)));
}

Words words(std::string_view hex) {
    return image_of(hex).words;
}

std::string repeated(std::string_view text, std::size_t times) {
    std::string result;
    while (times-- > 0)
        result += text;
    return result;
}

std::string error_of(const std::function<void()>& action) {
    try {
        action();
        return "no error";
    } catch (const Error& error) {
        return error.what();
    }
}

int errno_of(const std::function<void()>& action) {
    try {
        action();
        return 0;
    } catch (const Error& error) {
        return error.code() != 0 ? error.code() : -1;
    }
}

std::string source_path(const std::string& relative) {
    return LP55_SOURCE_DIR "/" + relative;
}

std::string tools_directory() {
    return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

std::string corpus_path(const std::string& relative) {
    const char* directory = std::getenv("LP55_CORPUS");
    if (directory == nullptr || *directory == '\0')
        return "";
    return std::filesystem::absolute(directory) / relative;
}

std::string contents(const std::string& path) {
    return read_file(path, std::size_t{1} << 28);
}

std::vector<std::string> files_under(const std::string& directory, std::string_view suffix) {
    std::vector<std::string> paths;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(directory))
        if (entry.is_regular_file() && entry.path().string().ends_with(suffix))
            paths.push_back(entry.path());
    std::sort(paths.begin(), paths.end());
    return paths;
}

ScratchDirectory::ScratchDirectory() : path_(make_temporary_directory("lp55test")) {}

ScratchDirectory::~ScratchDirectory() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string ScratchDirectory::add(const std::string& name, std::string_view text) const {
    write_all(open_file(path(name), O_WRONLY | O_CREAT | O_TRUNC).get(), name, text);
    return path(name);
}

void PrintTo(const Outcome& outcome, std::ostream* out) {
    *out << "status " << outcome.status << ", after:\n" << outcome.errors;
}

Outcome run(const std::vector<std::string>& command, std::string_view input) {
    const ScratchDirectory streams;
    const auto in = open_file(streams.add("in", input), O_RDONLY);
    const auto out = open_file(streams.add("out", ""), O_WRONLY);
    const auto errors = open_file(streams.add("errors", ""), O_WRONLY);
    ProcessOptions options;
    options.environment = {{"PATH", tools_directory() + ":" + std::getenv("PATH")}};
    options.descriptors = {
        {STDIN_FILENO, in.get()}, {STDOUT_FILENO, out.get()}, {STDERR_FILENO, errors.get()}};
    const int status = Process(command, options).wait();
    return {status, contents(streams.path("out")), contents(streams.path("errors"))};
}

bool has_fuse() {
    return access("/dev/fuse", R_OK | W_OK) == 0;
}

} // namespace lp55::test
