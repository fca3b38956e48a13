// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/disassembler.hpp"
#include "base/file.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "patterns/allowance.hpp"
#include "patterns/spelling.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/lp55pattern/actions.hpp"
#include "tools/lp55pattern/view.hpp"
#include "tools/lp55sim/summary.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::pattern_commands {
namespace {

using namespace std::chrono_literals;
using cli::Json;

std::string sole_name(const cli::Arguments& arguments, std::string_view command) {
    const auto operands = arguments.operands();
    if (operands.size() != 1)
        throw UsageError(fmt::format("{} takes one pattern's name; 'list' gives them", command));
    return operands.front();
}

mce::Config read_config(const cli::Arguments& arguments) {
    return mce::Config::read(arguments.value("file").value_or(mce::usual_path));
}

mce::PatternSet patterns_to_view(const mce::Config& config, const cli::Arguments& arguments) {
    return read_patterns(config, cli::choose_section(config, arguments.value("section"), nullptr));
}

std::string_view screen_on_in_words(int screen_on) {
    constexpr auto meanings = std::to_array<std::string_view>({
        "only while the display is off",
        "also while the display is on",
        "while the display is off, also in the acting-dead state",
        "also while the display is on, and in the acting-dead state",
        "while the display is off, or in the acting-dead state",
        "always, even with the LED switched off",
    });
    const auto index = static_cast<std::size_t>(screen_on);
    return index < meanings.size() ? meanings[index] : "out of range";
}

std::string timeout_in_words(const mce::Pattern& pattern) {
    return pattern.timeout == 0s ? "none" : fmt::format("{} s", pattern.timeout.count());
}

std::string blink_in_words(const mce::Blink& blink) {
    if (blink.on == 0ms)
        return "dark";
    if (blink.off == 0ms)
        return fmt::format("steady, at level {} of 15", blink.level);
    return fmt::format("{} ms on and {} ms off, at level {} of 15", blink.on.count(),
                       blink.off.count(), blink.level);
}

std::vector<std::string> remarks(const mce::Definition& definition) {
    std::vector<std::string> all;
    if (!definition.pattern)
        all.push_back("malformed: " + printable(definition.findings.front().message));
    else if (!definition.pattern->extension.empty())
        all.emplace_back("extended");
    if (!definition.is_listed)
        all.emplace_back("not listed");
    return all;
}

std::string disassembly(const mce::Pattern& pattern, const Assignment& assignment) {
    return disassemble({pattern.name, pattern.programs.chip, assignment.program.words, {}, {}});
}

Json to_json(const mce::Definition& definition) {
    Json json{{"name", definition.entry.key},
              {"file", definition.entry.source->name()},
              {"line", definition.entry.line},
              {"value", definition.entry.value},
              {"listed", definition.is_listed},
              {"valid", definition.pattern.has_value()},
              {"findings", cli::as_json(definition.findings)}};
    if (!definition.pattern)
        return json;
    const mce::Pattern& pattern = *definition.pattern;
    json.update({{"priority", pattern.priority},
                 {"screen_on", pattern.screen_on},
                 {"timeout_s", pattern.timeout.count()},
                 {"extended", !pattern.extension.empty()}});
    if (const auto& blink = pattern.blink)
        json["blink"] = {
            {"on_ms", blink->on.count()}, {"off_ms", blink->off.count()}, {"level", blink->level}};
    return json;
}

std::string light_in_words(const mce::Pattern& pattern, mce::Allowance& allowance) {
    if (pattern.blink)
        return blink_in_words(*pattern.blink);
    const auto result = allowance.check(pattern);
    return result ? pattern.section->board().describe(result->lit) : "not run";
}

/// A pattern at a time, since a tree of them all can take hundreds of megabytes.
void list_in_json(const mce::PatternSet& set) {
    Json rest{
        {"section", set.section->name}, {"patterns", Json::array()}, {"rules", Json::array()}};
    for (const auto& rule : set.rules)
        rest["rules"].push_back({{"result", rule.result}, {"needed", rule.needed}});
    const std::string text = cli::to_text(rest);
    const std::size_t gap = text.find("[]") + 1;

    OutputFile out("-");
    out.write(text.substr(0, gap));
    for (const auto& definition : set.definitions) {
        const std::string pattern = cli::to_text(to_json(definition));
        for (const auto line : split(trim(pattern), '\n')) {
            out.write("\n    ");
            out.write(line);
        }
        out.write(&definition != &set.definitions.back() ? "," : "\n  ");
    }
    out.write(text.substr(gap));
    out.commit();
}

void show_in_json(const mce::Definition& definition, const mce::Pattern& pattern) {
    Json json = to_json(definition);
    json["section"] = pattern.section->name;
    if (!pattern.blink)
        json["summary"] =
            Json::parse(summary_json({lay_out(pattern.programs), 0, {}}, check_programs(pattern)));
    for (const auto& assignment : pattern.programs.assignments)
        json["programs"].push_back({{"engine", assignment.engine.number()},
                                    {"words", assignment.program.words.size()},
                                    {"disassembly", disassembly(pattern, assignment)}});
    cli::print(cli::to_text(json));
}

void show_in_words(const mce::Definition& definition, const mce::Pattern& pattern) {
    std::string text = fmt::format(
        "pattern   {}{}\nplace     {}:{}, in [{}] ({})\npriority  {} (the lowest number shows)\n"
        "ScreenOn  {} ({})\ntimeout   {}\n",
        printable(pattern.name), definition.is_listed ? "" : ", which is not listed",
        printable(definition.entry.source->name()), definition.entry.line, pattern.section->name,
        pattern.section->phone, pattern.priority, pattern.screen_on,
        screen_on_in_words(pattern.screen_on), timeout_in_words(pattern));
    if (!pattern.extension.empty())
        text += fmt::format("extended  {}; only lp55d plays it\n", pattern.extension);
    cli::report(definition.findings);
    if (pattern.blink)
        return cli::print(text + "light     " + blink_in_words(*pattern.blink) + "\n");

    const Board board = pattern.section->board();
    const CheckResult result = check_programs(pattern);
    text += summary_text({lay_out(pattern.programs), 0, {}}, board, result);
    for (const auto& assignment : pattern.programs.assignments)
        text += fmt::format("\n; engine{}{}\n{}", assignment.engine.number(),
                            assignment.leds ? ", LEDs " + board.describe(*assignment.leds) : "",
                            disassembly(pattern, assignment));
    cli::print(text);
    cli::report(result.findings);
}

} // namespace

