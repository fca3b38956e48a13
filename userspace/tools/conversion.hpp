// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/strings.hpp"
#include "formats/formats.hpp"
#include "tools/cli/command_line.hpp"
#include "tools/cli/console.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <unistd.h>

namespace lp55::cli {

/// The two files of a command that makes one from the other. "-" is a standard stream.
struct Conversion {
    /// Throws UsageError.
    explicit Conversion(const Arguments& arguments)
        : output(arguments.value("output").value_or("-")), names_format(arguments.has("format")) {
        const auto files = arguments.operands();
        if (files.size() != 1)
            throw UsageError(files.empty() ? "no file is given"
                                           : "give one file; name the output with -o");
        input = files.front();
        if (output != "-" && is_same_file(output, input))
            throw UsageError(fmt::format("{} is the input; it would be lost", output));
    }

    void check_suits(std::string_view format) const {
        if (format == "bin" && output == "-" && isatty(STDOUT_FILENO) != 0)
            throw UsageError("raw binary is not for a terminal; give -o FILE");
        const auto extension = lower_case(std::filesystem::path(output).extension().string());
        if (extension == ".lp" && !names_format)
            throw UsageError("a program cannot be turned back into the pattern language; use .src");
        if (format == "hex" && !names_format && !extension.empty() &&
            format_for_path(output) == nullptr)
            report({{Severity::note, whole_file(output),
                     "the extension names no format, so this is hex; -f chooses another"}});
    }

    std::string input;
    std::string output;
    bool names_format;
};

} // namespace lp55::cli
