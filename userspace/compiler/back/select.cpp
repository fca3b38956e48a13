// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/select.hpp"

#include "base/problem.hpp"
#include "compiler/back/arithmetic.hpp"
#include "compiler/back/variable_times.hpp"
#include "compiler/middle/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

/// What is known of an engine between two words.
struct Knowledge {
    std::optional<LedMask> mapping;
    bool maps_table_row = false;    ///< The one that the table's pointer is on.
    std::optional<Level> level = 0; ///< Where its last change left its LEDs.
    bool are_at_level = false;      ///< The LEDs that are mapped now are there too.
    std::vector<LedMask> table =
        {}; ///< Its rows, if one is set up and the pointer is on the first.

    bool is_unmapped() const { return mapping == LedMask(); }
    /// Whether a ramp would only take time.
    bool can_idle() const {
        return is_unmapped() || (are_at_level && (level == Level{0} || level == Level{255}));
    }
    bool idles_down() const { return level != Level{255}; }

    /// What holds whichever way the engine came.
    Knowledge operator&(const Knowledge& other) const {
        return {mapping == other.mapping ? mapping : std::nullopt,
                maps_table_row && other.maps_table_row, level == other.level ? level : std::nullopt,
                are_at_level && other.are_at_level,
                table == other.table ? table : std::vector<LedMask>()};
    }
    bool operator==(const Knowledge&) const = default;
};

/// A block's code so far.
struct Draft {
    Knowledge known;
    /// The time that must pass before the next change. Each word takes its tick out of this.
    Span owed{};
    Span waited{}; ///< The part of it that comes from waits.
    Span spare{};  ///< What the fade before those leaves open.
    Place owed_place = {};
    bool must_unmap = false; ///< Unless other LEDs are mapped at once.
    bool follows_fade = false;
    Code code = {};
    std::size_t assumptions = 0;
};

bool is_meeting(const Step& step) {
    return step.instruction.op == Op::trigger &&
           ((step.instruction.send | step.instruction.await) & trigger_pin) == 0;
}

/// A loop that unmaps its LEDs shares them with other engines, which may have its first row now.
bool unmaps(const Steps& steps) {
    return std::ranges::any_of(steps,
                               [](const Step& step) { return step.instruction.op == Op::mux_clr; });
}

class Selector {
public:
    Selector(bool side_by_side, SelectionContext& context)
        : context_(context), set_(context.chip.instruction_set()),
          tolerance_(context.tolerance / (side_by_side ? 2 : 1)) {}

    Selected select(const Steps& steps) && {
        block(steps, false);
        const Step& last = steps.back();
        const bool loops =
            last.action == Action::rounds && last.count == 0 && !leaves(draft_.code.back().body);
        if (!loops && last.instruction.op != Op::end)
            signal({.op = Op::end}, Ticks{});
        return {std::move(draft_.code), draft_.assumptions};
    }

private:
    // Words and time

    [[noreturn]] void refuse_as_far_too_long() const {
        throw CompileError(
            place_.text,
            {Diag::program_too_long,
             fmt::format(
                 "the program is too long: at this point it already far exceeds the {}'s {} words",
                 context_.chip.title, context_.chip.memory_words)});
    }

    /// Planning is slow, and each different plan takes words of its own.
    template <typename Request>
    const Code& planned_once(std::map<Request, Code>& plans, const Request& request,
                             const auto& plan) {
        constexpr std::size_t max_words_planned = 600;
        auto found = plans.find(request);
        if (found == plans.end())
            found = plans.emplace(request, plan()).first;
        if (plans_used_.insert(&found->second).second &&
            (words_planned_ += words_in(found->second)) > max_words_planned)
            refuse_as_far_too_long();
        return found->second;
    }

    /// Some loops need their body twice, so nests grow very fast.
    void add(const Code& code) {
        constexpr std::size_t max_words_tried = 20'000;
        if ((words_tried_ += words_in(code)) > max_words_tried)
            refuse_as_far_too_long();
        append(draft_.code, code);
        draft_.follows_fade &= code.empty();
    }

