// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/command_line.hpp"

#include "base/strings.hpp"
#include "base/unfinished_files.hpp"
#include "base/values.hpp"
#include "board/current_limit.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/help.hpp"
#include "tools/cli/option_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>

namespace lp55::cli {
namespace {

std::vector<Option> with_common_options(std::vector<Option> options) {
    options.push_back({"help,h", "", "show this help and exit"});
    options.push_back({"version", "", "show the version and exit"});
    return options;
}

/// A closed pipe, and a file past `ulimit -f`. Unlike ignoring the signals, this is not handed down
/// to child processes.
void turn_failed_writes_into_errors() {
    struct sigaction action {};
    action.sa_handler = [](int) {};
    sigaction(SIGPIPE, &action, nullptr);
    sigaction(SIGXFSZ, &action, nullptr);
}

} // namespace

std::vector<std::string> Arguments::values(std::string_view option) const {
    std::vector<std::string> found;
    for (const auto& item : items_)
        if (item.option == option)
            found.push_back(item.value);
    return found;
}

std::optional<std::string> Arguments::value(std::string_view option) const {
    const auto found = values(option);
    if (found.size() > 1)
        throw UsageError(fmt::format("--{} was specified more than once", option));
    return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<Duration> Arguments::duration(std::string_view option) const {
    const auto text = value(option);
    return text ? std::optional(to_duration(*text, fmt::format("--{}", option))) : std::nullopt;
}

std::optional<Ticks> Arguments::ticks(std::string_view option) const {
    const auto time = duration(option);
    return time ? std::optional(std::max(std::chrono::ceil<Ticks>(*time), Ticks{1})) : std::nullopt;
}

std::optional<Level> Arguments::level(std::string_view option) const {
    const auto text = value(option);
    return text ? std::optional(to_level(*text, fmt::format("--{}", option))) : std::nullopt;
}

std::optional<Current> Arguments::current(std::string_view option) const {
    const auto text = value(option);
    return text ? std::optional(to_current(*text, fmt::format("--{}", option))) : std::nullopt;
}

std::optional<unsigned> Arguments::number(std::string_view option, unsigned most) const {
    const auto text = value(option);
    const auto result = text ? parse_unsigned(*text, 0) : std::nullopt;
    if (text && (!result || *result > most))
        throw UsageError(fmt::format(
            "invalid value '{2}' for --{0}; expected a number from 0 to {1}", option, most, *text));
    return result;
}

Duration to_duration(std::string_view text, std::string_view what) {
    if (const auto duration = parse_duration(text))
        return *duration;
    throw UsageError(
        {Diag::invalid_time, fmt::format("invalid time '{1}' for {0}; expected a value such as "
                                         "150ms, 2.5s, 10min or 24h, up to ten years",
                                         what, text)});
}

Level to_level(std::string_view text, std::string_view what) {
    if (const auto level = parse_level(text))
        return *level;
    throw UsageError({Diag::invalid_level, fmt::format("invalid value '{2}' for {0}; expected {1}",
                                                       what, level_syntax, text)});
}

Current to_current(std::string_view text, std::string_view what) {
    const auto parsed = parse_current(text);
    if (!parsed)
        throw UsageError(
            {Diag::invalid_current,
             fmt::format("invalid current '{1}' for {0}; expected milliamps from 0 to 25.5", what,
                         text)});
    if (parsed->is_rounded)
        report(
            Severity::warning,
            {Diag::current_rounded,
             fmt::format(
                 "{} is rounded down to {} mA, because the chip sets currents in steps of 0.1 mA",
                 what, parsed->current.milliamps())});
    return parsed->current;
}

std::string_view version() {
    return LP55_VERSION;
}

namespace {

int run_and_report(const Command& command, const std::vector<std::string>& words,
                   const std::function<int(const Arguments&)>& body) {
    try {
        const auto options = with_common_options(command.options);
        const Arguments arguments = parse_options(options, words);
        if (arguments.has("help")) {
            print(help_text(command, options));
        } else if (arguments.has("version")) {
            print(fmt::format("{} (lp55kit) {}\n", command.name, version()));
        } else {
            return body(arguments);
        }
        return 0;
    } catch (const SourceError& error) {
        report(error.diagnostics());
    } catch (const UsageError& error) {
        report(Severity::error, error.problem());
        print_to_stderr(fmt::format("Try '{} --help'.\n", command.name));
        return exit_usage;
    } catch (const Error& error) {
        report(Severity::error, error.problem());
    } catch (const std::exception& error) {
        report(Severity::error, {Diag::failed, error.what()});
    }
    return exit_failure;
}

/// It is asked before the words are parsed, so that a mistake in them comes as JSON too.
bool wants_json(const Command& command, const std::vector<std::string>& words) {
    const auto end = std::ranges::find(words, "--");
    return std::find(words.begin(), end, "--json") != end &&
           std::ranges::count(command.options, "json", &Option::name) > 0;
}

} // namespace

int run(const Command& command, const std::vector<std::string>& words,
        const std::function<int(const Arguments&)>& body) {
    turn_failed_writes_into_errors();
    unfinished_files::remove_on_signals();
    begin_command(command.name, wants_json(command, words));
    const int status = run_and_report(command, words, body);
    finish_command();
    return status;
}

} // namespace lp55::cli
