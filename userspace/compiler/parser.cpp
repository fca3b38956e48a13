// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/parser.hpp"

#include "base/strings.hpp"
#include "compiler/values.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

constexpr std::size_t most_depth = 16;
constexpr std::size_t most_statements = 2000;
constexpr std::size_t most_expanded_tokens = 200'000;
constexpr std::size_t most_expanded_bytes = 16 * max_source_bytes;
constexpr unsigned most_repeats = 1'000'000;

class Parser {
public:
    Parser(const Tokens& tokens, const Chip& chip) : in_(tokens), chip_(chip) {}

    Script parse(const Board* given) {
        Board& board = script_.board;
        board = given != nullptr ? *given : find_board("plain");
        in_.skip_line_ends();
        if (in_.accept("board"))
            board = named_board(in_.expect(Token::Kind::word, "a board's name"));
        // The wiring of these chips is fixed, but a phone may use only the first output.
        if (chip_.is_basic() && board.wired() != LedMask(all_leds.front()))
            board = basic_board(chip_);
        names_ = Names(board, chip_);
        new_variable(); // The first is D.
        statements(script_.statements);
        if (!in_.at(Token::Kind::file_end))
            throw Refusal(in_.peek().where, "this '}' closes nothing");
        return std::move(script_);
    }

private:
    static Board named_board(const Token& name) {
        try {
            return find_board(name.text);
        } catch (const UsageError& error) {
            throw Refusal(name.where, error.what());
        }
    }

    Slot new_variable() { return static_cast<Slot>(script_.variable_count++); }

    // Statements

    void statements(Block& block) {
        std::size_t checked = 0;
        for (in_.skip_line_ends(); !in_.at(Token::Kind::file_end) && in_.peek().text != "}";
             in_.skip_line_ends()) {
            if (std::exchange(checked, block.size()) < block.size() &&
                summarise(block.back()).never_ends)
                throw Refusal(in_.peek().where, "this is never reached: what comes before it "
                                                "never finishes");
            statement(block);
        }
    }

    Block braces() {
        in_.skip_line_ends();
        in_.expect("{");
        const auto opening = in_.last().where;
        if (names_.depth() > most_depth + 1)
            throw Refusal(opening, fmt::format("blocks and parts can nest {} deep, and a part "
                                               "cannot use itself",
                                               most_depth));
        Block block;
        names_.open_scope();
        statements(block);
        names_.close_scope();
        if (!in_.accept("}"))
            throw Refusal(opening, "this '{' is never closed");
        return block;
    }

    static void append(Block& block, Block more) {
        std::ranges::move(more, std::back_inserter(block));
    }

    void statement(Block& block) {
        if (++statement_count_ > most_statements)
            throw Refusal(in_.peek().where,
                          fmt::format("with its parts and chases spelled out, the program has over "
                                      "{} statements",
                                      most_statements));
        if (in_.peek().text == "{")
            return append(block, braces());
        const Token& first = in_.expect(Token::Kind::word, "a statement");
        if (first.text == "led" || first.text == "lamp")
            declare_lights(first.text == "lamp");
        else if (first.text == "part")
            declare_part();
        else if (first.text == "repeat")
            append(block, repeat(first));
        else if (const Part* part = names_.find<Part>(first.text))
            append(block, use(*part, first));
        else
            block.push_back(plain_statement(first));
        if (!in_.at(Token::Kind::line_end) && !in_.at(Token::Kind::file_end) &&
            in_.peek().text != "}" && in_.last().text != "}")
            in_.expected("the end of the statement");
    }

