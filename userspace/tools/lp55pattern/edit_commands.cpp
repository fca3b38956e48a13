// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "mce/editor/editor.hpp"
#include "mce/editor/pattern_value.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/lp55pattern/actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unistd.h>

namespace lp55::pattern_commands {
namespace {

int edit(const cli::Arguments& arguments, const std::function<std::string(mce::Editor&)>& change) {
    const auto path = arguments.value("file").value_or(mce::default_path);
    if (path == "-" || path.empty())
        throw UsageError("cannot edit standard input; specify a file with --file");
    std::string done;
    Diagnostics warnings;
    mce::edit_file(path, [&](mce::Editor& editor) {
        done = change(editor);
        warnings = editor.warnings();
    });
    cli::report(warnings);
    cli::print(fmt::format("{}: {}\n", printable(path), done));
    return 0;
}

std::vector<std::string> exact_operands(const cli::Arguments& arguments, std::size_t count,
                                        std::string_view usage) {
    auto operands = arguments.operands();
    if (operands.size() != count)
        throw UsageError(fmt::format("wrong arguments; usage: {}", usage));
    for (const char* option :
         {"priority", "screen-on", "timeout", "leds", "starts", "from", "name", "tolerance"})
        if (arguments.has(option))
            throw UsageError(fmt::format("--{} applies only to add with program files", option));
    return operands;
}

bool is_value(const std::string& word) {
    return word.find(';') != std::string::npos && access(word.c_str(), F_OK) != 0;
}

/// Names the fields of a replaced pattern that change only because no option gives them.
std::optional<Problem> fields_reset(const cli::Arguments& arguments, std::string_view old_value,
                                    std::string_view new_value) {
    constexpr std::array options{"priority", "screen-on", "timeout"};
    const auto before = split(old_value, ';');
    const auto after = split(new_value, ';');
    std::vector<std::string> keeping;
    for (std::size_t i = 0; i < std::min(options.size(), before.size()); ++i)
        if (!arguments.has(options.at(i)) && trim(before[i]) != after.at(i))
            keeping.push_back(fmt::format("--{} {}", options.at(i), printable(trim(before[i]))));
    if (keeping.empty())
        return std::nullopt;
    return Problem{Diag::information, "the replaced pattern's settings were reset to the defaults",
                   "to keep them, use " + join(keeping, " ")};
}

int add_programs(const cli::Arguments& arguments) {
    auto items = arguments.items();
    const auto first = std::ranges::find(items, "", &cli::Arguments::Item::option);
    const std::string name = first->value;
    items.erase(first);
    const cli::ProgramArguments files(cli::Arguments(std::move(items)), engine1);
    const auto priority = static_cast<int>(arguments.number("priority", 255).value_or(30));
    const auto screen_on = static_cast<int>(arguments.number("screen-on", 5).value_or(1));
    const auto timeout = cli::pattern_timeout(arguments);

    std::optional<ProgramSet> programs; // Standard input can be read only once.
    std::optional<Problem> reset;
    const int status = edit(arguments, [&](mce::Editor& editor) {
        const mce::Section& section = editor.section(arguments.value("section"));
        if (!programs) {
            const Board board = cli::board_choice(arguments).board.value_or(section.board());
            programs = files
                           .read_and_choose_leds(section.chip,
                                                 {.board = &board, .loaded_by = LoadedBy::mce})
                           .programs;
        }
        const auto value = mce::pattern_value(section, *programs, priority, screen_on, timeout);
        const mce::Config before = editor.whole();
        const mce::Entry* old = before.find(section.name, name);
        reset = old != nullptr ? fields_reset(arguments, old->value, value) : std::nullopt;
        return editor.add(section, name, value);
    });
    if (reset)
        cli::report(Severity::note, reset->within(name + ": "));
    return status;
}

} // namespace

int add(const cli::Arguments& arguments, const Host& /*host*/) {
    if (const auto words = arguments.operands(); words.size() >= 2 && !is_value(words[1]))
        return add_programs(arguments);
    const auto words =
        exact_operands(arguments, 2, "add NAME 'VALUE', or add NAME [engineN] FILE...");
    return edit(arguments, [&](mce::Editor& editor) {
        return editor.add(editor.section(arguments.value("section")), words[0], words[1]);
    });
}

int remove(const cli::Arguments& arguments, const Host& /*host*/) {
    const auto words = exact_operands(arguments, 1, "remove NAME");
    return edit(arguments, [&](mce::Editor& editor) {
        return editor.remove(editor.section(arguments.value("section")), words[0]);
    });
}

int add_vibra(const cli::Arguments& arguments, const Host& /*host*/) {
    const auto words = exact_operands(arguments, 2, "add_vibra NAME 'VALUE'");
    return edit(arguments,
                [&](mce::Editor& editor) { return editor.add_vibra(words[0], words[1]); });
}

int remove_vibra(const cli::Arguments& arguments, const Host& /*host*/) {
    const auto words = exact_operands(arguments, 1, "remove_vibra NAME");
    return edit(arguments, [&](mce::Editor& editor) { return editor.remove_vibra(words[0]); });
}

} // namespace lp55::pattern_commands
