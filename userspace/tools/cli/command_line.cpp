// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/command_line.hpp"

#include "base/strings.hpp"
#include "base/unfinished_files.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/help.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/core.h>

#include <csignal>

namespace lp55::cli {
namespace {

namespace po = boost::program_options;

std::vector<Option> with_common_options(std::vector<Option> options) {
    options.push_back({"help,h", "", "show this help"});
    options.push_back({"version", "", "show the version"});
    return options;
}

po::options_description describe(const std::vector<Option>& options) {
    po::options_description description;
    for (const auto& option : options) {
        const std::string name(option.name);
        if (option.value_name.empty())
            description.add_options()(name.c_str(), "");
        else
            description.add_options()(name.c_str(), po::value<std::string>());
    }
    return description;
}

Arguments parse(const po::options_description& description, const std::vector<std::string>& words) {
    // An abbreviation that works today would break when an option is added.
    const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    try {
        std::vector<Arguments::Item> items;
        const auto parsed = po::command_line_parser(words).options(description).style(style).run();
        for (const auto& option : parsed.options) {
            if (option.original_tokens.size() > 1 && option.original_tokens.back() == "--")
                throw UsageError(
                    fmt::format("--{} needs a value before the --", option.string_key));
            items.push_back({option.string_key, option.value.empty() ? "" : option.value.front()});
        }
        return Arguments(std::move(items));
    } catch (const po::error& error) {
        throw UsageError(error.what());
    }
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
        throw UsageError(fmt::format("--{} is given more than once", option));
    return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<Duration> Arguments::duration(std::string_view option) const {
    const auto text = value(option);
    const auto result = text ? parse_duration(*text) : std::nullopt;
    if (text && !result)
        throw UsageError(fmt::format(
            "--{} takes a time such as 150ms, 2.5s, 10min or 24h, up to ten years; not '{}'",
            option, *text));
    return result;
}

std::optional<unsigned> Arguments::number(std::string_view option, unsigned most) const {
    const auto text = value(option);
    const auto result = text ? parse_unsigned(*text, 0) : std::nullopt;
    if (text && (!result || *result > most))
        throw UsageError(
            fmt::format("--{} takes a number from 0 to {}; not '{}'", option, most, *text));
    return result;
}

std::string_view version() {
    return LP55_VERSION;
}

int run(const Command& command, const std::vector<std::string>& words,
        const std::function<int(const Arguments&)>& body) {
    turn_failed_writes_into_errors();
    unfinished_files::remove_on_signals();
    try {
        const auto options = with_common_options(command.options);
        const Arguments arguments = parse(describe(options), words);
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
        report(command.name, Severity::error, error.what());
        print_to_stderr(fmt::format("Try '{} --help'.\n", command.name));
        return exit_usage;
    } catch (const std::exception& error) {
        report(command.name, Severity::error, error.what());
    }
    return exit_failure;
}

} // namespace lp55::cli
