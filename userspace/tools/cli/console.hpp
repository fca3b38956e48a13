// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "report/json.hpp"
#include "tools/cli/option_hints.hpp"

#include <string_view>

#include <chrono>

namespace lp55::cli {

/// Returns true on a terminal, unless NO_COLOR is set.
bool wants_colour(int fd);

/// Writes to standard output, and throws Error if that fails.
void print(std::string_view text);
void print_to_stderr(std::string_view text);

/// Writes to standard error, and with --json also keeps them for the JSON output.
void report(const Diagnostics& diagnostics);
/// Reports a problem that is about no file, and so is shown under the command's name.
void report(Severity severity, const Problem& problem);

/// Prints a report. An object also gets the diagnostics so far.
void print_json(Json json);
/// Returns the diagnostics that have been reported under --json and not yet printed.
Diagnostics take_diagnostics();

/// run() calls these around a command. The second prints the errors and warnings that no report
/// has carried.
void begin_command(std::string_view name, bool wants_json);
void finish_command();

/// A line on the terminal that shows how far slow work has got. It is erased at the end.
class ProgressLine {
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { erase(); }

    /// Work that ends within half a second shows nothing.
    void show(const std::string& text);
    void erase();

private:
    std::chrono::steady_clock::time_point last_shown_ = std::chrono::steady_clock::now();
    bool is_visible_ = false;
};

} // namespace lp55::cli
