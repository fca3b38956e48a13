// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/expression.hpp"

#include "assembler/mnemonics.hpp"
#include "base/clock.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "base/suggestion.hpp"
#include "base/values.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>

namespace lp55::assembler {
namespace {

constexpr int max_depth = 64;
constexpr std::size_t max_names_compared = 10'000;
constexpr double largest = 1e12;

struct Operator {
    std::string_view symbol;
    int precedence;
};

// As in C.
constexpr std::array<Operator, 10> operators{{{"|", 1},
                                              {"^", 2},
                                              {"&", 3},
                                              {"<<", 4},
                                              {">>", 4},
                                              {"+", 5},
                                              {"-", 5},
                                              {"*", 6},
                                              {"/", 6},
                                              {"%", 6}}};

long long whole(double value, std::string_view where) {
    if (value != std::floor(value))
        throw StatementError(
            where, {Diag::invalid_expression,
                    fmt::format("this operator requires integers, but found {:g}", value)});
    return static_cast<long long>(value);
}

double apply(char symbol, double left, double right, std::string_view where) {
    if ((symbol == '/' || symbol == '%') && right == 0)
        throw StatementError(where, {Diag::invalid_expression, "division by zero"});
    switch (symbol) {
    case '+':
        return left + right;
    case '-':
        return left - right;
    case '*':
        return left * right;
    case '/':
        return left / right;
    default:
        break;
    }
    const long long a = whole(left, where);
    const long long b = whole(right, where);
    if ((symbol == '<' || symbol == '>') && (b < 0 || b > 32))
        throw StatementError(where, {Diag::invalid_expression,
                                     fmt::format("shift count {} is out of range (0 to 32)", b)});
    if (symbol == '<' || symbol == '>')
        return std::floor(std::ldexp(left, static_cast<int>(symbol == '<' ? b : -b)));
    return static_cast<double>(symbol == '|'   ? a | b
                               : symbol == '^' ? a ^ b
                               : symbol == '&' ? a & b
                                               : a % b);
}

/// Hours are left out, since "1h" is a hex number.
bool has_time_unit(std::string_view lower_word) {
    return lower_word.ends_with('s') || lower_word.ends_with("min");
}

/// Takes a '%' that has no right operand, and so cannot be the remainder operator.
bool accept_percent_sign(Scanner& scanner) {
    Scanner ahead = scanner;
    if (!ahead.accept("%") ||
        !(ahead.at_end() || ahead.rest().starts_with(',') || ahead.rest().starts_with(')')))
        return false;
    return scanner.accept("%");
}

std::optional<double> decimal(std::string_view text) {
    double value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value, std::chars_format::fixed);
    return result.ec == std::errc{} && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// Counts nesting, so that no input can overflow the stack.
class NestingGuard {
public:
    NestingGuard(int& depth, std::string_view where) : depth_(&depth) {
        if (depth == max_depth)
            throw StatementError(
                where, {Diag::limit_exceeded,
                        fmt::format("the expression is nested too deeply (the maximum depth is {})",
                                    max_depth)});
        ++depth;
    }
    NestingGuard(const NestingGuard&) = delete;
    NestingGuard& operator=(const NestingGuard&) = delete;
    ~NestingGuard() { --*depth_; }

private:
    int* depth_;
};

} // namespace

std::optional<unsigned> output_number(std::string_view name) {
    if (name.size() != 2 || (name[0] != 'D' && name[0] != 'd') || name[1] < '1' || name[1] > '9')
        return std::nullopt;
    return name[1] - '0';
}

void Symbols::define(std::string_view name, const Symbol& symbol) {
    if (!is_name(name))
        throw StatementError(
            name, {Diag::invalid_name,
                   "invalid name; use letters, digits and '_', and do not begin with a digit"});
    if (find_variable(name))
        throw StatementError(name, {Diag::invalid_name,
                                    fmt::format("'{}' is reserved for a variable", name),
                                    "choose another name"});
    if (!symbols_.emplace(name, symbol).second)
        throw StatementError(name,
                             {Diag::redefinition, fmt::format("'{}' is already defined", name)});
    by_lower_case_.emplace(lower_case(name), name);
}

void Symbols::define_label(std::string_view name, std::size_t address) {
    define(
        name,
        {.expression = {}, .value = static_cast<double>(address), .dependencies = {.label = true}});
}

void Symbols::define_constant(std::string_view name, std::string_view expression) {
    define(name, {expression, std::nullopt});
}

/// The exact spelling, or else the only one that differs just in case.
const std::string_view* Symbols::find(std::string_view name) const {
    if (const auto exact = symbols_.find(name); exact != symbols_.end())
        return &exact->first;
    const auto [first, last] = by_lower_case_.equal_range(lower_case(name));
    return first != last && std::next(first) == last ? &first->second : nullptr;
}

LedMask Symbols::find_leds(std::string_view word) {
    if (board_ == nullptr || is_digit(word.front()))
        return {};
    const std::size_t dots = word.find("..");
    LedMask leds = board_->find_leds(word.substr(0, dots));
    if (dots != std::string_view::npos)
        for (const Led led :
             led_range(std::exchange(leds, {}), board_->find_leds(word.substr(dots + 2))))
            leds |= LedMask(led);
    dependencies_.output_name |= !leds.empty();
    return leds;
}

/// A label does not hide an LED of the same name where an LED is wanted.
bool Symbols::means_led(std::string_view name, std::string_view symbol) const {
    if (!symbols_.at(symbol).expression.empty() || !symbols_.at(symbol).value)
        return false;
    if (board_ == nullptr)
        return is_in_constant_ && name != symbol && output_number(name);
    return output_number(name) || !board_->find_leds(name).empty();
}

double Symbols::value_of(std::string_view name) {
    const auto* known = find(name);
    if (known == nullptr || means_led(name, *known)) {
        if (const auto output = output_number(name)) {
            dependencies_.output_name = true;
            return 1U << (*output - 1);
        }
        if (const auto hex = lower_case(name).ends_with('h') ? number(name) : std::nullopt)
            return *hex;
        if (const LedMask leds = find_leds(name); !leds.empty())
            return leds.bits();
        undefined(name);
    }
    Symbol& symbol = symbols_.at(*known);
    if (!symbol.value)
        evaluate_constant(symbol, name);
    dependencies_.output_name |= symbol.dependencies.output_name;
    dependencies_.time_unit |= symbol.dependencies.time_unit;
    dependencies_.label |= symbol.dependencies.label;
    return symbol.value.value();
}

void Symbols::evaluate_constant(Symbol& symbol, std::string_view name) {
    if (symbol.mistake)
        throw StatementError(*symbol.mistake);
    if (symbol.being_evaluated)
        throw StatementError(name, {Diag::invalid_expression,
                                    fmt::format("'{}' is defined in terms of itself", name)});
    symbol.being_evaluated = true;
    const Dependencies outer = take_dependencies();
    const bool was_in_constant = std::exchange(is_in_constant_, true);
    try {
        Scanner scanner(symbol.expression);
        const double value = evaluate(scanner);
        if (!scanner.at_end())
            scanner.expected("the end of the line");
        symbol.value = value;
        symbol.dependencies = std::exchange(dependencies_, outer);
        is_in_constant_ = was_in_constant;
    } catch (const StatementError& mistake) {
        is_in_constant_ = was_in_constant;
        symbol.mistake = mistake;
        throw;
    }
}

void Symbols::undefined(std::string_view name) {
    if (find_variable(name))
        throw StatementError(name, {Diag::invalid_expression, "a variable cannot be used here"});
    // Looking for a near miss takes as long as there are names, so it is not done without end.
    std::vector<std::string_view> names;
    names_compared_ += symbols_.size();
    if (names_compared_ <= max_names_compared)
        for (const auto& entry : symbols_)
            names.push_back(entry.first);
    throw StatementError(name, {Diag::undefined_name, fmt::format("'{}' is not defined", name),
                                did_you_mean(name, names)});
}

std::optional<double> Symbols::number(std::string_view word) const {
    const auto lower = lower_case(word);
    const std::string_view text = lower;
    const auto without = [&](std::size_t suffix) { return text.substr(0, text.size() - suffix); };
    if (text.ends_with('h'))
        return parse_unsigned(without(1), 16);
    if (text.starts_with("0x"))
        return parse_unsigned(text, 0);
    if (text.ends_with('b'))
        return parse_unsigned(without(1), 2);
    if (text.starts_with("0b"))
        return parse_unsigned(text.substr(2), 2);
    if (has_time_unit(text)) {
        const auto seconds = parse_seconds(text);
        return seconds ? std::optional(*seconds / time_unit_) : std::nullopt;
    }
    return decimal(text);
}

double Symbols::evaluate(Scanner& scanner) {
    return binary(scanner, 1);
}

double Symbols::binary(Scanner& scanner, int lowest_precedence) {
    const auto start = scanner.rest();
    double left = unary(scanner);
    for (;;) {
        if (std::abs(left) > largest)
            throw StatementError(scanner.since(start), {Diag::out_of_range, "number is too large"});
        const Operator* found = nullptr;
        for (const auto& each : operators)
            if (found == nullptr && each.precedence >= lowest_precedence &&
                scanner.accept(each.symbol))
                found = &each;
        if (found == nullptr)
            return left;
        const double right = binary(scanner, found->precedence + 1);
        left = apply(found->symbol[0], left, right, scanner.since(start));
    }
}

double Symbols::unary(Scanner& scanner) {
    const auto start = scanner.rest();
    const NestingGuard deeper(depth_, start.substr(0, 1));
    if (scanner.accept("-"))
        return -unary(scanner);
    if (scanner.accept("+"))
        return unary(scanner);
    if (scanner.accept("(")) {
        const double value = evaluate(scanner);
        scanner.expect(")", "')'");
        return value;
    }
    if (scanner.peek_word().empty())
        scanner.expected("a number or a name");
    const auto word = scanner.take_word();
    if (is_name(word))
        return value_of(word);
    if (const LedMask leds = find_leds(word); !leds.empty())
        return leds.bits();
    if (accept_percent_sign(scanner)) {
        if (const auto level = parse_level(scanner.since(start)))
            return *level;
        throw StatementError(
            scanner.since(start),
            {Diag::invalid_level, fmt::format("invalid level; expected {}", level_syntax)});
    }
    std::string spelled(word);
    if (const auto unit = lower_case(scanner.peek_word());
        unit == "ms" || unit == "s" || unit == "min")
        spelled += scanner.take_word();
    dependencies_.time_unit |= has_time_unit(lower_case(spelled));
    if (const auto value = number(spelled))
        return *value;
    throw StatementError(word, {Diag::invalid_number, fmt::format("invalid number '{}'", word),
                                "write a number such as 200, 0.5, 250ms, 0C8h, 0xc8 or 11001000b"});
}

} // namespace lp55::assembler
