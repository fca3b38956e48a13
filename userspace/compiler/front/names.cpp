// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/names.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::compiler {

const std::vector<std::string_view>& keywords() {
    static const std::vector<std::string_view> words{
        "board",  "led",     "lamp",  "part",     "var", "set",   "fade", "wait",     "send",
        "repeat", "forever", "chase", "together", "if",  "while", "end",  "interrupt"};
    return words;
}

bool is_keyword(std::string_view word) {
    return std::ranges::count(keywords(), word) > 0;
}

Names::Names(const Board& board, const Chip& chip) : scopes_(2) {
    scopes_.front().emplace("d", Slot::host_d);
    for (auto& [name, lights] : names_on(board, chip))
        scopes_.front().emplace(name, lights);
}

void Names::declare(const Token& name, Named meaning) {
    if (is_keyword(name.text) || name.text == "d")
        throw CompileError(
            name.where,
            {Diag::invalid_name, fmt::format("the name '{}' is already in use", name.where)});
    if (!scopes_.back().emplace(name.text, std::move(meaning)).second)
        throw CompileError(name.where,
                           {Diag::redefinition, fmt::format("'{}' is declared twice", name.where)});
}

void Names::declare_failed(const Token& name) {
    if (name.kind == Token::Kind::word && name.text != "d")
        scopes_.back().emplace(name.text, FailedName());
}

const Names::Named* Names::lookup(const std::string& name) const {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
        if (const auto found = scope->find(name); found != scope->end())
            return &found->second;
    return nullptr;
}

const Lights& Names::output(Led led) const {
    return std::get<Lights>(scopes_.front().at(fmt::format("d{}", led.number())));
}

} // namespace lp55::compiler
