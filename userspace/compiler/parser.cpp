// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/parser.hpp"

#include "base/strings.hpp"
#include "compiler/cursor.hpp"
#include "compiler/leds.hpp"

#include <algorithm>
#include <utility>
#include <variant>

namespace lp55::compiler {
namespace {

using Tokens = std::vector<Token>;
using enum Token::Kind;

constexpr std::size_t most_depth = 16;
constexpr std::size_t most_statements = 2000;
constexpr std::size_t most_expanded_tokens = 200'000;
constexpr unsigned most_repeats = 1'000'000;

const std::vector<std::string_view> keywords{
    "board",  "led",     "lamp",  "part",     "var", "set",   "fade", "wait",     "send",
    "repeat", "forever", "chase", "together", "if",  "while", "end",  "interrupt"};

/// It is read anew at each use, with the arguments in place of the parameters.
struct Part {
    std::vector<std::string> parameters;
    Tokens body;
};

using Meaning = std::variant<Lights, Slot, Part>;
using Scope = std::map<std::string, Meaning>;

std::string suggestion(std::string_view word, const std::vector<std::string_view>& known) {
    const auto meant = nearest(word, known);
    return meant.empty() ? "" : fmt::format("; did you mean '{}'?", meant);
}

class Parser {
public:
    Parser(const Tokens& tokens, const Chip& chip) : in_(tokens), chip_(chip) {}

