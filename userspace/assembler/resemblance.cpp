// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/resemblance.hpp"

#include "assembler/mnemonics.hpp"
#include "assembler/statement.hpp"
#include "base/strings.hpp"
#include "program/comments.hpp"

namespace lp55 {
namespace {

bool has(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// Vendors keep the source of an array in a comment or a docstring beside it.
bool is_in_block_comment(std::string_view line, std::string_view& closing) {
    if (!closing.empty()) {
        if (has(line, closing))
            closing = {};
        return true;
    }
    line = before_comment(line);
    for (const auto& [opening, its_closing] :
         {std::pair<std::string_view, std::string_view>{"/*", "*/"}, {R"(""")", R"(""")"}})
        if (const auto at = line.find(opening);
            at != std::string_view::npos && !has(line.substr(at + opening.size()), its_closing))
            closing = its_closing;
    return false;
}

} // namespace

Resemblance resemblance_to_assembly(const Source& source) {
    Resemblance found;
    std::string_view closing;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        if (is_in_block_comment(source.line(number), closing))
            continue;
        auto [labels, word, text, operands] = assembler::parse_statement(source.line(number));
        if (labels.empty() && text.empty())
            continue;
        ++found.lines;
        if (text.find_first_of("[\"'") != std::string_view::npos || text.ends_with(','))
            continue;
        const bool is_constant = !word.empty() && operands.accept("=");
        const bool is_call = text.substr(word.size()).starts_with('(') && !word.starts_with('.');
        const bool is_declaration = word == "int" && !operands.at_end();
        const bool is_instruction =
            !is_constant && !is_call && !is_declaration &&
            (assembler::find_mnemonic(word) != nullptr || lower_case(word) == "dw" ||
             lower_case(word) == "ds" || (word.size() > 1 && word.starts_with('.')));
        found.instructions += is_instruction ? 1 : 0;
        found.statements +=
            is_instruction || text.empty() || (is_constant && !has(text, "{")) ? 1 : 0;
    }
    return found;
}

} // namespace lp55
