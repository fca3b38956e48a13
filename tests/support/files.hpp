// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/image.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

namespace lp55::test {

/// "9d80 40ff" as words.
Words words(std::string_view hex);
Image image_of(std::string_view hex);
std::string repeated(std::string_view text, std::size_t times);

/// The message of the Error that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);
/// Its errno, or 0.
int errno_of(const std::function<void()>& action);

std::string source_path(const std::string& relative);
std::string tools_directory();

/// Under LP55_CORPUS, or empty if that is not set.
std::string corpus_path(const std::string& relative);
#define REQUIRE_CORPUS()                                                                           \
    if (lp55::test::corpus_path("").empty())                                                       \
    GTEST_SKIP() << "LP55_CORPUS is not set"

std::string contents(const std::string& path);
/// The files under a directory whose names end in `suffix`, sorted.
std::vector<std::string> files_under(const std::string& directory, std::string_view suffix);

class ScratchDirectory {
public:
    ScratchDirectory();
    ScratchDirectory(const ScratchDirectory&) = delete;
    ScratchDirectory& operator=(const ScratchDirectory&) = delete;
    ~ScratchDirectory();

    const std::string& path() const { return path_; }
    std::string path(const std::string& name) const { return path_ + "/" + name; }
    /// Returns the file's path.
    std::string add(const std::string& name, std::string_view text) const;

private:
    std::string path_;
};

struct Outcome {
    int status = 0;
    std::string output;
    std::string errors;
};

void PrintTo(const Outcome& outcome, std::ostream* out);

/// Runs a command with the toolkit's own in front on its PATH.
Outcome run(const std::vector<std::string>& command, std::string_view input = "");

bool has_fuse();
#define REQUIRE_FUSE()                                                                             \
    if (!lp55::test::has_fuse())                                                                   \
    GTEST_SKIP() << "/dev/fuse cannot be used"

} // namespace lp55::test
