// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "patterns/editor/editor.hpp"
#include "patterns/editor/pattern_value.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/lp55pattern/actions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unistd.h>

namespace lp55::pattern_commands {
namespace {

int edit(const cli::Arguments& arguments, const std::function<std::string(mce::Editor&)>& change) {
    const auto path = arguments.value("file").value_or(mce::usual_path);
    if (path == "-" || path.empty())
        throw UsageError("--file must name the file that is to be edited");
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
        throw UsageError(fmt::format("expected: {}", usage));
    for (const char* option : {"priority", "screen-on", "timeout", "leds", "starts", "from"})
        if (arguments.has(option))
            throw UsageError(fmt::format("--{} is only for add with program files", option));
    return operands;
}

bool is_value(const std::string& word) {
    return word.find(';') != std::string::npos && access(word.c_str(), F_OK) != 0;
}

int add_programs(const cli::Arguments& arguments) {
    auto items = arguments.items();
    const auto first = std::ranges::find(items, "", &cli::Arguments::Item::option);
    const std::string name = first->value;
    items.erase(first);
    cli::ProgramArguments files{cli::Arguments(std::move(items))};
    const auto priority = static_cast<int>(arguments.number("priority", 255).value_or(30));
    const auto screen_on = static_cast<int>(arguments.number("screen-on", 5).value_or(1));
    const auto timeout = cli::pattern_timeout(arguments);

    std::optional<ProgramSet> programs; // Standard input can be read only once.
    return edit(arguments, [&](mce::Editor& editor) {
        const mce::Section& section = editor.section(arguments.value("section"));
        if (!programs) {
            const Board board = section.board();
            files.set_board(board);
            programs = files.read(section.chip, engine1);
            files.choose_leds(*programs, board);
        }
        return editor.add(section, name,
                          mce::pattern_value(section, *programs, priority, screen_on, timeout));
    });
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
