// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::compiler {

const std::vector<std::string_view>& keywords() {
    static const std::vector<std::string_view> words{
        "board",  "led",     "lamp",  "part",     "var", "set",   "fade", "wait",     "send",
        "repeat", "forever", "chase", "together", "if",  "while", "end",  "interrupt"};
    return words;
}

Names::Names(const Board& board, const Chip& chip) : scopes_(2) {
    scopes_.front().emplace("d", Slot::host_d);
    for (auto& [name, lights] : names_on(board, chip))
        scopes_.front().emplace(name, lights);
}

void Names::declare(const Token& name, Named meaning) {
    if (std::ranges::count(keywords(), name.text) > 0 || name.text == "d")
        throw Refusal(name.where, fmt::format("'{}' already has a meaning", name.where));
    if (!scopes_.back().emplace(name.text, std::move(meaning)).second)
        throw Refusal(name.where, fmt::format("'{}' is declared twice", name.where));
}

const Lights& Names::output(Led led) const {
    return std::get<Lights>(scopes_.front().at(fmt::format("d{}", led.number())));
}

} // namespace lp55::compiler
