// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "formats/formats.hpp"
#include "tools/cli/command_line.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <unistd.h>

namespace lp55::cli {

/// The two files of a command that makes one from the other. "-" is a standard stream.
struct Conversion {
    /// With `takes_several`, the operands may be engines and their files. Throws UsageError.
    explicit Conversion(const Arguments& arguments, bool takes_several = false)
        : output(arguments.value("output").value_or("-")), names_format(arguments.has("format")) {
        const auto files = arguments.operands();
        if (files.empty() || (files.size() > 1 && !takes_several))
            throw UsageError(
                files.empty()
                    ? "missing input file"
                    : "too many input files; specify one, and name the output file with -o");
        input = files.back();
        for (const auto& file : files)
            if (output != "-" && is_same_file(output, file))
                throw UsageError({Diag::usage,
                                  fmt::format("the output file {} is also the input file", output),
                                  "choose another output file"});
    }

    void check_suits(std::string_view format) const {
        if (format == "bin" && output == "-" && isatty(STDOUT_FILENO) != 0)
            throw UsageError(
                {Diag::usage, "refusing to write raw binary to a terminal", "use -o FILE"});
        const auto extension = lower_case(std::filesystem::path(output).extension().string());
        if (extension == ".lp" && !names_format && format != "lp")
            throw UsageError({Diag::usage, "cannot convert a program back to the pattern language",
                              "use the extension .src to disassemble it"});
        if (format == "hex" && !names_format && !extension.empty() &&
            format_for_path(output) == nullptr)
            report({{Severity::note,
                     whole_file(output),
                     {Diag::unknown_format, "unknown file extension, so the hex format is written",
                      "use -f to select another format"}}});
    }

    std::string input;
    std::string output;
    bool names_format;
};

} // namespace lp55::cli