    Script parse(const Board* given) {
        Board& board = script_.board;
        board = given != nullptr ? *given : find_board("plain");
        in_.skip_line_ends();
        if (in_.accept("board"))
            board = named_board(in_.expect(word, "a board's name"));
        if (chip_.is_basic())
            board = basic_board(chip_);
        Scope& built_in = scopes_.emplace_back();
        built_in.emplace("d", new_variable());
        for (auto& [name, lights] : names_on(board, chip_))
            built_in.emplace(name, lights);
        scopes_.emplace_back();
        statements(script_.statements);
        if (!in_.at(file_end))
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

    // Names

    Slot new_variable() { return static_cast<Slot>(script_.variable_count++); }

    template <typename Wanted>
    const Wanted* find(const std::string& name) const {
        for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
            if (const auto found = scope->find(name); found != scope->end())
                return std::get_if<Wanted>(&found->second);
        return nullptr;
    }

    template <typename Wanted>
    std::vector<std::string_view> names_of(std::vector<std::string_view> names = {}) const {
        for (const Scope& scope : scopes_)
            for (const auto& [name, meaning] : scope)
                if (std::holds_alternative<Wanted>(meaning))
                    names.push_back(name);
        return names;
    }

    void declare(const Token& name, Meaning meaning) {
        if (std::ranges::count(keywords, name.text) > 0 || name.text == "d")
            throw Refusal(name.where, fmt::format("'{}' already has a meaning", name.where));
        if (!scopes_.back().emplace(name.text, std::move(meaning)).second)
            throw Refusal(name.where, fmt::format("'{}' is declared twice", name.where));
    }

    // Values

    const Lights& named_lights() {
        const Token& name = in_.expect(word, "an LED, such as D1");
        if (const auto* lights = find<Lights>(name.text))
            return *lights;
        const auto help = suggestion(name.text, names_of<Lights>());
        throw Refusal(name.where,
                      fmt::format("there is no LED '{}' on the board '{}'{}", name.where,
                                  script_.board.name,
                                  !help.empty() ? help
                                                : "; begin with a line such as 'board n900', or "
                                                  "declare it, as in 'led top = D1'"));
    }

    /// Such as "r, eye, D9..D1".
    std::vector<Lights> light_list() {
        std::vector<Lights> list;
        do {
            list.push_back(named_lights());
            if (!in_.accept(".."))
                continue;
            const auto first = list.back().outputs.leds();
            const auto last = named_lights().outputs.leds();
            if (first.size() != 1 || last.size() != 1)
                throw Refusal(in_.last().where, "a range goes from one LED to another");
            for (unsigned number = first[0].number(); number != last[0].number();) {
                number = number < last[0].number() ? number + 1 : number - 1;
                list.push_back(std::get<Lights>(scopes_[0].at(fmt::format("d{}", number))));
            }
        } while (in_.accept(",") && list.size() < most_statements);
        return list;
    }

    Lights lights() {
        Lights all;
        for (const Lights& each : light_list())
            all.add(each);
        return all;
    }

    Duration time() {
        const Token& token = in_.expect(number, "a time, such as 150ms");
        const auto duration =
            is_digit(token.text.back()) ? std::nullopt : parse_duration(token.text);
        if (!duration || *duration > longest_statement)
            throw Refusal(token.where, "a time is written as 150ms, 2.5s, 10min or 1h, up to 24h");
        return *duration;
    }

    Sum sum() {
        Sum result;
        for (bool minus = false;; minus = in_.last().text == "-") {
            const Token& token = in_.peek();
            if (const Slot* variable = find<Slot>(token.text)) {
                result.terms.push_back({*variable, minus});
            } else if (token.kind == number) {
                const Level value = parse_colour(token).value()[0];
                result.constant = static_cast<Level>(result.constant + (minus ? -value : value));
            } else if (token.kind == word) {
                throw Refusal(token.where,
                              fmt::format("there is no variable or colour '{}'{}", token.where,
                                          suggestion(token.text, names_of<Slot>(colour_names()))));
            } else {
                in_.expected("a number or a variable");
            }
            in_.take();
            if (result.terms.size() > most_depth)
                throw Refusal(token.where, "this sum is too long");
            if (!in_.accept("+") && !in_.accept("-"))
                return result;
        }
    }

    Condition condition() {
        using enum Comparison;
        const std::map<std::string_view, std::pair<Comparison, bool>> signs{
            {"==", {equal, false}},    {"!=", {unequal, false}}, {"<", {less, false}},
            {">=", {at_least, false}}, {">", {less, true}},      {"<=", {at_least, true}}};
        const Sum left = sum();
        const auto sign = signs.find(in_.peek().text);
        if (sign == signs.end())
            in_.expected("one of == != < <= > >=");
        in_.take();
        const Sum right = sum();
        const auto [comparison, is_mirrored] = sign->second;
        return {is_mirrored ? right : left, comparison, is_mirrored ? left : right};
    }

    // Statements

    void statements(Block& block) {
        for (in_.skip_line_ends(); !in_.at(file_end) && in_.peek().text != "}";
             in_.skip_line_ends()) {
            if (!block.empty() && summarise(block.back()).never_ends)
                throw Refusal(in_.peek().where, "this is never reached: what comes before it "
                                                "never finishes");
            statement(block);
        }
    }

    Block braces() {
        in_.skip_line_ends();
        in_.expect("{");
        const auto opening = in_.last().where;
        if (scopes_.size() > most_depth + 1)
            throw Refusal(opening, fmt::format("blocks and parts can nest {} deep, and a part "
                                               "cannot use itself",
                                               most_depth));
        Block block;
        scopes_.emplace_back();
        statements(block);
        scopes_.pop_back();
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
        const Token& first = in_.expect(word, "a statement");
        if (first.text == "led" || first.text == "lamp")
            declare_lights(first.text == "lamp");
        else if (first.text == "part")
            declare_part();
        else if (first.text == "repeat")
            append(block, repeat(first));
        else if (const Part* part = find<Part>(first.text))
            append(block, use(*part, first));
        else
            block.push_back(plain_statement(first));
        if (!in_.at(line_end) && !in_.at(file_end) && in_.peek().text != "}" &&
            in_.last().text != "}")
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
            made.time = time();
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
        const Lights target = lights();
        made.leds = target.outputs;
        in_.expect("to", is_fade ? "fade D1 to 255 in 1s" : "set D1 to 255");
        const Token& value = in_.peek();
        auto colour = value.kind == number || find<Slot>(value.text) != nullptr
                          ? std::nullopt
                          : parse_colour(value);
        if (colour)
            in_.take();
        else if (made.value = sum(); made.value.terms.empty())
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
        made.time = time();
        if (in_.accept("eased"))
            made.ease = in_.accept("in") ? Ease::in : in_.accept("out") ? Ease::out : Ease::both;
        if (made.time > Duration::zero())
            made.kind = Kind::fade;
    }

    void assignment(Statement& made, const Token& first) {
        made.kind = Kind::assign;
        if (first.text == "var") {
            const Token& name = in_.expect(word, "a name");
            in_.expect("=", "var n = 0");
            made.value = sum();
            declare(name, made.variable = new_variable());
            return;
        }
        const Slot* variable = find<Slot>(first.text);
        if (first.text == "board")
            throw Refusal(first.where, "the board is named once, before all else");
        if (variable == nullptr)
            throw Refusal(first.where,
                          fmt::format("there is no statement, part or variable '{}'{}", first.where,
                                      suggestion(first.text, names_of<Part>(keywords))));
        if (*variable == Slot::host_d)
            throw Refusal(first.where, "only the host can write d, with 'lp55ctl set d'");
        made.variable = *variable;
        if (!in_.accept("+=") && !in_.accept("-="))
            in_.expect("=");
        const std::string sign = in_.last().text;
        made.value = sum();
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
        made.condition = condition();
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
        scopes_.emplace_back();
        statement(otherwise);
        scopes_.pop_back();
    }

    Block repeat(const Token& first) {
        const Place place{first.where};
        if (in_.at(number)) {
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
        Sum limit = sum();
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
        const Token& name = in_.expect(word, "a name, as in 'chase spot over D1..D9'");
        in_.expect("over", "chase spot over D1..D9");
        const auto steps = light_list();
        const Tokens body = take_braces();
        for (const Lights& step : steps) {
            scopes_.emplace_back();
            declare(name, step);
            made.blocks.push_back(read_anew(body));
            scopes_.pop_back();
        }
    }

    void together(Statement& made) {
        made.kind = Kind::together;
        in_.skip_line_ends();
        in_.expect("{");
        scopes_.emplace_back();
        if (scopes_.size() > most_depth + 2)
            throw Refusal(made.place.text, fmt::format("blocks can nest {} deep", most_depth));
        for (in_.skip_line_ends(); !in_.accept("}"); in_.skip_line_ends()) {
            Block part;
            statement(part);
            if (!part.empty())
                made.blocks.push_back(std::move(part));
        }
        scopes_.pop_back();
    }

    // Declarations and parts

    void declare_lights(bool is_lamp) {
        const Token& name = in_.expect(word, "a name");
        in_.expect("=", is_lamp ? "lamp eye = D7, D6, D5" : "led top = D1");
        const auto list = light_list();
        Lights all;
        for (std::size_t i = 0; i < list.size(); ++i) {
            if (is_lamp && (list.size() != 3 || !(all.outputs & list[i].outputs).empty()))
                throw Refusal(name.where, "a lamp is three LEDs: its red, its green and its blue");
            all.add(list[i]);
            for (const Led led : is_lamp ? list[i].outputs.leds() : std::vector<Led>())
                all.component[led] = i;
        }
        declare(name, all);
    }

    void declare_part() {
        const Token& name = in_.expect(word, "a name");
        Part part;
        if (in_.accept("(") && !in_.accept(")")) {
            do
                part.parameters.push_back(in_.expect(word, "a parameter's name").text);
            while (in_.accept(","));
            in_.expect(")");
        }
        part.body = take_braces();
        declare(name, std::move(part));
    }

    Block use(Part part, const Token& name) {
        std::vector<Tokens> arguments;
        if (in_.accept("(") && !in_.accept(")")) {
            do {
                Tokens& argument = arguments.emplace_back();
                while (!in_.at(line_end) && !in_.at(file_end) && in_.peek().text != "," &&
                       in_.peek().text != ")")
                    argument.push_back(in_.take());
            } while (in_.accept(","));
            in_.expect(")");
        }
        if (arguments.size() != part.parameters.size())
            throw Refusal(name.where, fmt::format("'{}' takes {}", name.where,
                                                  counted(part.parameters.size(), "argument")));
        Tokens body;
        for (Token& token : part.body) {
            const auto parameter = std::ranges::find(part.parameters, token.text);
            if (parameter == part.parameters.end())
                body.push_back(std::move(token));
            else
                std::ranges::copy(
                    arguments[static_cast<std::size_t>(parameter - part.parameters.begin())],
                    std::back_inserter(body));
            count_expansion(1, body.back().where);
        }
        return read_anew(body);
    }

    void count_expansion(std::size_t tokens, std::string_view where) {
        if ((expanded_tokens_ += tokens) > most_expanded_tokens)
            throw Refusal(where, "the parts and chases are too long when they are spelled out");
    }

    Tokens take_braces() {
        in_.skip_line_ends();
        in_.expect("{");
        Tokens tokens{in_.last()};
        for (int depth = 1; depth > 0;) {
            if (in_.at(file_end))
                throw Refusal(tokens.front().where, "this '{' is never closed");
            const std::string& text = tokens.emplace_back(in_.take()).text;
            depth += text == "{" ? 1 : text == "}" ? -1 : 0;
        }
        tokens.push_back({file_end, "", in_.last().where});
        return tokens;
    }

    Block read_anew(const Tokens& tokens) {
        count_expansion(tokens.size(), tokens.front().where);
        const Cursor outer = std::exchange(in_, Cursor(tokens));
        Block block = braces();
        in_ = outer;
        return block;
    }

    Cursor in_;
    const Chip& chip_;
    Script script_;
    std::vector<Scope> scopes_;
    std::size_t statement_count_ = 0;
    std::size_t expanded_tokens_ = 0;
};

} // namespace

Script parse(const Source& source, const Chip& chip, const Board* board) {
    const Tokens tokens = read_tokens(source);
    return Parser(tokens, chip).parse(board);
}

} // namespace lp55::compiler
