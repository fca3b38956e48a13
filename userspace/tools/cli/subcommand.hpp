// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tools/cli/command_line.hpp"

#include <utility>

namespace lp55::cli {

/// Which of `names` the first operand is, and the arguments without it. Throws UsageError.
std::pair<std::size_t, Arguments> split_subcommand(const Arguments& arguments,
                                                   const std::vector<std::string_view>& names);

template <typename Action>
std::pair<Action, Arguments>
choose_subcommand(const Arguments& arguments,
                  const std::vector<std::pair<std::string_view, Action>>& actions) {
    std::vector<std::string_view> names;
    names.reserve(actions.size());
    for (const auto& each : actions)
        names.push_back(each.first);
    auto [index, rest] = split_subcommand(arguments, names);
    return {actions[index].second, std::move(rest)};
}

} // namespace lp55::cli