    Statement plain_statement(const Token& first) {
        const std::string& verb = first.text;
        Statement made{Kind::wait, {first.where}};
        if (verb == "set" || verb == "fade") {
            change(made, verb == "fade");
        } else if (verb == "wait" && in_.accept("for")) {
            pin(made, Kind::await_pin);
        } else if (verb == "wait") {
            made.time = values_.time();
        } else if (verb == "send") {
            pin(made, Kind::pulse_pin);
        } else if (verb == "interrupt") {
            if (chip_.is_basic())
                throw Refusal(first.where,
                              fmt::format("the {} can interrupt only as it ends: write "
                                          "'end with interrupt'",
                                          chip_.title));
            made.kind = Kind::interrupt;
        } else if (verb == "end") {
            made.kind = Kind::end;
            if ((made.interrupts = in_.accept("with")))
                in_.expect("interrupt");
        } else if (verb == "forever") {
            made.kind = Kind::forever;
            made.blocks = {braces()};
        } else if (verb == "chase") {
            chase(made);
        } else if (verb == "together") {
            together(made);
        } else if (verb == "if" || verb == "while") {
            conditional(made, verb == "if");
        } else {
            assignment(made, first);
        }
        if (computes(made))
            require_arithmetic(first.where);
        return made;
    }

    void require_arithmetic(std::string_view where) const {
        if (chip_.is_basic())
            throw Refusal(where, fmt::format("the {} has no variables or comparisons; the LP5523 "
                                             "and LP5569 do",
                                             chip_.title));
    }

    void pin(Statement& made, Kind kind) {
        in_.expect("trig");
        if (!chip_.has_trigger_pin())
            throw Refusal(in_.last().where, fmt::format("the {} has no TRIG pin", chip_.title));
        made.kind = kind;
    }

    void change(Statement& made, bool is_fade) {
        const Lights target = values_.lights();
        made.leds = target.outputs;
        in_.expect("to", is_fade ? "fade D1 to 255 in 1s" : "set D1 to 255");
        const Token& value = in_.peek();
        auto colour = value.kind == Token::Kind::number || names_.find<Slot>(value.text) != nullptr
                          ? std::nullopt
                          : parse_colour(value);
        if (colour)
            in_.take();
        else if (made.value = values_.sum(); made.value.terms.empty())
            colour.emplace().fill(std::exchange(made.value.constant, 0));
        if (colour)
            made.to = target.levels_for(*colour, script_.board, value.where);
        made.kind = colour ? Kind::set : Kind::set_to_sum;
        if (!is_fade)
            return;
        if (!colour)
            throw Refusal(value.where, "a fade needs a fixed level to keep its time; for one from "
                                       "a variable, use 'set' in a loop");
        in_.expect("in", "fade D1 to 255 in 1s");
        made.time = values_.time();
        if (in_.accept("eased"))
            made.ease = in_.accept("in") ? Ease::in : in_.accept("out") ? Ease::out : Ease::both;
        if (made.time > Duration::zero())
            made.kind = Kind::fade;
    }

    void assignment(Statement& made, const Token& first) {
        made.kind = Kind::assign;
        if (first.text == "var") {
            const Token& name = in_.expect(Token::Kind::word, "a name");
            in_.expect("=", "var n = 0");
            made.value = values_.sum();
            names_.declare(name, made.variable = new_variable());
            return;
        }
        const Slot* variable = names_.find<Slot>(first.text);
        if (first.text == "board")
            throw Refusal(first.where, "the board is named once, before all else");
        if (variable == nullptr)
            throw Refusal(first.where,
                          fmt::format("there is no statement, part or variable '{}'{}", first.where,
                                      names_.suggest<Part>(first.text, keywords())));
        if (*variable == Slot::host_d)
            throw Refusal(first.where, "only the host can write d, with 'lp55ctl set d'");
        made.variable = *variable;
        if (!in_.accept("+=") && !in_.accept("-="))
            in_.expect("=");
        const std::string sign = in_.last().text;
        made.value = values_.sum();
        if (sign == "-=") {
            made.value.constant = static_cast<Level>(-made.value.constant);
            for (auto& term : made.value.terms)
                term.is_subtracted = !term.is_subtracted;
        }
        if (sign != "=")
            made.value.terms.insert(made.value.terms.begin(), {made.variable});
    }