mce::Config config_to_view(const cli::Arguments& arguments) {
    auto config = read_config(arguments);
    cli::report(find_near_misses(config));
    return config;
}

void expect_no_operand(const cli::Arguments& arguments, std::string_view command) {
    if (const auto operands = arguments.operands(); !operands.empty())
        throw UsageError(fmt::format("{0} takes no argument; for a file, write '{0} --file {1}'",
                                     command, operands.front()));
}

std::string caption(const mce::Definition& definition) {
    auto parts = remarks(definition);
    if (const auto& pattern = definition.pattern)
        parts.insert(parts.begin(),
                     fmt::format("priority {}, ScreenOn {}, timeout {}", pattern->priority,
                                 pattern->screen_on, timeout_in_words(*pattern)));
    return join(parts, ", ");
}

int list(const cli::Arguments& arguments, const Host& /*host*/) {
    expect_no_operand(arguments, "list");
    const auto config = config_to_view(arguments);
    const auto set = patterns_to_view(config, arguments);
    if (arguments.has("json")) {
        list_in_json(set);
        return 0;
    }

    const auto heading = fmt::format("[{}]", set.section->name);
    constexpr std::size_t widest = 48;
    std::size_t width = heading.size();
    for (const auto& definition : set.definitions)
        width = std::max(width, std::min(definition.entry.key.size(), widest));
    std::string text = fmt::format("{:<{}}  priority  ScreenOn  timeout  light\n", heading, width);
    mce::Allowance allowance;
    for (const auto& definition : set.definitions) {
        text += fmt::format("{:<{}}", printable(definition.entry.key), width);
        if (const auto& pattern = definition.pattern)
            text += fmt::format("  {:>8}  {:>8}  {:>7}  {}", pattern->priority, pattern->screen_on,
                                timeout_in_words(*pattern), light_in_words(*pattern, allowance));
        const auto said = remarks(definition);
        text += said.empty() ? "\n" : "  (" + join(said, ", ") + ")\n";
    }
    for (const auto& rule : set.rules)
        text +=
            printable(fmt::format("rule: {} = {}", rule.result, join(rule.needed, " + "))) + "\n";
    cli::print(text);
    cli::report(allowance.shortfall(config));

    std::vector<std::string> others;
    for (const mce::Section* section : config.sections())
        if (section != set.section)
            others.emplace_back(section->phone);
    if (!others.empty() && !arguments.has("section"))
        cli::report("lp55pattern", Severity::note, "--section also takes " + join(others, ", "));
    if (std::ranges::any_of(config.files, [](const mce::KeyFile& file) {
            return !file.syntax_errors.empty() || !file.encoding_errors.empty();
        }))
        cli::report("lp55pattern", Severity::warning, "MCE would reject a file; 'check' says why");
    return 0;
}

