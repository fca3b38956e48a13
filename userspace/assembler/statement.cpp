// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/statement.hpp"

#include "base/strings.hpp"
#include "program/comments.hpp"

namespace lp55::assembler {

Statement parse_statement(std::string_view line) {
    line = trim(before_comment(line));
    Statement statement{.labels = {}, .word = {}, .text = {}, .operands = Scanner(line)};
    for (;;) {
        statement.text = statement.operands.rest();
        statement.word = statement.operands.take_word();
        if (statement.word.empty() || !statement.operands.accept(":"))
            return statement;
        statement.labels.push_back(statement.word);
    }
}

} // namespace lp55::assembler