    void conditional(Statement& made, bool is_if) {
        made.kind = is_if ? Kind::branch : Kind::loop;
        made.condition = values_.condition();
        made.blocks = {braces()};
        if (!is_if)
            return;
        Block& otherwise = made.blocks.emplace_back();
        Cursor ahead = in_;
        ahead.skip_line_ends();
        if (!ahead.accept("else"))
            return;
        in_ = ahead;
        if (in_.peek().text != "if") {
            otherwise = braces();
            return;
        }
        names_.open_scope();
        statement(otherwise);
        names_.close_scope();
    }

    Block repeat(const Token& first) {
        const Place place{first.where};
        if (in_.at(Token::Kind::number)) {
            const auto count = parse_unsigned(in_.take().text, 0);
            if (!count || *count > most_repeats)
                throw Refusal(in_.last().where,
                              fmt::format("a count is a whole number up to {}", most_repeats));
            in_.accept("times");
            Block body = braces();
            if (*count <= 1)
                return *count == 1 ? body : Block();
            return {{.kind = Kind::repeat, .place = place, .count = *count, .blocks = {body}}};
        }
        // The chip's own count from a variable has six bits, and takes 0 as for ever.
        Sum limit = values_.sum();
        require_arithmetic(first.where);
        in_.accept("times");
        Block body = braces();
        Block made;
        const auto assign = [&](Block& block, Slot variable, const Sum& value) {
            block.push_back(
                {.kind = Kind::assign, .place = place, .variable = variable, .value = value});
        };
        const Slot named = limit.terms[0].variable;
        if (limit != Sum{0, {{named}}} || named == Slot::host_d ||
            summarise(body).variables.contains(named)) {
            const Slot copy = new_variable();
            assign(made, copy, std::exchange(limit, {0, {{copy}}}));
        }
        const Slot done = new_variable();
        assign(made, done, {});
        assign(body, done, {1, {{done}}});
        made.push_back({.kind = Kind::loop,
                        .place = place,
                        .condition = {{0, {{done}}}, Comparison::less, limit},
                        .blocks = {body}});
        return made;
    }

    void chase(Statement& made) {
        made.kind = Kind::chase;
        const Token& name = in_.expect(Token::Kind::word, "a name, as in 'chase spot over D1..D9'");
        in_.expect("over", "chase spot over D1..D9");
        const auto steps = values_.light_list();
        const Tokens body = take_braces();
        for (const Lights& step : steps) {
            count_expansion(body, made.place.text);
            names_.open_scope();
            names_.declare(name, step);
            made.blocks.push_back(read_anew(body));
            names_.close_scope();
        }
    }

    void together(Statement& made) {
        made.kind = Kind::together;
        in_.skip_line_ends();
        in_.expect("{");
        names_.open_scope();
        if (names_.depth() > most_depth + 2)
            throw Refusal(made.place.text, fmt::format("blocks can nest {} deep", most_depth));
        for (in_.skip_line_ends(); !in_.accept("}"); in_.skip_line_ends()) {
            Block part;
            statement(part);
            if (!part.empty())
                made.blocks.push_back(std::move(part));
        }
        names_.close_scope();
    }

    // Declarations and parts

    void declare_lights(bool is_lamp) {
        const Token& name = in_.expect(Token::Kind::word, "a name");
        in_.expect("=", is_lamp ? "lamp eye = D7, D6, D5" : "led top = D1");
        const auto list = values_.light_list();
        Lights all;
        for (std::size_t i = 0; i < list.size(); ++i) {
            if (is_lamp && (list.size() != 3 || !(all.outputs & list[i].outputs).empty()))
                throw Refusal(name.where, "a lamp is three LEDs: its red, its green and its blue");
            all.add(list[i]);
            for (const Led led : is_lamp ? list[i].outputs.leds() : std::vector<Led>())
                all.component[led] = i;
        }
        names_.declare(name, all);
    }

