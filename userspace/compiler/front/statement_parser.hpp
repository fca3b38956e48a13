// SPDX-License-Identifier: GPL-2.0-only
// The inside of parse(). Each group of members is defined in the file that is named above it.
#pragma once

#include "compiler/front/error_log.hpp"
#include "compiler/front/parser.hpp"
#include "compiler/front/values.hpp"

namespace lp55::compiler {

/// A member that is given a block appends what it has read to that block. One that is given a place
/// is called once the statement's first word, at that place, has been taken.
class StatementParser {
public:
    StatementParser(const Tokens& tokens, const Source& source)
        : in_(tokens), log_(source, tokens) {}

    Script parse(const Source& source, const Chip* chip, const BoardContext& context);

private:
    enum class Break { outside_loop, allowed, out_of_together };

    /// What a statement needs to know of those around it.
    struct Surroundings {
        Break on_break = Break::outside_loop;
        bool is_repeated = false;
        bool is_of_unknown_kind = false; ///< The head of a block has an error.
    };

    /// The program, or one part of a `together`.
    struct Thread {
        std::optional<RandomSequence> random;
        Block seeds; ///< For `random`, and for that of each part in its loops.
    };

    // parser.cpp
    void board_line(const Source& source, const Chip* chip, const BoardContext& context);
    void gamma_line();
    void statements(Block& block);
    void statement(Block& block);
    void dispatch(Block& block, const Token& first);
    Block braces();
    void check_depth(std::string_view where) const;
    Slot new_variable() { return static_cast<Slot>(script_.variable_count++); }
    void require_arithmetic(std::string_view where) const;
    static void append(Block& block, Block more);

    // recovery.cpp
    /// Reads a statement. After an error, reports it and moves on to the next statement.
    void statement_or_error(Block& block);
    void report(const CompileError& error);
    void check_later_values(const Cursor& start);
    void skip_failed(const Cursor& start);
    void check_failed_block(const Cursor& start);

    // actions.cpp
    void change(Block& block, Place place, bool is_fade);
    void fade_timing(Statement& fade);
    void wait(Block& block, Place place);
    void pin(Block& block, Place place, Kind kind);
    void interrupt(Block& block, Place place);
    void end(Block& block, Place place);
    void declare_variable(Block& block, Place place);
    void assignment(Block& block, const Token& name);
    /// Reads a sum or a random value.
    Sum value(Block& block, RandomUse use = RandomUse::value);
    /// That of the present thread, which gets one at its first `random`.
    RandomSequence& random_sequence(std::string_view where);
    Sum copy_of(Block& block, Place place, const Sum& sum);

    // control_flow.cpp
    Block loop_body();
    void conditional(Block& block, Place place, bool is_if);
    void forever(Block& block, Place place);
    void repeat(Block& block, Place place);
    void counted_loop(Block& block, Place place, Sum limit, Block body);
    void leave(Block& block, Place place);
    std::vector<Names::Named> chase_steps();
    void chase(Block& block, Place place);
    void together(Block& block, Place place);

    // declarations.cpp
    void declare_lights(bool is_lamp);
    void declare_constant();
    void declare_part();
    std::vector<std::span<const Token>> read_arguments();
    Block use(const Part& part, const Token& name);
    void count_expansion(std::span<const Token> tokens, std::string_view where);
    Tokens take_braces();
    Block read_anew(const Tokens& tokens);

    Cursor in_;
    ErrorLog log_;
    Script script_;
    Names names_;
    ValueReader values_{in_, names_, script_.target.board};
    double gamma_ = 1;
    bool board_failed_ = false;
    bool lacks_opening_brace_ = false;
    Surroundings around_;
    std::vector<Thread> threads_;
    /// Counts the statements that were dropped. What is left of a block with one is not judged.
    std::size_t failures_ = 0;
    std::size_t statement_count_ = 0;
    std::size_t expanded_tokens_ = 0;
    std::size_t expanded_bytes_ = 0;
};

} // namespace lp55::compiler
