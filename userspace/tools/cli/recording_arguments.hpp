// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "recording/recording.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::cli {

inline constexpr Option period_option{
    "period", "TIME[,TIME]...",
    "repeat a CSV recording forever with this period, or each LED with one of several; a longer "
    "recording may begin with a lead-in that plays once"};
inline constexpr Option from_chip_option{
    "from-chip", "CHIP",
    "the chip type of a program that is recorded and recompiled (default: detected from the file, "
    "or else lp5523)"};

/// Whether the operands are engines and their files.
bool names_engines(const Arguments& arguments);

/// What lp55cc is given: the pattern language, a recording, or programs that are to be recorded.
class CompilerInput {
public:
    /// With `names_output`, --name is not that of an array in the input.
    CompilerInput(const Arguments& arguments, bool names_output);

    /// Null unless the input is in the pattern language.
    const SharedSource& language() const { return language_; }

    struct Recorded {
        recording::Recording recording;
        const Chip* chip = nullptr; ///< That of the programs. Null for CSV.
    };
    /// For any other input. It reports the warnings.
    Recorded record(const compiler::Options& options) const;

private:
    bool is_program(const Source& source) const;

    Arguments arguments_; ///< As they apply to the input.
    std::optional<Source> lone_file_;
    SharedSource language_;
    bool is_csv_ = false;
};

} // namespace lp55::cli
