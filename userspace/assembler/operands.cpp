// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/operands.hpp"

#include "assembler/timing.hpp"
#include "base/clock.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

namespace lp55::assembler {
namespace {

constexpr double tolerated_rounding = 0.05;
constexpr unsigned gpo_selector = 16;

const Problem label_for_led{Diag::label_as_value, "expected an LED, but this name is a label",
                            "name the LED by its output, such as D1, or specify the board"};

int checked(double value, std::string_view where, std::string_view what, int least, int most) {
    const double rounded = std::round(value);
    if (std::abs(value - rounded) > 1e-9)
        throw StatementError(where,
                             {Diag::invalid_number,
                              fmt::format("{} must be a whole number, not {:g}", what, value)});
    if (rounded < least || rounded > most)
        throw StatementError(
            where,
            {Diag::out_of_range, fmt::format("{} is out of range: expected {} to {}, not {:.0f}",
                                             what, least, most, rounded)});
    return static_cast<int>(rounded);
}

class OperandReader {
public:
    OperandReader(Scanner& operands, const Context& context)
        : in_(operands), context_(context), set_(context.chip.instruction_set()) {}

    Instruction read(const Mnemonic& mnemonic) {
        const Op op = mnemonic.op;
        if (op == Op::ramp)
            return at_variable() ? variable_ramp() : ramp();
        if (op == Op::wait)
            return wait();
        if (op == Op::set_pwm && at_variable())
            return {.op = Op::set_pwm_variable, .x = variable()};
        if (op == Op::set_pwm)
            return {.op = op, .value = byte("the level", 255)};
        if (op == Op::branch)
            return branch();
        if (is_jump(op))
            return jump(op);
        if (op == Op::ld || op == Op::add || op == Op::sub)
            return arithmetic(op);
        if (names_table_row(op))
            return {.op = op,
                    .address = byte("a table's address",
                                    static_cast<int>(context_.chip.table_words()) - 1)};
        if (op == Op::mux_sel)
            return select();
        if (op == Op::end)
            return end();
        if (op == Op::trigger && mnemonic.spelling_of == nullptr)
            return trigger();
        return {.op = op};
    }

private:
    struct Number {
        double value;
        std::string_view text;
    };

    Number number() {
        const auto start = in_.rest();
        const double value = context_.symbols.evaluate(in_);
        return {value, in_.since(start)};
    }

    std::uint8_t byte(std::string_view what, int most) {
        return static_cast<std::uint8_t>(read_integer(in_, context_.symbols, what, 0, most));
    }

    void comma(std::string_view next) { in_.expect(",", fmt::format("a comma and {}", next)); }

    bool at_variable() const { return find_variable(in_.peek_word()).has_value(); }

    Variable variable() {
        if (!at_variable())
            in_.expected("a variable: ra, rb, rc or rd");
        const auto name = in_.take_word();
        if (context_.chip.is_basic())
            throw StatementError(name,
                                 {Diag::not_on_this_chip,
                                  fmt::format("the {} has no variables", context_.chip.title)});
        return find_variable(name).value();
    }

    Instruction wait() { return timed({.op = Op::wait}, number()); }

    Instruction ramp() {
        const Number time = number();
        comma("the number of steps");
        const auto [change, text] = number();
        const int most = context_.chip.is_basic() ? 128 : 255;
        const int steps = std::abs(checked(change, text, "the number of steps", -most, most));
        if (steps == 1 && context_.chip.is_basic())
            throw StatementError(
                text,
                {Diag::out_of_range, fmt::format("too few steps: a ramp on the {} needs at least 2",
                                                 context_.chip.title)});
        return timed({.op = steps == 0 ? Op::wait : Op::ramp,
                      .value = static_cast<std::uint8_t>(steps),
                      .down = std::signbit(change)},
                     time);
    }

