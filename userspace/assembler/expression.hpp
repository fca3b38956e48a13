// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "assembler/scanner.hpp"
#include "board/board.hpp"

#include <map>
#include <optional>
#include <string>
#include <utility>

namespace lp55::assembler {

/// Labels and constants. Arithmetic is on real numbers, so that it serves for times too.
class Symbols {
public:
    /// A time with a unit, such as 250ms, is turned into units of this many seconds.
    explicit Symbols(double time_unit) : time_unit_(time_unit) {}

    void define_label(std::string_view name, std::size_t address);
    /// `expression` is not evaluated until it is needed, so it may name what comes later.
    void define_constant(std::string_view name, std::string_view expression);
    /// While a board is set, its LED names and ranges are values too: the bits of a table row.
    void use_led_names_of(const Board* board) { board_ = board; }

    /// Takes one expression from `scanner`. Throws StatementError.
    double evaluate(Scanner& scanner);
    double value_of(std::string_view name);

    /// What went into an expression, through any constants.
    struct Dependencies {
        bool output_name = false;
        bool time_unit = false;
        bool label = false;
    };
    const Dependencies& dependencies() const { return dependencies_; }
    /// Returns the dependencies of all that has been evaluated since the last call.
    Dependencies take_dependencies() { return std::exchange(dependencies_, {}); }

private:
    struct Symbol {
        std::string_view expression;
        std::optional<double> value;
        bool being_evaluated = false;
        Dependencies dependencies = {};
        std::optional<StatementError> mistake =
            {}; ///< Kept, so that each use does not find it anew.
    };

    void define(std::string_view name, const Symbol& symbol);
    const std::string_view* find(std::string_view name) const;
    bool means_led(std::string_view name, std::string_view symbol) const;
    void evaluate_constant(Symbol& symbol, std::string_view name);
    double binary(Scanner& scanner, int lowest_precedence);
    LedMask find_leds(std::string_view word);
    double unary(Scanner& scanner);
    std::optional<double> number(std::string_view word) const;
    [[noreturn]] void undefined(std::string_view name);

    double time_unit_;
    const Board* board_ = nullptr;
    Dependencies dependencies_;
    int depth_ = 0;
    bool is_in_constant_ = false;
    std::size_t names_compared_ = 0;
    std::map<std::string_view, Symbol> symbols_;
    std::multimap<std::string, std::string_view> by_lower_case_;
};

/// The N of a name "DN", from 1 to 9.
std::optional<unsigned> output_number(std::string_view name);

} // namespace lp55::assembler