    void emit(const Code& words) {
        add(placed(words, place_));
        draft_.owed -= duration_of(words);
    }

    /// Two ticks of the tolerance are kept for the words around.
    Span slack_for(Span time) const {
        return std::max(time * tolerance_ - Span(2), Span(context_.tolerance > 0 ? 2 : 0.5));
    }

    /// Waits for what is owed, but for the time of the words that must still come first.
    void catch_up(Ticks reserved = {}) {
        const Span waited = std::exchange(draft_.waited, {});
        const Span slack =
            std::max(Span(0.5), std::exchange(draft_.spare, {}) +
                                    (waited > Span() ? slack_for(waited) - Span(1) : Span()));
        if (draft_.owed - reserved > slack) {
            unmap_if_due();
            wait(draft_.owed - reserved, slack);
        }
        draft_.owed = std::clamp(draft_.owed - reserved, Span(-8), Span(0)) + reserved;
    }

    void wait(Span time, Span slack) {
        Knowledge& known = draft_.known;
        if (known.can_idle() && draft_.follows_fade && prolong_ramp(draft_.code, time, slack, set_))
            return;
        const int kind = !known.can_idle() ? 0 : known.idles_down() ? -1 : 1;
        add(placed(planned_once(context_.waits, {time, slack, kind},
                                [&] {
                                    return kind == 0 ? plan_wait(time, slack, set_)
                                                     : plan_idle_ramp(time, slack, kind < 0, set_);
                                }),
                   draft_.owed_place));
    }

    // Mapping

    void unmap_if_due() {
        if (!std::exchange(draft_.must_unmap, false) || draft_.known.is_unmapped())
            return;
        emit({word({.op = Op::mux_clr})});
        draft_.known = {LedMask(), false, draft_.known.level, false};
    }

    Code mapping_for(const Step& step) const {
        const Knowledge& known = draft_.known;
        const bool is_unmapping = draft_.must_unmap && draft_.owed > Span(1);
        if (!step.rows.empty() && step.rows == known.table && !draft_.must_unmap)
            return {};
        if (!step.rows.empty())
            return {{.shape = Shape::table,
                     .place = {},
                     .is_quiet = unmaps(step.body),
                     .rows = step.rows}};
        if (!step.move) {
            if (context_.chip.is_basic() || step.leds.empty() ||
                (known.mapping == step.leds && !is_unmapping))
                return {};
            return {{.shape = Shape::map, .place = {}, .leds = step.leds}};
        }
        const int move = *step.move;
        if (move == 0)
            return known.maps_table_row && !is_unmapping
                       ? Code()
                       : Code{word({.op = Op::mux_ld_prev}), word({.op = Op::mux_map_next})};
        Code code(static_cast<std::size_t>(std::abs(move)),
                  word({.op = move > 0 ? Op::mux_ld_next : Op::mux_ld_prev}));
        code.back().instruction.op = move > 0 ? Op::mux_map_next : Op::mux_map_prev;
        return code;
    }

    /// Maps a step's LEDs and waits until it is due, in the order that makes the wait shorter.
    void approach(const Step& step) {
        Knowledge& known = draft_.known;
        const Code words = mapping_for(step);
        if (!words.empty()) {
            if (known.can_idle() || draft_.must_unmap)
                catch_up(duration_of(words));
            if (words[0].is_quiet)
                unmap_if_due();
            emit(words);
            if (!words[0].is_quiet)
                known = {step.leds.empty() ? std::nullopt : std::optional(step.leds),
                         step.leds.empty(), known.level, false};
        }
        if (!step.leds.empty() || step.move || !step.rows.empty())
            draft_.must_unmap = false;
        if (step.action == Action::fade && !step.is_relative)
            known.are_at_level = known.level == step.curve.first();
        catch_up();
        unmap_if_due();
    }

