// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/values.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <algorithm>
#include <span>

namespace lp55::compiler {
namespace {

constexpr std::size_t max_list_length = 2000;
constexpr std::size_t max_sum_terms = 16;
constexpr std::size_t max_comparisons = 16;
constexpr const char* colour_chase_hint =
    "to chase over colours, put them in parentheses, as in 'chase c over (red, #00ff80, blue)'";

/// Linux has names such as "blue-0", which are three tokens here.
void refuse_hyphenated_name(const Cursor& in, const Board& board) {
    std::string name = in.peek().text;
    for (std::size_t ahead = 1; in.peek(ahead).text == "-"; ahead += 2)
        name += "-" + in.peek(ahead + 1).text;
    if (name != in.peek().text && !board.find_leds(name).empty())
        throw CompileError(in.peek(1).where,
                           {Diag::unknown_led, "a name in a pattern cannot contain '-'",
                            fmt::format("write '{}'", as_identifier(name))});
}

std::string colour_hint(const std::string& word, const Names& names) {
    if (word.size() == 6 &&
        std::ranges::all_of(word, [](char c) { return hex_digit(c).has_value(); }))
        return fmt::format("write '#{}'", word);
    const auto colours = colour_names();
    if (auto nearest = names.suggest<Slot, Constant>(word, colours); !nearest.empty())
        return nearest;
    return fmt::format("the named colours are {}; write others as in '#ff8000'",
                       join({colours.begin(), colours.end()}, ", "));
}

std::string names_in_source(const Board& board) {
    std::vector<std::string> names;
    for (const Led led : board.wired().leds()) {
        const std::string label = board.label(led);
        names.push_back(label == output_name(led) ? label : as_identifier(label));
    }
    return names.empty() ? "none" : join(names, ", ");
}

} // namespace

const Lights& ValueReader::named_lights(ListOf use) {
    if (use == ListOf::steps && (in_.at(Token::Kind::colour) || in_.at(Token::Kind::number)))
        throw CompileError(in_.peek().where,
                           {Diag::syntax_error,
                            fmt::format("expected an LED, but found '{}'", in_.peek().where),
                            colour_chase_hint});
    refuse_hyphenated_name(in_, board_);
    const Token& name = in_.expect(Token::Kind::word, "an LED, such as D1");
    if (const auto* lights = names_.find<Lights>(name.text))
        return *lights;
    if (use != ListOf::steps && names_.is_declared(name.text))
        throw CompileError(
            name.where, {Diag::unknown_led,
                         fmt::format("'{}' is declared as something other than an LED", name.where),
                         "if it hides an LED of the board, rename it"});
    auto help = names_.suggest<Lights>(name.text);
    if (use == ListOf::steps && (parse_colour(name) || name.text.starts_with("colo") ||
                                 names_.find<Constant>(name.text) != nullptr))
        help = colour_chase_hint;
    else if (board_.name != "plain" && (help.empty() || name.text.starts_with('d')))
        help = "the LEDs that a pattern can drive are: " + names_in_source(board_);
    else if (help.empty())
        help = "begin with a line such as 'board n900', or declare it, as in 'led top = D1'";
    throw CompileError(name.where,
                       {Diag::unknown_led,
                        fmt::format("unknown LED '{}' on {}", name.where, board_.title()), help});
}

std::vector<Lights> ValueReader::light_list(ListOf use) {
    std::vector<Lights> list;
    do {
        if (list.size() >= max_list_length)
            throw CompileError(
                in_.peek().where,
                {Diag::limit_exceeded,
                 fmt::format("too many LEDs in this list (the maximum is {})", max_list_length)});
        if (use == ListOf::steps && names_.find<Lights>("each") == nullptr && in_.accept("each")) {
            for (const Lights& member : named_lights(ListOf::leds).members())
                list.push_back(member);
            continue;
        }
        list.push_back(named_lights(use));
        if (!in_.accept(".."))
            continue;
        const LedMask first = list.back().outputs;
        const auto range = led_range(first, named_lights(ListOf::leds).outputs);
        if (range.empty())
            throw CompileError(in_.last().where,
                               {Diag::invalid_led_list,
                                "invalid LED range; each end must be a single LED, as in D1..D4"});
        for (const Led led : std::span(range).subspan(1))
            list.push_back(names_.output(led));
    } while (in_.accept(","));
    return list;
}

Lights ValueReader::lights() {
    Lights all;
    for (const Lights& each : light_list())
        all.add(each);
    return all;
}

Sum ValueReader::sum() {
    Sum result;
    for (bool minus = false;; minus = in_.last().text == "-") {
        const Token& token = in_.peek();
        if (const Slot* variable = names_.find<Slot>(token.text)) {
            result.terms.push_back({*variable, minus});
            in_.take();
        } else {
            const Level value = level();
            result.constant = static_cast<Level>(result.constant + (minus ? -value : value));
        }
        if (result.terms.size() > max_sum_terms)
            throw CompileError(
                token.where,
                {Diag::limit_exceeded,
                 fmt::format("too many variables in this expression (the maximum is {})",
                             max_sum_terms)});
        if (const Token& next = in_.peek();
            !result.terms.empty() && (next.text == "*" || next.text == "/" || next.text == "at"))
            throw CompileError(next.where,
                               {Diag::syntax_error, "the chip cannot multiply or divide a variable",
                                "add or subtract instead, as in 'n + n'"});
        if (!in_.accept("+") && !in_.accept("-"))
            return result;
    }
}

Level ValueReader::level() {
    const Token& token = in_.peek();
    if (token.kind != Token::Kind::number && token.kind != Token::Kind::word)
        in_.expected("a number or a variable");
    const auto constant = peek_constant();
    if (!constant && token.kind == Token::Kind::word)
        throw CompileError(
            token.where,
            {Diag::undefined_name, fmt::format("unknown variable or colour '{}'", token.where),
             token.text == "random" ? "assign it to a variable first, as in 'var n = random 1..6'"
             : names_.find<Lights>(token.text) != nullptr
                 ? fmt::format("that name refers to LEDs; {}", colour_chase_hint)
                 : colour_hint(token.text, names_)});
    const auto level = constant ? constant->level() : std::nullopt;
    if (!level)
        throw CompileError(token.where, {Diag::invalid_level,
                                         fmt::format("invalid level; expected {}", level_syntax)});
    in_.take();
    return *level;
}

bool ValueReader::at_variable_sum() const {
    for (std::size_t ahead = 0; names_.find<Slot>(in_.peek(ahead).text) == nullptr; ahead += 2)
        if (in_.peek(ahead + 1).text != "+" && in_.peek(ahead + 1).text != "-")
            return false;
    return true;
}

std::optional<RandomRange> ValueReader::random_range() {
    if (in_.peek().text != "random" || names_.find<Slot>("random") != nullptr ||
        names_.find<Constant>("random") != nullptr)
        return std::nullopt;
    RandomRange range{in_.take().where};
    if (in_.peek().text == "(")
        in_.expected("a range without parentheses, as in 'random 80..255'");
    if (!in_.at(Token::Kind::number) && in_.peek(1).text != "..")
        return range;
    if (const auto low = peek_constant(); low && low->type == Constant::Type::time)
        throw CompileError(in_.peek().where,
                           {Diag::invalid_level, "a random range is of whole numbers, not of times",
                            "multiply it by a time, as in 'wait random 1..4 * 50ms'"});
    range.low = level();
    in_.expect("..", "random 80..255");
    range.high = level();
    if (range.high < range.low)
        throw CompileError(in_.last().where, {Diag::out_of_range,
                                              "invalid random range; write the lower value first"});
    return range;
}

Condition ValueReader::condition() {
    Condition alternatives(1);
    for (std::size_t count = 0; count < max_comparisons; ++count) {
        alternatives.back().push_back(test());
        if (in_.accept("or"))
            alternatives.emplace_back();
        else if (!in_.accept("and"))
            return alternatives;
    }
    throw CompileError(in_.last().where,
                       {Diag::limit_exceeded,
                        fmt::format("too many comparisons in this condition (the maximum is {})",
                                    max_comparisons)});
}

Test ValueReader::test() {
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

} // namespace lp55::compiler
