// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/subcommand.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::cli {

std::pair<std::size_t, Arguments> split_subcommand(const Arguments& arguments,
                                                   const std::vector<std::string_view>& names) {
    const auto all = join({names.begin(), names.end()}, ", ");
    auto items = arguments.items();
    const auto operand = std::ranges::find(items, "", &Arguments::Item::option);
    if (operand == items.end())
        throw UsageError("missing command; the commands are: " + all);

    const auto word = lower_case(operand->value);
    const auto name = std::ranges::find(names, word);
    if (name == names.end()) {
        const auto meant = nearest(word, names);
        throw UsageError({Diag::usage, fmt::format("unknown command '{}'", operand->value),
                          meant.empty() ? "the commands are: " + all
                                        : fmt::format("did you mean '{}'?", meant)});
    }
    items.erase(operand);
    return {static_cast<std::size_t>(name - names.begin()), Arguments(std::move(items))};
}

} // namespace lp55::cli
