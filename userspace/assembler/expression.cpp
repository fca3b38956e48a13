// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/expression.hpp"

#include "assembler/mnemonics.hpp"
#include "base/strings.hpp"
#include "base/suggestion.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

namespace lp55::assembler {
namespace {

constexpr int max_depth = 64;
constexpr std::size_t most_names_compared = 10'000;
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
        throw Mistake(where, fmt::format("this needs whole numbers, not {:g}", value));
    return static_cast<long long>(value);
}

double apply(char symbol, double left, double right, std::string_view where) {
    if ((symbol == '/' || symbol == '%') && right == 0)
        throw Mistake(where, "this divides by zero");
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
        throw Mistake(where, fmt::format("a shift is by 0 to 32 bits, not {}", b));
    if (symbol == '<' || symbol == '>')
        return std::floor(std::ldexp(left, static_cast<int>(symbol == '<' ? b : -b)));
    return static_cast<double>(symbol == '|'   ? a | b
                               : symbol == '^' ? a ^ b
                               : symbol == '&' ? a & b
                                               : a % b);
}

std::optional<double> decimal(std::string_view text) {
    double value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value, std::chars_format::fixed);
    return result.ec == std::errc{} && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// Counts nesting, so that no input can overflow the stack.
class Deeper {
public:
    Deeper(int& depth, std::string_view where) : depth_(&depth) {
        if (depth == max_depth)
            throw Mistake(where, fmt::format("this is nested more than {} deep", max_depth));
        ++depth;
    }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --*depth_; }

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
        throw Mistake(name, "a name has letters, digits and '_', and does not begin with a digit");
    if (find_variable(name))
        throw Mistake(name, fmt::format("'{}' is a variable; choose another name", name));
    if (!symbols_.emplace(name, symbol).second)
        throw Mistake(name, fmt::format("'{}' is already defined", name));
    by_lower_case_.emplace(lower_case(name), name);
}

void Symbols::define_label(std::string_view name, std::size_t address) {
    define(name, {{}, static_cast<double>(address)});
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

double Symbols::value_of(std::string_view name) {
    const auto* known = find(name);
    if (known == nullptr) {
        if (const auto output = output_number(name)) {
            ingredients_.output_name = true;
            return 1U << (*output - 1);
        }
        if (const auto hex = lower_case(name).ends_with('h') ? number(name) : std::nullopt)
            return *hex;
        undefined(name);
    }
    Symbol& symbol = symbols_.at(*known);
    if (!symbol.value)
        work_out(symbol, name);
    ingredients_.output_name |= symbol.ingredients.output_name;
    ingredients_.time_unit |= symbol.ingredients.time_unit;
    return symbol.value.value();
}

void Symbols::work_out(Symbol& symbol, std::string_view name) {
    if (symbol.mistake)
        throw Mistake(*symbol.mistake);
    if (symbol.being_evaluated)
        throw Mistake(name, fmt::format("'{}' is defined in terms of itself", name));
    symbol.being_evaluated = true;
    const Ingredients outer = take_ingredients();
    try {
        Scanner scanner(symbol.expression);
        const double value = evaluate(scanner);
        if (!scanner.at_end())
            scanner.expected("the end of the line");
        symbol.value = value;
        symbol.ingredients = std::exchange(ingredients_, outer);
    } catch (const Mistake& mistake) {
        symbol.mistake = mistake;
        throw;
    }
}

void Symbols::undefined(std::string_view name) {
    if (find_variable(name))
        throw Mistake(name, "a variable cannot be used here");
    // Looking for a near miss takes as long as there are names, so it is not done without end.
    std::vector<std::string_view> names;
    names_compared_ += symbols_.size();
    if (names_compared_ <= most_names_compared)
        for (const auto& entry : symbols_)
            names.push_back(entry.first);
    throw Mistake(name, fmt::format("'{}' is not defined{}", name, did_you_mean(name, names)));
}

std::optional<double> Symbols::number(std::string_view word) const {
    const auto lower = lower_case(word);
    const std::string_view text = lower;
    const auto without = [&](std::size_t suffix) { return text.substr(0, text.size() - suffix); };
    const auto in_seconds = [&](std::optional<double> count, double seconds) {
        return count ? std::optional(*count * seconds / time_unit_) : std::nullopt;
    };
    if (text.ends_with('h'))
        return parse_unsigned(without(1), 16);
    if (text.starts_with("0x"))
        return parse_unsigned(text, 0);
    if (text.ends_with('b'))
        return parse_unsigned(without(1), 2);
    if (text.starts_with("0b"))
        return parse_unsigned(text.substr(2), 2);
    if (text.ends_with("ms"))
        return in_seconds(decimal(without(2)), 1e-3);
    if (text.ends_with('s'))
        return in_seconds(decimal(without(1)), 1);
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
            throw Mistake(scanner.since(start), "this number is far too large");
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
    const Deeper deeper(depth_, start.substr(0, 1));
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
    ingredients_.time_unit |= lower_case(word).ends_with('s');
    if (const auto value = number(word))
        return *value;
    throw Mistake(
        word,
        fmt::format("'{}' is not a number; write 200, 0.5, 250ms, 0C8h, 0xc8 or 11001000b", word));
}

} // namespace lp55::assembler