    Instruction timed(Instruction instruction, Number time) {
        if (time.value < 0)
            throw StatementError(time.text, {Diag::out_of_range, "a time cannot be negative"});
        const Seconds asked = time_unit(set_) * time.value;
        const int steps = std::max<int>(instruction.value, 1);
        const auto what = instruction.op == Op::wait
                              ? std::string("a wait")
                              : fmt::format("a ramp of {}", counted(instruction.value, "step"));

        const auto step = round_step_time(asked / steps, set_);
        if (!step)
            throw StatementError(
                time.text,
                {Diag::out_of_range,
                 fmt::format("time out of range: {} can last from {} to {}, not {}", what,
                             format_duration(Ticks(steps)),
                             format_duration(longest_step(set_) * steps), format_duration(asked)),
                 fmt::format("{}for a longer time, repeat the instruction with branch",
                             context_.chip.is_basic()
                                 ? ""
                                 : "times are in seconds unless they end in ms, and ")});
        instruction.step_time = step->count;
        instruction.prescale = step->prescale;

        const Seconds real = duration_of(instruction);
        if (std::abs((real - asked).count()) > tolerated_rounding * asked.count() + 1e-12)
            context_.warn(time.text, {Diag::time_rounded,
                                      fmt::format("the actual duration is {} instead of {}, "
                                                  "because the step time is rounded to {}",
                                                  format_duration(real), format_duration(asked),
                                                  format_duration(real / steps))});
        return instruction;
    }

    Instruction variable_ramp() {
        Instruction instruction{.op = Op::ramp_variable, .x = variable()};
        comma("pre=0 or pre=1");
        if (lower_case(in_.peek_word()) != "pre")
            in_.expected("pre=0 or pre=1");
        in_.take_word();
        in_.expect("=", "'='");
        instruction.prescale = byte("pre", 1) != 0;
        comma("the variable with the number of steps");
        instruction.down = in_.accept("-");
        if (!instruction.down)
            in_.accept("+");
        instruction.y = variable();
        return instruction;
    }

    /// Returns how far past `from` a label lies.
    std::uint8_t distance(Address from, int most, std::string_view rule) {
        comma("a label");
        const auto [value, text] = number();
        const int words =
            checked(value, text, "an address", 0, 0xffff) - static_cast<int>(from.index());
        if (words < 0 || words > most)
            throw StatementError(
                text,
                {Diag::jump_out_of_range,
                 fmt::format(
                     "target out of range: {}, and the target is {} {}", rule,
                     counted(static_cast<std::size_t>(words < 0 ? -words : words - most), "word"),
                     words < 0 ? "before that range" : "beyond that range")});
        return static_cast<std::uint8_t>(words);
    }

    Instruction branch() {
        Instruction instruction =
            at_variable() ? Instruction{.op = Op::branch_variable, .x = variable()}
                          : Instruction{.op = Op::branch, .value = byte("the loop count", 63)};
        const Address start = context_.segment_start;
        const Chip& chip = context_.chip;
        const auto reach = chip.is_basic()
                               ? chip.slot_words
                               : std::min<std::size_t>(128, chip.memory_words - start.index());
        instruction.address =
            distance(start, static_cast<int>(reach) - 1,
                     fmt::format("a branch can reach only the first {} of its segment",
                                 counted(reach, "word")));
        // The chip ignores the high bits, where TI's compiler puts the engine's number.
        if (chip.is_basic())
            instruction.address += static_cast<std::uint8_t>(start.index());
        return instruction;
    }

    Instruction jump(Op op) {
        Instruction instruction{.op = op, .x = variable()};
        comma("a second variable");
        instruction.y = variable();
        instruction.address =
            distance(context_.address + 1, 31, "a jump can skip only 0 to 31 words forwards");
        return instruction;
    }

    Instruction arithmetic(Op op) {
        const auto name = in_.peek_word();
        Instruction instruction{.op = op, .target = variable()};
        if (instruction.target == Variable::d)
            throw StatementError(name, {Diag::read_only_variable,
                                        "rd is read-only for programs; only the host can write it",
                                        "use ra, rb or rc"});
        comma("a value");
        if (op == Op::ld || !at_variable()) {
            instruction.value = byte("the value", 255);
            return instruction;
        }
        instruction.op = op == Op::add ? Op::add_variables : Op::sub_variables;
        instruction.x = variable();
        comma("a third variable");
        instruction.y = variable();
        return instruction;
    }

