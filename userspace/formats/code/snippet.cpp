// SPDX-License-Identifier: GPL-2.0-only
// Numbers as people paste them, and TI's .he2.
#include "base/strings.hpp"
#include "formats/code/finder.hpp"
#include "formats/code/preprocessor.hpp"

#include <algorithm>

namespace lp55::format::code {
namespace {

bool has_base_prefix(const Token& token) {
    const auto start = lower_case(token.text.substr(0, 2));
    return start == "0x" || (start == "0b" && token.text.size() > 6);
}

bool is_hex_text(const Token& token) {
    return (token.is_word() || token.is_string()) && Literal().add_hex(token.text);
}

bool is_number(const Token& token) {
    return is_hex_text(token) || (token.is_word() && parse_integer(token.text));
}

/// Tells "40, 00, 60, 00" from "64, 0, 96, 0".
bool is_hex_dump(const Tokens& items, bool has_commas) {
    const auto only_hex_explains = [](const Token& item) {
        const auto value = parse_integer(item.text);
        return is_hex_text(item) &&
               (item.is_string() || !value || *value > 0xffff ||
                (!has_base_prefix(item) && item.text.find('_') != std::string_view::npos));
    };
    const auto is_whole_bytes = [](const Token& item) {
        return !has_base_prefix(item) && item.text.size() % 2 == 0;
    };
    const auto is_padded = [](const Token& item) {
        return item.text.size() == 4 || item.text.starts_with('0');
    };
    const auto is_long = [](const Token& item) {
        return item.text.size() > 6 && lower_case(item.text).starts_with("0x") &&
               is_hex_text(item) && item.text.find('_') == std::string_view::npos;
    };
    return std::ranges::any_of(items, only_hex_explains) || std::ranges::any_of(items, is_long) ||
           (std::ranges::all_of(items, is_whole_bytes) &&
            (!has_commas || std::ranges::any_of(items, is_padded)));
}

} // namespace

std::optional<Literal> read_snippet(std::span<const Token> tokens) {
    Tokens items;
    bool has_commas = false;
    bool is_decorated = false;
    bool in_comment = false;
    for (const Token& token : tokens) {
        in_comment = token.is(';') || (in_comment && !token.starts_line);
        if (in_comment)
            continue;
        if (token.is_any_of("=:") || (token.is_any_of("{[") && !items.empty()))
            return std::nullopt;
        if (!token.is_any_of(",{}[]()`"))
            items.push_back(token);
        has_commas |= token.is(',');
        is_decorated |= token.is_any_of(",{[`") || token.is_string() ||
                        (is_hex_text(token) && (has_base_prefix(token) ||
                                                token.text.find('_') != std::string_view::npos));
    }
    const auto first = std::ranges::find_if_not(items, &Token::is_unresolved);
    if (!is_decorated || first == items.end() || !is_number(*first) ||
        2 * std::ranges::count_if(items, is_number) < std::ssize(items))
        return std::nullopt;

    Literal literal{.start = first->text, .is_variable = true};
    literal.is_string = is_hex_dump(items, has_commas);
    for (const Token& item : items) {
        if (item.is_unresolved())
            literal.fail_at_directive(item);
        else if (!literal.is_string)
            literal.add_number({&item, 1});
        else if (!is_hex_text(item) || !literal.add_hex(item.text))
            literal.fail(item.text, {Diag::syntax_error, "expected hex digits"});
    }
    return literal;
}

} // namespace lp55::format::code
