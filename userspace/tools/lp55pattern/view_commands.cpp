// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "mce/spelling.hpp"
#include "report/gallery.hpp"
#include "report/pattern_report.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/lp55pattern/actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unistd.h>

namespace lp55::pattern_commands {
namespace {

using namespace std::chrono_literals;

std::string single_name(const cli::Arguments& arguments, std::string_view command) {
    const auto operands = arguments.operands();
    if (operands.size() != 1)
        throw UsageError({Diag::usage, fmt::format("{} requires exactly one pattern name", command),
                          "run 'lp55pattern list' to see the names"});
    return operands.front();
}

mce::Config read_config(const cli::Arguments& arguments) {
    return mce::Config::read(arguments.value("file").value_or(mce::default_path));
}

mce::Config config_to_view(const cli::Arguments& arguments) {
    auto config = read_config(arguments);
    cli::report(find_near_misses(config));
    return config;
}

mce::PatternSet patterns_to_view(const mce::Config& config, const cli::Arguments& arguments) {
    return read_patterns(config, cli::choose_section(config, arguments.value("section"), nullptr));
}

void expect_no_operand(const cli::Arguments& arguments, std::string_view command) {
    if (const auto operands = arguments.operands(); !operands.empty())
        throw UsageError(
            {Diag::usage, fmt::format("{} takes no argument", command),
             fmt::format("to select a file, write '{} --file {}'", command, operands.front())});
}

} // namespace

int list(const cli::Arguments& arguments, const Host& /*host*/) {
    expect_no_operand(arguments, "list");
    const auto config = config_to_view(arguments);
    const auto set = patterns_to_view(config, arguments);
    if (arguments.has("json")) {
        OutputFile out("-");
        write_pattern_list_json(set, cli::take_diagnostics(), out);
        out.commit();
        return 0;
    }

    mce::SimulationBudget budget;
    cli::print(pattern_list_text(set, budget));
    cli::report(budget.shortfall(config));

    std::vector<std::string> others;
    for (const mce::Section* section : config.sections())
        if (section != set.section)
            others.emplace_back(section->phone);
    if (!others.empty() && !arguments.has("section"))
        cli::report(Severity::note,
                    {Diag::information,
                     "other sections are available with --section: " + join(others, ", ")});
    if (std::ranges::any_of(config.files, [](const mce::KeyFile& file) {
            return !file.syntax_errors.empty() || !file.encoding_errors.empty();
        }))
        cli::report(Severity::warning,
                    {Diag::invalid_key_file, "MCE would reject one of the configuration files",
                     "run 'lp55pattern check' for details"});
    return 0;
}

int show(const cli::Arguments& arguments, const Host& /*host*/) {
    const auto name = single_name(arguments, "show");
    const auto set = patterns_to_view(config_to_view(arguments), arguments);
    const mce::PatternDetails details(set, name);
    if (arguments.has("json")) {
        cli::print_json(pattern_json(details));
        return 0;
    }
    cli::report(details.definition.findings);
    cli::print(pattern_text(details, cli::trigger_pin_remark));
    if (details.checked)
        cli::report(details.checked->findings);
    return 0;
}

int try_out(const cli::Arguments& arguments, const Host& host) {
    const auto name = single_name(arguments, "try");
    const auto asked = arguments.duration("for");
    const auto config = config_to_view(arguments);
    const auto device = open_device(host, cli::device_choice(arguments));
    const auto pattern =
        cli::playable_pattern(config, arguments.value("section"), name, &device->chip());
    mce::check_pattern_suits(pattern, device->board());
    const Duration length = asked.value_or(pattern.timeout != 0s ? pattern.timeout : 5s);

    const TerminationSignals signals;
    const LoadReport report = device->load(pattern.programs, {});
    constexpr Duration between_looks = 50ms;
    bool is_interrupted = false;
    try {
        for (const auto& warning : report.warnings)
            cli::report(Severity::warning, warning);
        if (!arguments.has("json"))
            cli::print(fmt::format("Playing {} on {} for {}.\n", printable(name), describe(*device),
                                   format_duration(length)));
        for (Duration left = length; left > 0s && !is_interrupted; left -= between_looks) {
            host.clock.sleep(std::min(left, between_looks));
            is_interrupted = wait_readable({signals.fd()}, 0)[0] && signals.take() != 0;
        }
    } catch (const Error&) {
        device->stop(pattern.programs.engines());
        throw;
    }
    device->stop(pattern.programs.engines());
    if (arguments.has("json"))
        cli::print_json(Json::object({{"name", name},
                                      {"section", pattern.section->name},
                                      {"device", device->name()},
                                      {"for_ms", length / 1ms},
                                      {"interrupted", is_interrupted}}));
    return 0;
}

int check(const cli::Arguments& arguments, const Host& /*host*/) {
    expect_no_operand(arguments, "check");
    const auto config = read_config(arguments);
    const auto section = arguments.value("section");
    const auto report =
        check_config(config, section ? &cli::choose_section(config, section, nullptr) : nullptr);
    if (arguments.has("json")) {
        cli::print_json(config_report_json(config, report));
    } else {
        cli::report(report.findings);
        cli::print(config_report_text(config, report));
    }
    return has_errors(report.findings) ? cli::exit_failure : 0;
}

int gallery(const cli::Arguments& arguments, const Host& /*host*/) {
    expect_no_operand(arguments, "gallery");
    if (arguments.has("json"))
        throw UsageError({Diag::usage, "gallery does not support --json",
                          "use 'list' or 'show' for JSON output"});
    const auto path = arguments.value("output");
    const auto ends_in = [&](const char* extension) {
        return path && lower_case(*path).ends_with(extension);
    };
    if (path && !ends_in(".svg") && !ends_in(".html"))
        throw UsageError(
            {Diag::unknown_format,
             fmt::format("unknown output format for '{}'; the file name must end in .svg or .html",
                         *path)});
    const auto length = arguments.ticks("for");
    const auto config = config_to_view(arguments);
    const auto section_name = arguments.value("section");
    const auto& section = cli::choose_section(config, section_name, nullptr);

    using enum mce::GalleryFormat;
    OutputFile out(path.value_or("-"));
    const auto warnings = write_gallery(config,
                                        {ends_in(".svg")    ? svg
                                         : ends_in(".html") ? html
                                                            : text,
                                         arguments.has("section") ? &section : nullptr, length,
                                         cli::wants_colour(STDOUT_FILENO)},
                                        out);
    out.commit();
    cli::report(warnings);
    return 0;
}

} // namespace lp55::pattern_commands
