// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/suggestion.hpp"
#include "compiler/front/leds.hpp"
#include "compiler/syntax.hpp"

#include <variant>

namespace lp55::compiler {

using Tokens = std::vector<Token>;

/// It is read anew at each use, with the arguments in place of the parameters.
struct Part {
    std::vector<std::string> parameters;
    Tokens body;
};

/// The value of a literal, or of a name that `let` has given to one.
struct Constant {
    enum class Type { number, percentage, time, colour };
    Type type = Type::number;
    double value = 0; ///< A time is in nanoseconds.
    Colour colour = {};

    /// Empty unless it is a whole number up to 255, a percentage or a grey.
    std::optional<Level> level() const;
};

/// Stands for a name whose declaration has an error. Looking it up throws this, which ends the
/// statement without a further message.
struct FailedName {};

/// The words that cannot be declared as names. Words that came to the language later are not among
/// them, since older sources may use those as names.
const std::vector<std::string_view>& keywords();
bool is_keyword(std::string_view word);

/// What the names in a source stand for. An inner one hides an outer one.
class Names {
public:
    using Named = std::variant<Lights, Slot, Part, Constant, FailedName>;

    Names() = default;
    /// Starts with the board's names and d, and a scope for the file's own.
    Names(const Board& board, const Chip& chip);

    void open_scope() { scopes_.emplace_back(); }
    void close_scope() { scopes_.pop_back(); }
    void close_scopes_beyond(std::size_t depth) { scopes_.resize(depth); }
    std::size_t depth() const { return scopes_.size(); }

    /// Throws CompileError if the name is taken.
    void declare(const Token& name, Named meaning);
    /// Does nothing if the name is taken in this scope.
    void declare_failed(const Token& name);
    bool is_declared(const std::string& name) const { return lookup(name) != nullptr; }
    const Lights& output(Led led) const;

    /// Returns null if it stands for nothing, or for something else. Throws FailedName.
    template <typename Wanted>
    const Wanted* find(const std::string& name) const {
        const Named* meaning = lookup(name);
        if (std::get_if<FailedName>(meaning) != nullptr)
            throw FailedName();
        return std::get_if<Wanted>(meaning);
    }

    /// Returns text such as "did you mean 'x'?" for a name of those kinds or one of `known`; or
    /// nothing.
    template <typename... Wanted>
    std::string suggest(std::string_view word, std::vector<std::string_view> known = {}) const {
        for (const auto& scope : scopes_)
            for (const auto& [name, meaning] : scope)
                if ((std::holds_alternative<Wanted>(meaning) || ...))
                    known.push_back(name);
        return did_you_mean(word, known);
    }

private:
    const Named* lookup(const std::string& name) const;

    std::vector<std::map<std::string, Named>> scopes_;
};

} // namespace lp55::compiler
