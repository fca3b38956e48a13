// SPDX-License-Identifier: GPL-2.0-only
#include "formats/code/literal.hpp"

#include "base/characters.hpp"
#include "base/strings.hpp"
#include "formats/code/preprocessor.hpp"

#include <algorithm>

namespace lp55::format::code {
namespace {

bool has_room(Literal& literal) {
    const bool is_full = literal.elements.size() >= 2 * max_file_words;
    if (is_full)
        literal.fail(literal.start, {Diag::program_too_long, "this is too long to be a program"});
    return !is_full;
}

bool is_written_as_word(const Literal::Element& element) {
    if (element.value > 0xffU)
        return true;
    auto digits = lower_case(element.text.substr(0, element.text.find_first_of("uUiIlL")));
    std::erase_if(digits, [](char c) { return c == '_' || c == '\''; });
    return element.value && ((digits.starts_with("0x") && digits.size() > 4) ||
                             (digits.starts_with("0b") && digits.size() > 10));
}

} // namespace

void Literal::fail(std::string_view where, Problem problem) {
    if (!fault)
        fault.emplace(where, std::move(problem));
}

void Literal::fail_at_directive(const Token& directive) {
    fail(directive.text,
         {Diag::unresolved_conditional,
          "the program depends on '" + printable(directive.text) +
              "', which cannot be evaluated from this file alone",
          "keep only the lines that you want, or run the file through the preprocessor"});
}

void Literal::add_number(std::span<const Token> tokens) {
    if (!has_room(*this))
        return;
    const auto text = tokens.empty() ? start : tokens.front().text;
    const auto value =
        tokens.size() == 1 && tokens.front().is_word() ? parse_integer(text) : std::nullopt;
    elements.push_back({value, text});
    if (fault || (value && *value <= 0xffff))
        return;
    const auto foreign = std::ranges::find_if(tokens, [](const Token& token) {
        return token.kind == Token::Kind::symbol && token.text.size() > 1;
    });
    if (foreign != tokens.end())
        fail(foreign->text,
             {Diag::syntax_error, "expected a number, not " + quote_character(foreign->text)});
    else
        fail(text,
             {Diag::invalid_number,
              "expected a number from 0 to 0xffff; macros and expressions are not evaluated"});
}

bool Literal::add_hex(std::string_view text) {
    type = ElementType::byte;
    while (!text.empty()) {
        if (text.starts_with("\\n") || text.starts_with("\\\n") || text.starts_with("0x") ||
            text.starts_with("0X")) {
            text.remove_prefix(2);
        } else if (is_blank(text.front()) || text.front() == ',' || text.front() == '_') {
            text.remove_prefix(1);
        } else if (!hex_digit(text.front())) {
            return false;
        } else {
            const auto digits = text.substr(0, text.size() > 1 && hex_digit(text[1]) ? 2 : 1);
            if (digits.size() == 1)
                fail(digits,
                     {Diag::incomplete_word, "odd number of hex digits; each byte needs two"});
            if (has_room(*this))
                elements.push_back({parse_unsigned(digits, 16), digits});
            text.remove_prefix(digits.size());
        }
    }
    return true;
}

void Literal::add_escaped(std::string_view text) {
    constexpr std::string_view escapes = "0nrt\\'\"";
    constexpr std::string_view meanings{"\0\n\r\t\\'\"", escapes.size()};
    type = ElementType::byte;
    while (!text.empty() && has_room(*this)) {
        const auto part = text.substr(0, text.starts_with("\\x")  ? 4
                                         : text.starts_with('\\') ? 2
                                                                  : 1);
        text.remove_prefix(part.size());
        if (part == "\\\n")
            continue;
        const bool is_octal = part == "\\0" && !text.empty() && is_digit(text.front());
        std::optional<unsigned> value;
        if (part.size() == 4)
            value = parse_unsigned(part.substr(2), 16);
        else if (part.size() == 1)
            value = static_cast<unsigned char>(part.front());
        else if (const auto at = escapes.find(part.back());
                 at != std::string_view::npos && !is_octal)
            value = static_cast<unsigned char>(meanings[at]);
        if (!value)
            fail(part, {Diag::syntax_error, "expected an escape such as \\x9d"});
        elements.push_back({value, part});
    }
}

bool Literal::holds_words() const {
    return type == ElementType::word ||
           (type == ElementType::unknown && std::ranges::any_of(elements, is_written_as_word));
}

std::vector<std::optional<Word>> Literal::words() const {
    std::vector<std::optional<Word>> all;
    const std::size_t step = holds_words() ? 1 : 2;
    for (std::size_t i = 0; i + step <= elements.size(); i += step) {
        const auto high = step == 2 ? elements[i].value : 0;
        // An operand that is a macro leaves the kind of instruction known.
        const unsigned low = elements[i + step - 1].value.value_or(0);
        all.push_back(high && elements[i].value ? std::optional(static_cast<Word>(*high << 8 | low))
                                                : std::nullopt);
    }
    return all;
}

Image Literal::image(const SharedSource& source) const {
    const auto refuse = [&](std::string_view where, const Problem& problem) {
        throw SourceError(locate(*source, where), problem);
    };
    if (fault)
        refuse(fault->where, fault->problem);
    const std::size_t step = holds_words() ? 1 : 2;
    for (const auto& element : elements)
        if (step == 2 && element.value > 0xffU)
            refuse(element.text, {Diag::out_of_range, "byte value out of range (0 to 255)"});
    // Vendors' arrays often end in a stray zero.
    if (elements.size() % step != 0 && (is_string || elements.back().value != 0U))
        refuse(elements.back().text,
               {Diag::incomplete_word, "incomplete last word: it has only one byte"});

    Image result;
    result.name = source->name();
    for (const auto word : words()) {
        const std::size_t first = step * result.words.size();
        result.words.push_back(word.value());
        result.origins.push_back(
            {source, {elements[first].text.begin(), elements[first + step - 1].text.end()}});
    }
    return result;
}

} // namespace lp55::format::code
