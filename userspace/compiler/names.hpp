// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/suggestion.hpp"
#include "compiler/leds.hpp"
#include "compiler/syntax.hpp"

#include <variant>

namespace lp55::compiler {

using Tokens = std::vector<Token>;

/// It is read anew at each use, with the arguments in place of the parameters.
struct Part {
    std::vector<std::string> parameters;
    Tokens body;
};

/// The words with which a statement can begin.
const std::vector<std::string_view>& keywords();

/// What the names in a source stand for. An inner one hides an outer one.
class Names {
public:
    using Named = std::variant<Lights, Slot, Part>;

    Names() = default;
    /// With the board's names and d, and a scope for the file's own.
    Names(const Board& board, const Chip& chip);

    void open_scope() { scopes_.emplace_back(); }
    void close_scope() { scopes_.pop_back(); }
    std::size_t depth() const { return scopes_.size(); }

    /// Throws Refusal if the name is taken.
    void declare(const Token& name, Named meaning);
    const Lights& output(Led led) const;

    /// Null if it stands for nothing, or for something else.
    template <typename Wanted>
    const Wanted* find(const std::string& name) const {
        for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
            if (const auto found = scope->find(name); found != scope->end())
                return std::get_if<Wanted>(&found->second);
        return nullptr;
    }

    /// "; did you mean 'x'?" for a name of that kind or one of `known`; or nothing.
    template <typename Wanted>
    std::string suggest(std::string_view word, std::vector<std::string_view> known = {}) const {
        for (const auto& scope : scopes_)
            for (const auto& [name, meaning] : scope)
                if (std::holds_alternative<Wanted>(meaning))
                    known.push_back(name);
        return did_you_mean(word, known);
    }

private:
    std::vector<std::map<std::string, Named>> scopes_;
};

} // namespace lp55::compiler
