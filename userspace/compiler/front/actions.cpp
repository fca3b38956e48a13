// SPDX-License-Identifier: GPL-2.0-only
// The statements that have no block.
#include "compiler/front/statement_parser.hpp"

#include <cmath>
#include <utility>

namespace lp55::compiler {
namespace {

/// The fastest ramp takes this long over all 255 levels.
constexpr auto shortest_fade_to_variable = std::chrono::milliseconds(125);

Colour with_gamma(Colour colour, double gamma) {
    for (Level& level : colour)
        if (level != 0)
            level =
                static_cast<Level>(std::max(1L, std::lround(255 * std::pow(level / 255.0, gamma))));
    return colour;
}

} // namespace

void StatementParser::change(Block& block, Place place, bool is_fade) {
    const Lights target = values_.lights();
    Statement made{is_fade ? Kind::fade_to_sum : Kind::set_to_sum, place, target.outputs};
    in_.expect("to", is_fade ? "fade D1 to 255 in 1s" : "set D1 to 255");
    const auto where = in_.peek().where;
    auto colour = values_.colour();
    if (!colour && (made.value = value(block, is_fade ? RandomUse::fade_target : RandomUse::value))
                       .terms.empty())
        colour.emplace().fill(std::exchange(made.value.constant, 0));
    if (colour) {
        made.kind = is_fade ? Kind::fade : Kind::set;
        made.to = target.levels_for(with_gamma(values_.dimmed(*colour), gamma_),
                                    script_.target.board, where);
    } else {
        require_arithmetic(place.text);
    }
    if (is_fade)
        fade_timing(made);
    block.push_back(std::move(made));
}

void StatementParser::fade_timing(Statement& fade) {
    in_.expect("in", "fade D1 to 255 in 1s");
    const auto time_place = in_.peek().where;
    fade.time = values_.time();
    const Token& option = in_.peek();
    const auto at_background = [&] {
        return in_.peek().text == "in" && in_.peek(1).text == "background";
    };
    if (in_.accept("eased"))
        fade.ease = !at_background() && in_.accept("in") ? Ease::in
                    : in_.accept("out")                  ? Ease::out
                                                         : Ease::both;
    if ((fade.in_background = in_.accept("in")))
        in_.expect("background", "fade D1 to off in 1s in background");
    if (fade.in_background && in_.peek().text == "eased")
        throw CompileError(in_.peek().where,
                           {Diag::syntax_error, "the easing must come first",
                            "write it as in 'fade D1 to off in 1s eased in background'"});

    if (fade.kind == Kind::fade && fade.time == Duration::zero()) {
        fade = {.kind = Kind::set, .place = fade.place, .leds = fade.leds, .to = fade.to};
    } else if (fade.kind == Kind::fade) {
        fade.gamma = gamma_;
    } else if (fade.ease != Ease::linear || fade.in_background) {
        throw CompileError(
            option.where,
            {Diag::unknown_fade_level,
             fmt::format("a fade to a variable cannot {}",
                         fade.ease != Ease::linear ? "be eased" : "run in the background")});
    } else if (fade.time < shortest_fade_to_variable) {
        throw CompileError(
            time_place,
            {Diag::out_of_range,
             fmt::format("this fade is too short: a fade to a variable must last at least {} ms",
                         shortest_fade_to_variable.count()),
             "use 'set' for a faster change"});
    }
}

void StatementParser::wait(Block& block, Place place) {
    // A variable or a constant may be called "for".
    if ((in_.peek(1).text == "trig" || !names_.is_declared("for")) && in_.accept("for"))
        return pin(block, place, Kind::await_pin);
    const Product product = values_.scaled_time();
    if (const auto* range = std::get_if<RandomRange>(&product.factor))
        return random_sequence(range->where).wait(*range, product.time(), place, block);
    Statement made{.kind = Kind::wait, .place = place, .time = product.time()};
    if (const auto* sum = std::get_if<Sum>(&product.factor)) {
        require_arithmetic(place.text);
        made.kind = Kind::wait_times;
        made.value = *sum;
    }
    block.push_back(std::move(made));
}

void StatementParser::pin(Block& block, Place place, Kind kind) {
    in_.expect("trig");
    if (const Chip& chip = *script_.target.chip; !chip.has_trigger_pin())
        throw CompileError(in_.last().where, {Diag::not_on_this_chip,
                                              fmt::format("the {} has no TRIG pin", chip.title)});
    block.push_back({kind, place});
}

void StatementParser::interrupt(Block& block, Place place) {
    if (const Chip& chip = *script_.target.chip; chip.is_basic())
        throw CompileError(place.text, {Diag::not_on_this_chip,
                                        fmt::format("the {} can raise an interrupt only when the "
                                                    "program ends; write 'end with interrupt'",
                                                    chip.title)});
    block.push_back({Kind::interrupt, place});
}

void StatementParser::end(Block& block, Place place) {
    const bool interrupts = in_.accept("with");
    if (interrupts)
        in_.expect("interrupt");
    block.push_back({.kind = Kind::end, .place = place, .interrupts = interrupts});
}

void StatementParser::declare_variable(Block& block, Place place) {
    const Token& name = in_.expect(Token::Kind::word, "a name");
    in_.expect("=", "var n = 0");
    Statement made{.kind = Kind::assign, .place = place, .value = value(block)};
    require_arithmetic(place.text);
    names_.declare(name, made.variable = new_variable());
    block.push_back(std::move(made));
}

void StatementParser::assignment(Block& block, const Token& name) {
    Statement made{
        .kind = Kind::assign, .place = {name.where}, .variable = *names_.find<Slot>(name.text)};
    if (made.variable == Slot::host_d)
        throw CompileError(
            name.where,
            {Diag::read_only_variable,
             "variable d is read-only for programs; set it from the host with 'lp55ctl set d'"});
    if (!in_.accept("+=") && !in_.accept("-="))
        in_.expect("=");
    const std::string sign = in_.last().text;
    made.value = value(block);
    if (sign == "-=") {
        made.value.constant = static_cast<Level>(-made.value.constant);
        for (auto& term : made.value.terms)
            term.is_subtracted = !term.is_subtracted;
    }
    if (sign != "=")
        made.value.terms.insert(made.value.terms.begin(), {made.variable});
    block.push_back(std::move(made));
}

Sum StatementParser::value(Block& block, RandomUse use) {
    const auto range = values_.random_range();
    return range ? random_sequence(range->where).draw(*range, use, block) : values_.sum();
}

RandomSequence& StatementParser::random_sequence(std::string_view where) {
    require_arithmetic(where);
    Thread& thread = threads_.back();
    if (!thread.random) {
        thread.random.emplace(script_.variable_count, Place{where});
        thread.seeds.push_back(thread.random->seed());
    }
    return *thread.random;
}

Sum StatementParser::copy_of(Block& block, Place place, const Sum& sum) {
    const Slot copy = new_variable();
    block.push_back({.kind = Kind::assign, .place = place, .variable = copy, .value = sum});
    return {0, {{copy}}};
}

} // namespace lp55::compiler