    Instruction select() {
        context_.symbols.take_dependencies();
        auto [value, text] = number();
        // D3 is a row's bit, 4. As a number, that would silently select D4.
        const auto dependencies = context_.symbols.take_dependencies();
        if (dependencies.label)
            context_.warn(text, label_for_led);
        if (dependencies.output_name) {
            const auto bits =
                static_cast<unsigned>(checked(value, text, "the output's bit", 1, 256));
            if (!std::has_single_bit(bits))
                throw StatementError(text,
                                     {Diag::invalid_led_list, "mux_sel can select only one LED",
                                      "use a mux table to select several"});
            value = std::countr_zero(bits) + 1;
        }
        const bool is_gpo = value == gpo_selector && context_.chip.has_gpo;
        const int led = is_gpo ? int{gpo_selector} : checked(value, text, "the LED's number", 0, 9);
        return {.op = led == 0 ? Op::mux_clr : Op::mux_sel,
                .value = static_cast<std::uint8_t>(led)};
    }

    /// Reads the flags. The forms "end i", "end, i", "end I, R" and "end ir" all occur.
    Instruction end() {
        Instruction instruction{.op = Op::end};
        while (!in_.at_end()) {
            in_.accept(",");
            const auto flags = lower_case(in_.peek_word());
            if (flags != "i" && flags != "r" && flags != "ir" && flags != "ri")
                in_.expected("i (interrupt) or r (reset)");
            in_.take_word();
            instruction.interrupt |= flags != "r";
            instruction.reset |= flags != "i";
        }
        return instruction;
    }

    /// Reads "s{2|3}w{e}" in LASM, and "s23,w1" for the basic chips.
    Instruction trigger() {
        Instruction instruction{.op = Op::trigger};
        do {
            const bool sends = in_.accept("s") || in_.accept("S");
            if (!sends && !in_.accept("w") && !in_.accept("W"))
                in_.expected("s{...} to send or w{...} to wait");
            Triggers& parties = sends ? instruction.send : instruction.await;
            const bool braced = in_.accept("{");
            do
                parties |= party();
            while (braced ? in_.accept("|") : at_party());
            if (braced)
                in_.expect("}", "'|' or '}'");
        } while (in_.accept(",") || !in_.at_end());
        return instruction;
    }

    bool at_party() {
        return !in_.at_end() &&
               std::string_view("0123456789eE").find(in_.rest().front()) != std::string_view::npos;
    }

    Triggers party() {
        for (const Engine engine : all_engines)
            if (in_.accept(std::to_string(engine.number())))
                return trigger_of(engine);
        const auto start = in_.rest();
        if (!in_.accept("e") && !in_.accept("E"))
            in_.expected("an engine's number, 1 to 3, or e for the TRIG pin");
        if (!context_.chip.has_trigger_pin())
            throw StatementError(in_.since(start),
                                 {Diag::not_on_this_chip,
                                  fmt::format("the {} has no TRIG pin", context_.chip.title)});
        return trigger_pin;
    }

    Scanner& in_;
    const Context& context_;
    InstructionSet set_;
};

} // namespace

int read_integer(Scanner& operands, Symbols& symbols, std::string_view what, int least, int most) {
    const auto start = operands.rest();
    symbols.take_dependencies();
    const double value = symbols.evaluate(operands);
    if (symbols.dependencies().time_unit)
        throw StatementError(
            operands.since(start),
            {Diag::invalid_number, fmt::format("{} must be a number, not a time", what)});
    return checked(value, operands.since(start), what, least, most);
}

Word read_data_word(Scanner& operands, const Context& context) {
    const auto start = operands.rest();
    // Nobody writes a decimal number with leading zeros, or a row with too many digits for one.
    if (const auto digits = operands.peek_word();
        digits.size() >= 4 && digits.find_first_not_of("01") == std::string_view::npos &&
        (digits.starts_with('0') || digits.size() > 5) && digits.find('1') < digits.size() - 1)
        context.warn(digits, {Diag::missing_binary_suffix, "this is read as a decimal number",
                              fmt::format("for a binary mux table row, write {}b", digits)});
    const int value = read_integer(operands, context.symbols, "a word", 0, 0xffff);
    if (context.symbols.dependencies().label)
        context.warn(operands.since(start), label_for_led);
    return static_cast<Word>(value);
}

Instruction read_instruction(const Mnemonic& mnemonic, Scanner& operands, const Context& context) {
    return OperandReader(operands, context).read(mnemonic);
}

} // namespace lp55::assembler
