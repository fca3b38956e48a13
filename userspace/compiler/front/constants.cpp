// SPDX-License-Identifier: GPL-2.0-only
// The values that are worked out as the source is read: colours, times and counts.
#include "base/strings.hpp"
#include "compiler/front/values.hpp"

#include <charconv>
#include <cmath>
#include <utility>

namespace lp55::compiler {
namespace {

using ConstantType = Constant::Type;

std::optional<Constant> parse_literal(std::string_view text) {
    const bool is_percentage = text.ends_with('%');
    if (const auto whole =
            parse_unsigned(text.substr(0, text.size() - (is_percentage ? 1 : 0)), 0)) {
        if (is_percentage && *whole > 100)
            return std::nullopt;
        return Constant{is_percentage ? ConstantType::percentage : ConstantType::number,
                        static_cast<double>(*whole)};
    }
    double number = 0;
    const auto [end, error] =
        std::from_chars(text.begin(), text.end(), number, std::chars_format::fixed);
    if (error == std::errc() && end == text.end())
        return Constant{ConstantType::number, number};
    if (const auto duration = parse_duration(text))
        return Constant{ConstantType::time, static_cast<double>(duration->count())};
    return std::nullopt;
}

bool is_whole_number(const Constant& constant, double max) {
    return constant.type == ConstantType::number && constant.value >= 0 && constant.value <= max &&
           constant.value == std::floor(constant.value);
}

bool is_valid_time(const Constant& constant) {
    return constant.type == ConstantType::time && constant.value >= 0 &&
           constant.value <= static_cast<double>(longest_statement.count());
}

Problem malformed_time() {
    return {Diag::invalid_time,
            "invalid time; expected a value such as 150ms, 2.5s, 10min or 1h, up to 24h"};
}

Level percent_of(Level level, double percent) {
    return static_cast<Level>(std::lround(level * percent / 100));
}

} // namespace

std::optional<Level> Constant::level() const {
    if (type == Type::percentage)
        return percent_of(255, value);
    if (type == Type::colour && colour[0] == colour[1] && colour[1] == colour[2])
        return colour[0];
    if (is_whole_number(*this, 255))
        return static_cast<Level>(value);
    return std::nullopt;
}

Duration Product::time() const {
    return Duration(std::llround(fixed.value));
}

std::optional<Constant> ValueReader::peek_constant() const {
    if (in_.at(Token::Kind::number))
        return parse_literal(in_.peek().text);
    const auto* named = names_.find<Constant>(in_.peek().text);
    return named != nullptr ? std::optional(*named) : std::nullopt;
}

std::optional<Colour> ValueReader::colour() {
    const Token& token = in_.peek();
    std::optional<Colour> found;
    if (const auto* named = names_.find<Constant>(token.text)) {
        // A grey is a level, and so may begin a sum.
        if (named->type == ConstantType::colour && in_.peek(1).text != "+" &&
            in_.peek(1).text != "-")
            found = named->colour;
    } else if (names_.find<Slot>(token.text) == nullptr) {
        found = parse_colour(token);
    }
    if (found)
        in_.take();
    return found;
}

Colour ValueReader::dimmed(Colour colour) {
    while (in_.accept("at")) {
        const auto share = peek_constant();
        if (!share || share->type != ConstantType::percentage)
            throw CompileError(in_.peek().where,
                               {Diag::invalid_level,
                                "expected a whole percentage up to 100%, as in 'orange at 30%'"});
        in_.take();
        for (Level& component : colour)
            component = percent_of(component, share->value);
    }
    return colour;
}

bool ValueReader::run_time_factor(Product& product) {
    if (const auto range = random_range()) {
        product.factor = *range;
    } else if (const Slot* variable = names_.find<Slot>(in_.peek().text)) {
        in_.take();
        product.factor = Sum{0, {{*variable}}};
    } else if (in_.accept("(")) {
        product.factor = sum();
        in_.expect(")");
    } else {
        return false;
    }
    return true;
}

Product ValueReader::product(const Problem& if_malformed) {
    Product result{{ConstantType::number, 1}};
    const auto refuse = [](const Token& token, const char* why) {
        throw CompileError(token.where, {Diag::invalid_expression, why});
    };
    for (bool divides = false;; divides = in_.last().text == "/") {
        const Token& token = in_.peek();
        const bool was_fixed = result.is_fixed();
        if (run_time_factor(result)) {
            if (divides || !was_fixed)
                refuse(token, "unsupported time expression: the chip can multiply a time by only "
                              "one variable, and cannot divide");
        } else if (const auto factor = peek_constant();
                   factor && factor->type != ConstantType::colour) {
            const double value =
                factor->value / (factor->type == ConstantType::percentage ? 100 : 1);
            if (factor->type == ConstantType::time &&
                (std::exchange(result.fixed.type, ConstantType::time) == ConstantType::time ||
                 divides))
                refuse(token, "a time can be multiplied or divided only by a number");
            if (divides && value == 0)
                refuse(token, "division by zero");
            result.fixed.value = divides ? result.fixed.value / value : result.fixed.value * value;
            in_.take();
        } else if (token.kind == Token::Kind::word && !names_.is_declared(token.text)) {
            throw CompileError(token.where,
                               {Diag::undefined_name, fmt::format("unknown name '{}'", token.where),
                                names_.suggest<Constant, Slot>(token.text)});
        } else if (token.kind == Token::Kind::word || token.kind == Token::Kind::number) {
            throw CompileError(token.where, if_malformed);
        } else {
            in_.expected(if_malformed.code == Diag::invalid_time ? "a time, such as 150ms"
                                                                 : "a number");
        }
        if (!in_.accept("*") && !in_.accept("/"))
            return result;
    }
}

Product ValueReader::scaled_time() {
    const Token& first = in_.peek();
    Problem problem = malformed_time();
    Product result = product(problem);
    if (!result.is_fixed())
        problem.hint = "multiply the variable by a time, as in 'wait n * 10ms'";
    if (const Sum* sum = std::get_if<Sum>(&result.factor); sum != nullptr && sum->terms.empty()) {
        result.fixed.value *= sum->constant;
        result.factor = {};
    }
    if (!is_valid_time(result.fixed))
        throw CompileError(first.where, problem);
    return result;
}

Duration ValueReader::time() {
    const Token& first = in_.peek();
    const Product result = scaled_time();
    if (!result.is_fixed())
        throw CompileError(first.where, {Diag::invalid_time, "this time must be a constant",
                                         "only 'wait' can multiply a time by a variable"});
    return result.time();
}

Constant ValueReader::constant() {
    if (const auto named = colour())
        return {ConstantType::colour, 0, dimmed(*named)};
    if (in_.peek(1).text == "at") {
        const Level grey = level();
        return {ConstantType::colour, 0, dimmed({grey, grey, grey})};
    }
    // On its own, a percentage stays one, for use after "at".
    if (const auto share = peek_constant();
        share && share->type == ConstantType::percentage && in_.peek(1).text != "*") {
        in_.take();
        return *share;
    }
    return folded({Diag::invalid_number, "expected a colour, a time, a number or a percentage"});
}

Constant ValueReader::folded(const Problem& if_malformed) {
    const Token& first = in_.peek();
    Constant total;
    for (double sign = 1;; sign = in_.last().text == "-" ? -1 : 1) {
        const Token& token = in_.peek();
        // As a level it would be a share of 255, and as a factor a share of 1.
        if (const auto share = peek_constant();
            share && share->type == ConstantType::percentage && in_.peek(1).text != "*")
            throw CompileError(token.where, if_malformed);
        const Product term = product(if_malformed);
        if (!term.is_fixed())
            throw CompileError(token.where, {Diag::invalid_expression,
                                             "a constant cannot contain variables or parentheses"});
        if (&token != &first && term.fixed.type != total.type)
            throw CompileError(token.where,
                               {Diag::invalid_expression, "a time and a number cannot be added"});
        total = {term.fixed.type, total.value + sign * term.fixed.value};
        if (!in_.accept("+") && !in_.accept("-"))
            break;
    }
    if (total.type == ConstantType::time && !is_valid_time(total))
        throw CompileError(first.where, malformed_time());
    if (!(total.value >= 0))
        throw CompileError(first.where, {Diag::out_of_range, "this value is negative"});
    return total;
}

unsigned ValueReader::count() {
    const Token& first = in_.peek();
    const Problem problem{
        Diag::out_of_range,
        fmt::format("invalid count; expected a whole number up to {}", max_repeats)};
    const Constant number = folded(problem);
    if (!is_whole_number(number, max_repeats))
        throw CompileError(first.where, problem);
    return static_cast<unsigned>(number.value);
}

} // namespace lp55::compiler
