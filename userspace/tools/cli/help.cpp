// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/help.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lp55::cli {
namespace {

constexpr std::size_t help_column = 28;
constexpr std::size_t help_width = 80;

/// Returns text such as "  -o, --output FILE".
std::string spelling(const Option& option) {
    const auto names = split(option.name, ',');
    return fmt::format("  {}--{}{}{}", names.size() > 1 ? fmt::format("-{}, ", names[1]) : "    ",
                       names[0], option.value_name.empty() ? "" : " ", option.value_name);
}

std::string entry(const Option& option) {
    std::string text;
    std::string line = spelling(option);
    const auto break_line = [&] { text += std::exchange(line, "") + '\n'; };
    if (line.size() + 2 > help_column)
        break_line();
    for (auto rest = option.help; !rest.empty();) {
        const auto word = take_token(rest);
        if (line.size() >= help_column && line.size() + 1 + word.size() > help_width)
            break_line();
        line.resize(std::max(help_column, line.size() + 1), ' ');
        line += word;
    }
    break_line();
    return text;
}

} // namespace

std::string help_text(const Command& command, const std::vector<Option>& options) {
    std::string text = fmt::format("{}\nOptions:\n", command.synopsis);
    for (const auto& option : options)
        text += entry(option);
    return fmt::format("{}\n{}", text, command.examples);
}

} // namespace lp55::cli