    void declare_part() {
        const Token& name = in_.expect(Token::Kind::word, "a name");
        Part part;
        if (in_.accept("(") && !in_.accept(")")) {
            do
                part.parameters.push_back(in_.expect(Token::Kind::word, "a parameter's name").text);
            while (in_.accept(","));
            in_.expect(")");
        }
        part.body = take_braces();
        names_.declare(name, std::move(part));
    }

    std::vector<std::span<const Token>> read_arguments() {
        std::vector<std::span<const Token>> arguments;
        if (!in_.accept("(") || in_.accept(")"))
            return arguments;
        do {
            const Cursor start = in_;
            while (!in_.at(Token::Kind::line_end) && !in_.at(Token::Kind::file_end) &&
                   in_.peek().text != "," && in_.peek().text != ")")
                in_.take();
            arguments.push_back(in_.since(start));
        } while (in_.accept(","));
        in_.expect(")");
        return arguments;
    }

    Block use(const Part& part, const Token& name) {
        const auto arguments = read_arguments();
        if (arguments.size() != part.parameters.size())
            throw Refusal(name.where, fmt::format("'{}' takes {}", name.where,
                                                  counted(part.parameters.size(), "argument")));
        std::map<std::string_view, std::span<const Token>> argument_for;
        for (std::size_t i = 0; i < arguments.size(); ++i)
            argument_for.emplace(part.parameters[i], arguments[i]);
        Tokens body;
        for (const Token& token : part.body) {
            const auto argument = argument_for.find(token.text);
            const auto tokens =
                argument != argument_for.end() ? argument->second : std::span(&token, 1);
            count_expansion(tokens, name.where);
            body.insert(body.end(), tokens.begin(), tokens.end());
        }
        return read_anew(body);
    }

    void count_expansion(std::span<const Token> tokens, std::string_view where) {
        // An empty argument takes time too.
        expanded_tokens_ += std::max<std::size_t>(tokens.size(), 1);
        for (const Token& token : tokens)
            expanded_bytes_ += token.text.size();
        if (expanded_tokens_ > most_expanded_tokens || expanded_bytes_ > most_expanded_bytes)
            throw Refusal(where, fmt::format("the parts and chases are too long when they are "
                                             "spelled out: over {} words and signs, or {} MiB",
                                             most_expanded_tokens, most_expanded_bytes >> 20));
    }

    Tokens take_braces() {
        in_.skip_line_ends();
        const Cursor start = in_;
        in_.expect("{");
        for (int depth = 1; depth > 0;) {
            if (in_.at(Token::Kind::file_end))
                throw Refusal(start.peek().where, "this '{' is never closed");
            const std::string& text = in_.take().text;
            depth += text == "{" ? 1 : text == "}" ? -1 : 0;
        }
        // What follows the braces makes way for an end.
        const auto inside = in_.since(start);
        Tokens tokens(inside.data(), inside.data() + inside.size() + 1);
        tokens.back() = {Token::Kind::file_end, "", in_.last().where};
        return tokens;
    }

    Block read_anew(const Tokens& tokens) {
        const Cursor outer = std::exchange(in_, Cursor(tokens));
        Block block = braces();
        in_ = outer;
        return block;
    }

    Cursor in_;
    const Chip& chip_;
    Script script_;
    Names names_;
    ValueReader values_{in_, names_, script_.board};
    std::size_t statement_count_ = 0;
    std::size_t expanded_tokens_ = 0;
    std::size_t expanded_bytes_ = 0;
};

} // namespace

Script parse(const Source& source, const Chip& chip, const Board* board) {
    const Tokens tokens = read_tokens(source);
    return Parser(tokens, chip).parse(board);
}

const Board* board_named_in(const Source& source) {
    try {
        const Tokens tokens = read_tokens(source);
        Cursor in(tokens);
        in.skip_line_ends();
        return in.accept("board") && in.at(Token::Kind::word) ? &find_board(in.peek().text)
                                                              : nullptr;
    } catch (const Refusal&) {
        return nullptr; // It is in some other language.
    }
}

} // namespace lp55::compiler
