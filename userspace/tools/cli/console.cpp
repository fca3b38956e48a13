// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/console.hpp"

#include "base/file.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <unistd.h>
#include <utility>

namespace lp55::cli {
namespace {

struct RunningCommand {
    std::string name;
    bool wants_json = false;
    Diagnostics unprinted = {};
};

RunningCommand& running_command() {
    static RunningCommand command;
    return command;
}

bool is_set(const char* variable) {
    const char* value = std::getenv(variable);
    return value != nullptr && *value != '\0';
}

} // namespace

bool wants_colour(int fd) {
    const char* terminal = std::getenv("TERM");
    return isatty(fd) != 0 && !is_set("NO_COLOR") &&
           (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void print(std::string_view text) {
    write_all(STDOUT_FILENO, "standard output", text);
}

void print_to_stderr(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

void report(const Diagnostics& diagnostics) {
    const DiagnosticStyle style{.colour = wants_colour(STDERR_FILENO),
                                .shows_code = is_set("LP55_SHOW_CODES")};
    for (const auto& diagnostic : with_option_hints(diagnostics)) {
        print_to_stderr(diagnostic.render(style));
        if (running_command().wants_json)
            running_command().unprinted.push_back(diagnostic);
    }
}

void report(Severity severity, const Problem& problem) {
    report({{severity, whole_file(running_command().name), problem}});
}

Diagnostics take_diagnostics() {
    return std::exchange(running_command().unprinted, {});
}

void print_json(Json json) {
    if (json.is_object())
        json.add({{"diagnostics", to_json(take_diagnostics())}});
    print(json.text());
}

void begin_command(std::string_view name, bool wants_json) {
    running_command() = {std::string(name), wants_json};
}

void finish_command() {
    const Diagnostics rest = take_diagnostics();
    if (std::ranges::all_of(rest,
                            [](const Diagnostic& each) { return each.severity == Severity::note; }))
        return;
    try {
        // One line, so that it can also end a stream of JSON lines.
        print(Json::object({{"diagnostics", to_json(rest)}}).text(-1));
    } catch (const Error&) {
        // Standard output may be what failed, and standard error has them all.
    }
}

void ProgressLine::show(const std::string& text) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_shown_ < std::chrono::milliseconds(500) || isatty(STDERR_FILENO) == 0)
        return;
    print_to_stderr("\r\033[K" + text);
    last_shown_ = now;
    is_visible_ = true;
}

void ProgressLine::erase() {
    if (std::exchange(is_visible_, false))
        print_to_stderr("\r\033[K");
}

} // namespace lp55::cli