    // Steps

    void block(std::span<const Step> steps, bool is_round) {
        for (; !steps.empty(); steps = steps.subspan(1)) {
            const Step& step = steps.front();
            place_ = step.place;
            if (is_meeting(step)) {
                // The time of the triggers, and of a branch after them, comes out of the wait.
                const auto after = std::ranges::find_if_not(steps, is_meeting);
                const Ticks words{after - steps.begin() +
                                  (after == steps.end() && is_round ? 1 : 0)};
                signal(step.instruction, words);
                draft_.owed = words - Ticks{1};
            } else {
                perform(step, steps.size() > 1 && steps[1].action == Action::wait);
            }
        }
    }

    void perform(const Step& step, bool precedes_wait) {
        switch (step.action) {
        case Action::wait:
            draft_.owed += step.time;
            draft_.waited += step.time;
            draft_.owed_place = step.place;
            return;
        case Action::set:
            approach(step);
            emit({word({.op = Op::set_pwm, .value = step.curve.to})});
            return arrive(step.curve.to);
        case Action::fade:
            return fade(step, precedes_wait);
        case Action::glide:
            return glide(step);
        case Action::wait_times:
            return wait_times(step);
        case Action::set_to_sum:
        case Action::assign:
            return calculate(step);
        case Action::word:
            if (step.instruction.op == Op::mux_clr)
                draft_.must_unmap = true;
            else
                signal(step.instruction, Ticks{});
            return;
        case Action::leave:
            approach(step);
            return emit({{Shape::leave, {}}});
        case Action::branch:
            return branch(step);
        case Action::rounds:
        case Action::loop:
            return loop(step);
        }
    }

    void arrive(std::optional<Level> level) {
        draft_.known.level = level;
        draft_.known.are_at_level = true;
    }

    void signal(const Instruction& instruction, Ticks reserved) {
        unmap_if_due();
        catch_up(reserved);
        emit({word(instruction)});
        if (instruction.await != 0)
            draft_.owed = {};
    }

    /// What is left of a fade's time goes with the next wait, or is dropped if it is small enough.
    void owe_rest(Span rest, Span slack) {
        const bool is_small = abs(rest) <= slack;
        draft_.owed += is_small ? rest / 2 : rest;
        draft_.spare = is_small ? abs(rest) / 2 : slack;
        draft_.owed_place = place_;
    }

    void fade(const Step& step, bool precedes_wait) {
        approach(step);
        const FadeRequest request{
            step.curve,           step.time,
            slack_for(step.time), level_slack(step.curve.steps(), context_.tolerance),
            step.is_relative,     precedes_wait};
        const Code& code =
            planned_once(context_.fades, request, [&] { return plan_fade(request, set_); });
        if (code.empty())
            throw CompileError(place_.text,
                               {Diag::unknown_fade_level,
                                "this fade is too fast: its start level is known only at run time, "
                                "so the maximum rate is 255 levels in 125ms",
                                "make it slower, or 'set' the level first"});
        add(placed(code, place_));
        owe_rest(step.time - duration_of(code), request.slack);
        draft_.assumptions += draft_.known.are_at_level ? 0 : 1;
        draft_.follows_fade = true;
        arrive(step.curve.last());
    }

    void glide(const Step& step) {
        approach(step);
        const auto [code, time] = variable_times_.glide(step, slack_for(step.time));
        add(placed(code, place_));
        owe_rest(step.time - time, slack_for(step.time));
        draft_.known = {LedMask(), false, std::nullopt, false};
    }

    void wait_times(const Step& step) {
        approach(step);
        const Code by_ramp = variable_times_.ramp_as_wait(step, draft_.known.idles_down());
        draft_.must_unmap = !by_ramp.empty() && !draft_.known.can_idle();
        unmap_if_due();
        add(placed(by_ramp.empty() ? variable_times_.counted_wait(step) : by_ramp, place_));
        draft_.owed = {};
    }