int show(const cli::Arguments& arguments, const Host& /*host*/) {
    const auto name = sole_name(arguments, "show");
    const auto set = patterns_to_view(config_to_view(arguments), arguments);
    const mce::Pattern& pattern = set.find(name);
    for (const auto& definition : set.definitions)
        if (definition.entry.key == name)
            (arguments.has("json") ? show_in_json : show_in_words)(definition, pattern);
    return 0;
}

int try_out(const cli::Arguments& arguments, const Host& host) {
    const auto name = sole_name(arguments, "try");
    const auto asked = arguments.duration("for");
    const auto config = config_to_view(arguments);
    const auto device = open_device(host, cli::device_choice(arguments));
    const auto pattern =
        cli::playable_pattern(config, arguments.value("section"), name, &device->chip());
    const Duration length = asked.value_or(pattern.timeout != 0s ? pattern.timeout : 5s);

    const TerminationSignals signals;
    const LoadReport report =
        device->load(pattern.programs, {.max_current = cli::max_current(arguments)});
    constexpr Duration between_looks = 50ms;
    bool is_interrupted = false;
    try {
        for (const auto& warning : report.warnings)
            cli::report("lp55pattern", Severity::warning, warning);
        if (!arguments.has("json"))
            cli::print(fmt::format("Playing {} on {} for {}.\n", printable(name),
                                   cli::describe(*device), format_duration(length)));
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
        cli::print(cli::to_text({{"name", name},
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
    const auto [patterns, findings] =
        check_config(config, section ? &cli::choose_section(config, section, nullptr) : nullptr);
    const auto errors = static_cast<std::size_t>(
        std::ranges::count(findings, Severity::error, &Diagnostic::severity));
    if (arguments.has("json")) {
        Json files = Json::array();
        for (const auto& file : config.files)
            files.push_back(file.source->name());
        cli::print(cli::to_text({{"ok", errors == 0},
                                 {"files", files},
                                 {"patterns", patterns},
                                 {"findings", cli::as_json(findings)}}));
    } else {
        cli::report(findings);
        cli::print(fmt::format("{} in {}: {}, {}\n", counted(patterns, "pattern"),
                               counted(config.files.size(), "file"), counted(errors, "error"),
                               counted(findings.size() - errors, "warning")));
    }
    return errors == 0 ? 0 : cli::exit_failure;
}

} // namespace lp55::pattern_commands
