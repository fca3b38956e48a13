// SPDX-License-Identifier: GPL-2.0-only
#include "formats/code/preprocessor.hpp"

#include "base/strings.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace lp55::format::code {
namespace {

/// Empty where the file does not decide it.
using MaybeValue = std::optional<long long>;

/// The expression of an #if. What it does not understand makes the whole unknown.
class Condition {
public:
    Condition(std::span<const Token> tokens, const Preprocessor::Macros& macros)
        : tokens_(tokens), macros_(macros) {}

    MaybeValue evaluate() {
        constexpr std::size_t most_tokens = 200;
        const MaybeValue value = tokens_.size() <= most_tokens ? binary(0) : std::nullopt;
        return tokens_.empty() && !is_malformed_ ? value : std::nullopt;
    }

    MaybeValue is_defined() {
        const auto* macro = take_macro();
        return macro != nullptr ? MaybeValue(macro->is_defined) : std::nullopt;
    }

private:
    bool accept(std::string_view symbols) {
        if (tokens_.size() < symbols.size() ||
            !std::ranges::equal(tokens_.first(symbols.size()), symbols, &Token::is))
            return false;
        tokens_ = tokens_.subspan(symbols.size());
        return true;
    }

    const Preprocessor::Macro* take_macro() {
        if (tokens_.empty())
            return nullptr;
        const auto found = macros_.find(tokens_.front().text);
        tokens_ = tokens_.subspan(1);
        return found != macros_.end() ? &found->second : nullptr;
    }

    static MaybeValue apply(std::string_view op, MaybeValue left, MaybeValue right) {
        if (op == "&&" && (left == 0 || right == 0))
            return 0;
        if (op == "||" && (left.value_or(0) != 0 || right.value_or(0) != 0))
            return 1;
        if (!left || !right)
            return std::nullopt;
        const long long a = *left;
        const long long b = *right;
        if (op == "+" || op == "-")
            return op == "+" ? a + b : a - b;
        if (op == "&&" || op == "||")
            return op == "&&";
        const bool holds_if_equal = op.ends_with('=') && op != "!=";
        return a == b ? holds_if_equal : op == "!=" || op.starts_with(a < b ? '<' : '>');
    }

    MaybeValue binary(std::size_t precedence) {
        constexpr auto operators = std::to_array<std::array<std::string_view, 4>>(
            {{"||"}, {"&&"}, {"==", "!="}, {"<=", ">=", "<", ">"}, {"+", "-"}});
        if (precedence == operators.size())
            return unary();
        const auto& candidates = operators.at(precedence);
        for (MaybeValue left = binary(precedence + 1);;) {
            const auto* op = std::ranges::find_if(
                candidates, [this](auto each) { return !each.empty() && accept(each); });
            if (op == candidates.end())
                return left;
            left = apply(*op, left, binary(precedence + 1));
        }
    }

    MaybeValue unary() {
        if (accept("!"))
            return apply("==", unary(), 0);
        if (accept("("))
            return closed(binary(0));
        if (tokens_.empty() || !tokens_.front().is_word()) {
            is_malformed_ = true;
            return std::nullopt;
        }
        const auto word = tokens_.front().text;
        const auto* macro = take_macro();
        if (word == "defined")
            return accept("(") ? closed(is_defined()) : is_defined();
        if (word == "true" || word == "false")
            return word == "true";
        return macro != nullptr ? macro->value : MaybeValue(parse_integer(word));
    }

    MaybeValue closed(MaybeValue value) {
        is_malformed_ |= !accept(")");
        return value;
    }

    std::span<const Token> tokens_;
    const Preprocessor::Macros& macros_;
    bool is_malformed_ = false;
};

} // namespace

std::optional<unsigned> parse_integer(std::string_view text) {
    if (text.empty() || !is_digit(text.front()))
        return std::nullopt;
    auto digits = lower_case(text);
    std::erase_if(digits, [](char c) { return c == '_' || c == '\''; });
    if (const auto suffix = digits.find_first_of("uil"); suffix != std::string::npos) {
        if (digits.find_first_not_of("uilsze123468", suffix) != std::string::npos)
            return std::nullopt;
        digits.erase(suffix);
    }
    for (const auto& [prefix, base] : {std::pair{"0x", 16}, {"0b", 2}, {"0o", 8}})
        if (digits.starts_with(prefix))
            return parse_unsigned(digits.substr(2), base);
    return parse_unsigned(digits, digits.starts_with('0') ? 8 : 10);
}

void Preprocessor::follow(std::string_view line, std::span<const Token> words, Tokens& output) {
    if (words.empty())
        return;
    const auto name = words.front().text;
    const auto operands = words.subspan(1);
    const auto condition = [&]() -> MaybeValue {
        Condition expression(operands, macros_);
        if (!name.ends_with("def"))
            return name == "else" ? 1 : expression.evaluate();
        const auto is_defined = expression.is_defined();
        return is_defined && name.ends_with("ndef") ? MaybeValue(*is_defined == 0) : is_defined;
    };

    if (name == "if" || name == "ifdef" || name == "ifndef") {
        levels_.push_back({.is_decided = !is_active()});
        enter_branch(line, condition(), output);
    } else if ((name == "else" || name.starts_with("elif")) && !levels_.empty()) {
        leave_branch();
        enter_branch(line, condition(), output);
    } else if (name == "endif" && !levels_.empty()) {
        leave_branch();
        if (const auto blamed = levels_.back().unresolved; !blamed.empty())
            output.push_back({blamed, Token::Kind::closes_condition, true});
        levels_.pop_back();
    } else if (is_active() && (name == "define" || name == "undef") && !operands.empty()) {
        define(operands, name == "define", output);
    } else if (is_active() && (name == "include" || name == "embed" || name == "[")) {
        output.push_back({line, Token::Kind::directive, true});
    }
}

void Preprocessor::enter_branch(std::string_view line, MaybeValue condition, Tokens& output) {
    Level& level = levels_.back();
    level.is_active = !level.is_decided && condition != 0;
    if (!level.is_active)
        return;
    level.is_decided = condition.has_value();
    if (!level.unresolved.empty()) {
        output.push_back({level.unresolved, Token::Kind::directive, true});
    } else if (!condition) {
        level.unresolved = line;
        output.push_back({line, Token::Kind::opens_condition, true});
    }
}

/// What a branch that may not be taken has defined is unknown after it.
void Preprocessor::leave_branch() {
    for (const auto name : std::exchange(levels_.back().changed_macros, {})) {
        if (!levels_.back().unresolved.empty())
            macros_.erase(name);
        else if (levels_.size() > 1)
            levels_[levels_.size() - 2].changed_macros.push_back(name);
    }
}

void Preprocessor::define(std::span<const Token> words, bool is_defined, Tokens& output) {
    const Token& name = words.front();
    const auto body = words.subspan(1);
    macros_[name.text] = {is_defined, is_defined ? Condition(body, macros_).evaluate() : 0};
    if (!levels_.empty())
        levels_.back().changed_macros.push_back(name.text);

    // A macro can hold a program as well as a variable can.
    if (body.empty() || !(body.front().is('{') || body.front().is_string()))
        return;
    output.insert(output.end(), {{";", Token::Kind::symbol, false},
                                 {name.text, name.kind, true},
                                 {"=", Token::Kind::symbol, false}});
    output.insert(output.end(), body.begin(), body.end());
    output.push_back({";", Token::Kind::symbol, false});
}

} // namespace lp55::format::code
