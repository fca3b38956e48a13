// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/console.hpp"

#include "base/file.hpp"

#include <cstdio>
#include <cstdlib>
#include <unistd.h>

namespace lp55::cli {

bool wants_colour(int fd) {
    const char* refusal = std::getenv("NO_COLOR");
    const char* terminal = std::getenv("TERM");
    return isatty(fd) != 0 && (refusal == nullptr || *refusal == '\0') &&
           (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void print(std::string_view text) {
    write_all(STDOUT_FILENO, "standard output", text);
}

void print_to_stderr(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

void report(const Diagnostics& diagnostics) {
    for (const auto& diagnostic : diagnostics)
        print_to_stderr(diagnostic.render(wants_colour(STDERR_FILENO)));
}

void report(std::string_view command, Severity severity, std::string_view message) {
    report({{severity, whole_file(std::string(command)), std::string(message)}});
}

} // namespace lp55::cli
