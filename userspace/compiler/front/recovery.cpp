// SPDX-License-Identifier: GPL-2.0-only
// Reading on after an error, so that the next one is found and none is made up.
#include "compiler/front/statement_parser.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace lp55::compiler {
namespace {

bool opens_block(const std::string& verb) {
    return verb == "if" || verb == "while" || verb == "repeat" || verb == "forever" ||
           verb == "chase" || verb == "part" || verb == "together";
}

bool precedes_operand(std::string_view word) {
    constexpr std::array words{"and", "or", "==", "!=", "<", "<=", ">", ">="};
    return std::ranges::count(words, word) > 0;
}

bool invalid_token_follows(Cursor in) {
    while (!in.at_statement_end() && in.peek().text != "{")
        if (in.take().kind == Token::Kind::invalid)
            return true;
    return false;
}

} // namespace

void StatementParser::report(const CompileError& error) {
    const Diag code = error.problem.code;
    // The log has the lexer's error already. Without the board, no LED's name is known. A block
    // whose head has an error may be meant as a `together`.
    const bool is_consequence =
        (invalid_token_follows(in_) && code != Diag::limit_exceeded) ||
        (board_failed_ && (code == Diag::unknown_led || code == Diag::led_has_no_colour)) ||
        (around_.is_of_unknown_kind && code == Diag::unreachable_code);
    if (!is_consequence)
        log_.error(error);
}

void StatementParser::statement_or_error(Block& block) {
    const Cursor start = in_;
    const std::size_t depth = names_.depth();
    const std::size_t threads = threads_.size();
    const Surroundings around = around_;
    bool is_well_formed = true;
    // Reading the rest of a failed statement can fail too, but it always moves on.
    for (bool has_failed = false;; has_failed = true) {
        try {
            if (!has_failed)
                return statement(block);
            if (is_well_formed)
                check_later_values(start);
            return skip_failed(start);
        } catch (const CompileError& error) {
            report(error);
            is_well_formed &= error.problem.code != Diag::syntax_error;
        } catch (const FailedName&) {
            // Its declaration has been reported.
        }
        ++failures_;
        names_.close_scopes_beyond(depth);
        threads_.resize(threads);
        around_ = around;
    }
}

/// After a wrong name or value, the words between the others still say what each of those is.
void StatementParser::check_later_values(const Cursor& start) {
    const std::string& verb = start.peek().text;
    const bool is_change = verb == "set" || verb == "fade";
    const bool is_condition = verb == "if" || verb == "while";
    const bool is_list = verb == "led" || verb == "lamp" || verb == "chase";
    if (!is_change && !is_condition && !is_list)
        return;
    const auto passed = [&](const char* word) {
        return std::ranges::count(in_.since(start), word, &Token::text);
    };
    while (!in_.at_statement_end() && in_.peek().text != "{") {
        const std::string& word = in_.take().text;
        if (word == "," && is_list && passed("(") > 0) {
            values_.constant();
        } else if (word == "," && !is_condition && passed("to") == 0) {
            values_.light_list(verb == "chase" ? ValueReader::ListOf::steps
                                               : ValueReader::ListOf::leds);
        } else if (word == "to" && is_change && passed("to") == 1) {
            if (!values_.colour() && !values_.random_range())
                values_.sum();
            values_.dimmed({});
        } else if (word == "in" && verb == "fade" && passed("in") == 1) {
            values_.time();
        } else if (is_condition && precedes_operand(word)) {
            values_.sum();
        }
    }
}

void StatementParser::skip_failed(const Cursor& start) {
    const std::string& verb = start.peek().text;
    if (verb == "part" || verb == "led" || verb == "lamp" || verb == "var" ||
        (verb == "let" && !names_.is_declared(verb)) ||
        (start.peek(2).text == "=" && !names_.is_declared(start.peek(1).text)))
        names_.declare_failed(start.peek(1));
    else if (start.peek(1).text == "=" && !names_.is_declared(verb))
        names_.declare_failed(start.peek());

    // A missing '{' is found only at the next statement, which must not be skipped.
    if (in_.last().kind == Token::Kind::line_end && !in_.since(start).empty()) {
        lacks_opening_brace_ = true;
        return;
    }
    do {
        while (!in_.at_statement_end() && in_.peek().text != "{")
            in_.take();
        Cursor ahead = in_;
        if (opens_block(verb))
            ahead.skip_line_ends();
        if (ahead.peek().text != "{") {
            lacks_opening_brace_ |= opens_block(verb);
            return;
        }
        in_ = ahead;
        if (verb == "part")
            take_braces();
        else
            check_failed_block(start);
        // An `else if` is read as a statement of its own.
    } while (in_.accept_below("else") && in_.peek().text != "if");
}

void StatementParser::check_failed_block(const Cursor& start) {
    // The head may have been meant to declare any of its names, or to be a loop.
    names_.open_scope();
    if (start.peek().text == "chase")
        names_.declare_failed(start.peek(1));
    for (Cursor head = start; !head.at_statement_end() && head.peek().text != "{"; head.take())
        if (!names_.is_declared(head.peek().text))
            names_.declare_failed(head.peek());
    const bool was_unknown = std::exchange(around_.is_of_unknown_kind, true);
    loop_body();
    around_.is_of_unknown_kind = was_unknown;
    names_.close_scope();
}

} // namespace lp55::compiler
