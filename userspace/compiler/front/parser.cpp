// SPDX-License-Identifier: GPL-2.0-only
// The outline of a source: its settings, its blocks, and which statement each word begins.
#include "compiler/front/parser.hpp"

#include "compiler/front/statement_parser.hpp"
#include "compiler/front/structure.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

constexpr std::size_t max_depth = 16;
constexpr std::size_t max_statements = 2000;
/// That of a screen, and so of the previews.
constexpr double usual_gamma = 2.2;

/// A word from another language is not a misspelling of ours.
std::string statement_hint(const std::string& verb, const Names& names) {
    if (verb == "sleep" || verb == "delay" || verb == "pause")
        return "write 'wait'";
    if (verb == "loop" || verb == "for")
        return "write 'forever', or 'repeat' with a count";
    auto known = keywords();
    known.insert(known.end(), {"let", "break", "gamma"});
    return names.suggest<Part, Slot>(verb, std::move(known));
}

} // namespace

Script StatementParser::parse(const Source& source, const Chip* chip, const BoardContext& context) {
    board_line(source, chip, context);
    names_ = Names(script_.target.board, *script_.target.chip);
    new_variable(); // The first is D.
    gamma_line();
    threads_.emplace_back();
    Block body;
    for (statements(body); in_.accept("}"); statements(body))
        if (!lacks_opening_brace_)
            report({in_.last().where, {Diag::syntax_error, "unmatched '}'"}});
    for (const CompileError& error : structure_errors(body, script_.target.board))
        log_.error(error);
    script_.warnings = log_.finish();
    script_.statements = std::move(threads_.back().seeds);
    append(script_.statements, std::move(body));
    return std::move(script_);
}

void StatementParser::board_line(const Source& source, const Chip* chip,
                                 const BoardContext& context) {
    try {
        const Token* name = in_.accept_below("board")
                                ? &in_.expect(Token::Kind::board_name, "a board's name or file")
                                : nullptr;
        script_.target = choose_target(source, name, chip, context);
    } catch (const CompileError& error) {
        report(error);
        while (!in_.at_statement_end())
            in_.take();
        board_failed_ = true;
        script_.target = choose_target(source, nullptr, chip, context);
    }
}

void StatementParser::gamma_line() {
    if (!in_.accept_below("gamma"))
        return;
    gamma_ = usual_gamma;
    if (in_.at_statement_end())
        return;
    try {
        const Token& token = in_.peek();
        const Constant exponent = values_.constant();
        if (exponent.type != Constant::Type::number || exponent.value < 1 || exponent.value > 3)
            throw CompileError(
                token.where,
                {Diag::out_of_range, "invalid gamma; expected a number from 1 to 3, such as 2.2"});
        gamma_ = exponent.value;
        if (!in_.at_statement_end())
            in_.expected("the end of the statement");
    } catch (const CompileError& error) {
        report(error);
        while (!in_.at_statement_end())
            in_.take();
    }
}

void StatementParser::statements(Block& block) {
    bool has_ended = false;
    for (in_.skip_line_ends(); !in_.at_statement_end(); in_.skip_line_ends()) {
        if (has_ended)
            report({in_.peek().where,
                    {Diag::unreachable_code,
                     "unreachable code: the statement before it never finishes"}});
        const std::size_t size = block.size();
        const std::size_t failures = failures_;
        statement_or_error(block);
        has_ended =
            failures == failures_ && size < block.size() && summarise(block.back()).never_ends;
    }
}

void StatementParser::check_depth(std::string_view where) const {
    if (names_.depth() > max_depth + 1)
        throw CompileError(where, {Diag::limit_exceeded,
                                   fmt::format("blocks and parts are nested too deeply (the "
                                               "maximum depth is {}), or a part is recursive",
                                               max_depth)});
}

Block StatementParser::braces() {
    in_.skip_line_ends();
    in_.expect("{");
    const auto opening = in_.last().where;
    check_depth(opening);
    Block block;
    names_.open_scope();
    statements(block);
    names_.close_scope();
    if (!in_.accept("}"))
        throw CompileError(opening, {Diag::syntax_error, "missing '}' for this '{'"});
    return block;
}

void StatementParser::append(Block& block, Block more) {
    std::ranges::move(more, std::back_inserter(block));
}

void StatementParser::statement(Block& block) {
    if (++statement_count_ > max_statements)
        throw CompileError(
            in_.peek().where,
            {Diag::limit_exceeded,
             fmt::format(
                 "too many statements after parts and chases are expanded (the maximum is {})",
                 max_statements)});
    if (in_.peek().text == "{")
        return append(block, braces());
    dispatch(block, in_.expect(Token::Kind::word, "a statement"));
    if (!in_.at_statement_end() && in_.last().text != "}")
        in_.expected("the end of the statement");
}

void StatementParser::dispatch(Block& block, const Token& first) {
    const std::string& verb = first.text;
    const Place place{first.where};
    // A declared name comes before the words that are not reserved.
    if (!is_keyword(verb)) {
        if (const Part* part = names_.find<Part>(verb))
            return append(block, use(*part, first));
        if (names_.find<Slot>(verb) != nullptr)
            return assignment(block, first);
    }
    if (verb == "led" || verb == "lamp")
        return declare_lights(verb == "lamp");
    if (verb == "let")
        return declare_constant();
    if (verb == "part")
        return declare_part();
    if (verb == "var")
        return declare_variable(block, place);
    if (verb == "set" || verb == "fade")
        return change(block, place, verb == "fade");
    if (verb == "wait")
        return wait(block, place);
    if (verb == "send")
        return pin(block, place, Kind::pulse_pin);
    if (verb == "interrupt")
        return interrupt(block, place);
    if (verb == "end")
        return end(block, place);
    if (verb == "if" || verb == "while")
        return conditional(block, place, verb == "if");
    if (verb == "forever")
        return forever(block, place);
    if (verb == "repeat")
        return repeat(block, place);
    if (verb == "break")
        return leave(block, place);
    if (verb == "chase")
        return chase(block, place);
    if (verb == "together")
        return together(block, place);
    if (verb == "board" || verb == "gamma")
        throw CompileError(first.where,
                           {Diag::misplaced_statement,
                            verb == "board"
                                ? "'board' must be the first statement, and can appear only once"
                                : "'gamma' must come before every statement except 'board', and "
                                  "can appear only once"});
    if (names_.find<Constant>(verb) != nullptr)
        throw CompileError(first.where,
                           {Diag::read_only_variable,
                            fmt::format("cannot assign to the constant '{}'", first.where),
                            "declare it with 'var' to change it"});
    throw CompileError(first.where,
                       {Diag::undefined_name,
                        fmt::format("unknown statement, part or variable '{}'", first.where),
                        statement_hint(verb, names_)});
}

void StatementParser::require_arithmetic(std::string_view where) const {
    if (const Chip& chip = *script_.target.chip; chip.is_basic())
        throw CompileError(
            where,
            {Diag::not_on_this_chip,
             fmt::format("variables and comparisons are not supported on the {}", chip.title),
             "they require an LP5523 or LP5569"});
}

Script parse(const Source& source, const Chip* chip, const BoardContext& context) {
    const Tokens tokens = read_tokens(source);
    return StatementParser(tokens, source).parse(source, chip, context);
}

} // namespace lp55::compiler