    void calculate(const Step& step) {
        // D is read when the statement is due, and no sooner.
        if (step.action == Action::set_to_sum || step.variable == Slot::decision ||
            std::ranges::count(step.value.terms, Slot::host_d, &Sum::Term::variable) > 0)
            approach(step);
        ArithmeticEmitter emitter(context_.slots);
        if (step.action == Action::assign) {
            emitter.store(step.variable, step.value);
        } else {
            emitter.set_level(step.value);
            arrive(std::nullopt);
        }
        emit(emitter.code);
    }

    // Control flow

    /// The code of a block that ends in a jump.
    Draft nested(const Steps& steps, const Knowledge& known, Span owed = {}) {
        const Place place = place_;
        Draft outer = std::exchange(draft_, {known, owed});
        block(steps, true);
        unmap_if_due();
        catch_up(Ticks{1});
        draft_.owed -= Ticks{1};
        place_ = place;
        return std::exchange(draft_, std::move(outer));
    }

    IrNode conditional(Shape shape, const Step& step) {
        ArithmeticEmitter emitter(context_.slots);
        emitter.test(step.condition);
        return {.shape = shape, .place = place_, .tests = placed(std::move(emitter.code), place_)};
    }

    void branch(const Step& step) {
        approach(step);
        IrNode node = conditional(Shape::branch, step);
        Draft taken = nested(step.body, draft_.known);
        Draft passed = nested(step.otherwise, draft_.known);
        node.body = std::move(taken.code);
        node.otherwise = std::move(passed.code);
        add({node});
        draft_.known = taken.known & passed.known;
        draft_.assumptions += taken.assumptions + passed.assumptions;
        draft_.owed = {};
    }

    void loop(const Step& step) {
        // A loop that maps at once does the unmapping.
        if (!step.body.empty() && !step.body[0].leds.empty() && draft_.owed <= Span(1) &&
            draft_.known.mapping != step.body[0].leds)
            draft_.must_unmap = false;
        approach(step);
        if (!step.rows.empty())
            draft_.known.table.clear();
        Knowledge top = draft_.known;
        Draft round = nested(step.body, top);
        // What a round overspends after its last wait is taken out of the next one's first.
        Span debt = std::ranges::count(step.body, Action::wait, &Step::action) > 0
                        ? std::max(round.owed, Span(-3))
                        : Span();
        for (const Span carried = debt; (top & round.known) != top || debt < Span(); debt = {})
            round = nested(step.body, top = top & round.known, carried);

        draft_.known = leaves(round.code)            ? Knowledge{{}, false, std::nullopt, false}
                       : step.action == Action::loop ? top
                                                     : round.known;
        if (!step.rows.empty() && goes_round_table(step) && draft_.known.maps_table_row)
            draft_.known.table = step.rows;
        draft_.assumptions += round.assumptions;
        // The next wait may make up for three ticks that the loop has lost, but it need not.
        draft_.owed = Span(-1.5);
        draft_.spare = Span(1.5);
        if (step.count > 0)
            return add(in_rounds(round.code, step.count, place_));
        IrNode node = step.action == Action::loop ? conditional(Shape::loop, step)
                                                  : IrNode{Shape::rounds, place_};
        node.lockstep = step.lockstep;
        node.body = std::move(round.code);
        add({node});
    }

    SelectionContext& context_;
    InstructionSet set_;
    double tolerance_;
    VariableTimes variable_times_{context_.slots, context_.tolerance};
    Draft draft_;
    Place place_;
    std::size_t words_tried_ = 0;
    std::set<const Code*> plans_used_;
    std::size_t words_planned_ = 0;
};

} // namespace

Selected select_instructions(const Steps& steps, bool side_by_side, SelectionContext& context) {
    return steps.empty() ? Selected() : Selector(side_by_side, context).select(steps);
}

} // namespace lp55::compiler
