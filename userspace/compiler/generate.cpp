// SPDX-License-Identifier: GPL-2.0-only
// Every engine goes through the whole program. It does what concerns its own LEDs and variables,
// and lets the time of everything else pass.
#include "compiler/generate.hpp"

#include "compiler/arithmetic.hpp"
#include "compiler/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

using Team = std::vector<Engine>;

/// One engine's code so far.
struct Lane {
    Code code;
    /// The time that must pass before it next does anything. Each word takes its tick out of this.
    Span owed{};
    std::optional<LedMask> mapping;
    bool has_mapped = false;
    bool relies_on_first_mapping = false;
};

using Lanes = PerEngine<Lane>;

/// Whether there is a map, or any kind of piece from that to `last`.
bool has_mux(const Code& code, Shape last = Shape::map_next) {
    return std::ranges::any_of(code, [last](const Piece& piece) {
        return (piece.shape >= Shape::map && piece.shape <= last) || has_mux(piece.body, last) ||
               has_mux(piece.otherwise, last);
    });
}

class Generator {
public:
    Generator(const Roles& roles, Workshop& workshop)
        : roles_(roles), workshop_(workshop), set_(workshop.chip.instruction_set()) {}

    PerEngine<Code> generate(const Resolved& program) {
        const Summary summary = summarise(program.statements);
        Team team = team_for(summary, {});
        if (team.empty())
            team = {engine1};
        shares_time_ = team.size() > 1;
        place_ = program.statements.front().place;
        for (const Engine engine : team) {
            if (workshop_.chip.is_basic())
                lanes_[engine].mapping = roles_.leds[engine];
            if (const LedMask dark = program.must_begin_dark & roles_.leds[engine]; !dark.empty()) {
                map(engine, dark);
                emit(engine, word({.op = Op::set_pwm}));
                lanes_[engine].owed = {};
            }
        }
        block(program.statements, team);
        if (!summary.never_ends)
            settle(team);
        PerEngine<Code> code;
        for (const Engine engine : team) {
            const Code& own = lanes_[engine].code;
            const bool loops =
                !own.empty() && own.back().shape == Shape::rounds && own.back().count == 0;
            if (!loops && (own.empty() || own.back().instruction.op != Op::end))
                emit(engine, word({.op = Op::end}));
            code[engine] = std::move(lanes_[engine].code);
        }
        return code;
    }

private:
    // Words and time

    /// Loops are tried in several ways, and some need their body twice, so nests grow very fast.
    void count_words(std::size_t words) {
        constexpr std::size_t most_words_tried = 100'000;
        if ((words_tried_ += words) > most_words_tried)
            refuse_as_far_too_long();
    }

    [[noreturn]] void refuse_as_far_too_long() const {
        throw Refusal(place_.text,
                      fmt::format("by here, the program is far too long for the {}'s {} words",
                                  workshop_.chip.title, workshop_.chip.memory_words));
    }

    /// Planning is slow, and each different plan takes words of its own.
    template <typename Request>
    const Code& planned_once(std::map<Request, Code>& plans, const Request& request,
                             const auto& plan) {
        constexpr std::size_t most_words_planned = 600;
        if (!plans.contains(request))
            plans[request] = plan();
        const Code& code = plans[request];
        if (plans_used_.insert(&code).second &&
            (words_planned_ += words_in(code)) > most_words_planned)
            refuse_as_far_too_long();
        return code;
    }

    void add(Engine engine, const Code& code) {
        count_words(words_in(code));
        append(lanes_[engine].code, code);
    }

    void emit(Engine engine, Piece piece) {
        count_words(1);
        piece.place = place_;
        lanes_[engine].code.push_back(std::move(piece));
        lanes_[engine].owed -= Ticks{1};
    }

    void map(Engine engine, LedMask leds) {
        Lane& lane = lanes_[engine];
        if (lane.mapping == leds) {
            lane.relies_on_first_mapping |= !lane.has_mapped;
            return;
        }
        emit(engine, {.shape = Shape::map, .place = {}, .leds = leds});
        lane.mapping = leds;
        lane.has_mapped = true;
    }

    /// Two ticks of the tolerance are kept for the words around. Engines that work side by side
    /// get half, so that they are no further than the whole from each other.
    Span slack_for(Span time) const {
        const double tolerance = workshop_.tolerance / (shares_time_ ? 2 : 1);
        return std::max(time * tolerance - Span(2), Span(workshop_.tolerance > 0 ? 2 : 0.5));
    }

    void catch_up(Engine engine) {
        Lane& lane = lanes_[engine];
        if (lane.owed > longest_statement * 32)
            throw Refusal(place_.text, "an LED would have to wait for over a month here");
        const Span slack = slack_for(lane.owed) - Span(1);
        // Short waits are quickly planned, and many differ by a tick but come to the same words.
        const auto plan = [&] { return plan_wait(lane.owed, slack, set_); };
        add(engine, placed(lane.owed < std::chrono::minutes(1)
                               ? plan()
                               : planned_once(workshop_.long_waits, {lane.owed, slack}, plan),
                           last_timed_.text.empty() ? place_ : last_timed_));
        lane.owed = std::clamp(lane.owed, Span(-8), Span(0));
    }

    void pass(const Team& team, Span time) {
        for (const Engine engine : team)
            lanes_[engine].owed += time;
    }

    /// Before engines meet or end, it is enough that one of them keeps the time.
    void settle(const Team& team) {
        if (!team.empty())
            catch_up(
                std::ranges::min(team, {}, [&](Engine engine) { return lanes_[engine].owed; }));
        for (const Engine engine : team)
            lanes_[engine].owed = std::min(lanes_[engine].owed, Span(0));
    }

    /// The others report to the first, which then lets them go. No trigger can be lost that way,
    /// however the engines' speeds differ.
    void meet(const Team& team) {
        if (team.size() < 2)
            return;
        Triggers others = 0;
        for (const Engine engine : Team(team.begin() + 1, team.end())) {
            emit(engine, word({.op = Op::trigger, .send = trigger_of(team[0])}));
            emit(engine, word({.op = Op::trigger, .await = trigger_of(team[0])}));
            others |= trigger_of(engine);
        }
        emit(team[0], word({.op = Op::trigger, .await = others}));
        emit(team[0], word({.op = Op::trigger, .send = others}));
        for (const Engine engine : team)
            lanes_[engine].owed = {};
    }

    /// Those with a part in something. Signals fall to the first of the team around it.
    Team team_for(const Summary& summary, const Team& around) const {
        std::set<Engine> engines;
        for (const Engine engine : all_engines)
            if (!(roles_.leds[engine] & summary.leds).empty())
                engines.insert(engine);
        for (const Slot variable : summary.variables)
            engines.insert(roles_.variables.at(variable));
        if (engines.empty() && !around.empty())
            engines.insert(around.front());
        return {engines.begin(), engines.end()};
    }

    // Statements

    void block(const Block& statements, const Team& team) {
        constexpr std::size_t most_steps = 50'000;
        for (const Statement& statement : statements) {
            place_ = statement.place;
            if (++steps_ > most_steps)
                throw Refusal(place_.text, "the loops here are nested too deeply to compile");
            const Summary summary = summarise(statement);
            if (statement.kind == Kind::wait || summary.is_only_time()) {
                pass(team, summary.duration.value());
                last_timed_ = statement.place;
                continue;
            }
            const Team busy = team_for(summary, team);
            perform(statement, busy);
            place_ = statement.place;
            if (summary.duration) {
                Team idle;
                std::ranges::set_difference(team, busy, std::back_inserter(idle));
                pass(idle, *summary.duration);
            } else if (!summary.never_ends && busy != team) {
                settle(busy);
                meet(team);
            }
        }
    }

    void perform(const Statement& statement, const Team& team) {
        const Engine first = team.front();
        switch (statement.kind) {
        case Kind::set:
        case Kind::fade:
            for (const Engine engine : team)
                change(engine, statement);
            return;
        case Kind::set_to_sum:
        case Kind::assign:
            return calculate(first, statement);
        case Kind::await_pin:
            return signal(first, {.op = Op::trigger, .await = trigger_pin});
        case Kind::pulse_pin:
            return signal(first, {.op = Op::trigger, .send = trigger_pin});
        case Kind::interrupt:
            return signal(first, {.op = Op::interrupt});
        case Kind::end:
            return signal(first, {.op = Op::end, .interrupt = statement.interrupts});
        case Kind::repeat:
        case Kind::forever:
            return rounds(statement, team);
        case Kind::chase:
            return chase(statement, team);
        case Kind::together:
            return together(statement, team);
        case Kind::branch:
        case Kind::loop:
            return conditional(first, statement);
        case Kind::wait:
            return;
        }
    }

    void signal(Engine engine, const Instruction& instruction) {
        catch_up(engine);
        emit(engine, word(instruction));
        if (instruction.await != 0)
            lanes_[engine].owed = {};
    }

    void change(Engine engine, const Statement& statement) {
        auto groups = alike(statement, roles_.leds[engine]);
        std::stable_partition(groups.begin(), groups.end(),
                              [&](LedMask leds) { return lanes_[engine].mapping == leds; });
        for (const LedMask leds : groups) {
            const Led led = leds.leds().front();
            map(engine, leds);
            catch_up(engine);
            if (statement.kind == Kind::set) {
                emit(engine, word({.op = Op::set_pwm, .value = statement.to[led]}));
                continue;
            }
            const auto steps =
                static_cast<unsigned>(std::abs(statement.to[led] - statement.from[led]));
            const FadeRequest request{statement.from[led],
                                      statement.to[led],
                                      statement.ease,
                                      statement.time,
                                      slack_for(statement.time),
                                      level_slack(steps, workshop_.tolerance)};
            const auto plan = [&] { return plan_fade(request, set_); };
            add(engine, placed(planned_once(workshop_.fades, request, plan), place_));
            last_timed_ = place_;
        }
    }

    void together(const Statement& statement, const Team& team) {
        const Summary whole = summarise(statement);
        Span longest_pause{};
        for (const Block& part : statement.blocks) {
            const Summary summary = summarise(part);
            if (summary.is_only_time()) {
                longest_pause = std::max<Span>(longest_pause, *summary.duration);
                continue;
            }
            const Team own = team_for(summary, team);
            if (whole.duration) {
                block(part, own);
                pass(own, *whole.duration - *summary.duration);
                continue;
            }
            block(part, own);
            if (!whole.never_ends)
                settle(own);
        }
        if (whole.duration || whole.never_ends)
            return;
        place_ = statement.place;
        if (longest_pause > Span::zero())
            throw Refusal(place_.text, "a part that only waits needs an LED here, since the length "
                                       "of another is not known");
        meet(team);
    }

    // Loops

    /// The code for one round, and the state at its end. The lanes are left as they were. What an
    /// `earlier` round has overspent after its last wait is taken out of the first.
    Lanes one_round(const Block& body, const Team& team, bool keeps_in_step,
                    const Lanes& earlier = {}) {
        const Place place = place_;
        Lanes outer;
        for (const Engine engine : team)
            outer[engine] = std::exchange(
                lanes_[engine],
                {{}, std::max(earlier[engine].owed, Span(-3)), lanes_[engine].mapping});
        block(body, team);
        place_ = place;
        for (const Engine engine : team) {
            if (lanes_[engine].relies_on_first_mapping)
                map(engine, outer[engine].mapping.value());
            // For the branch, and the meeting.
            lanes_[engine].owed -= Ticks{keeps_in_step && team.size() > 1 ? 3 : 1};
        }
        if (keeps_in_step) {
            settle(team);
            meet(team);
        }
        for (const Engine engine : team) {
            catch_up(engine);
            std::swap(outer[engine], lanes_[engine]);
        }
        return outer;
    }

    void take_over(Engine engine, const Lane& inner) {
        Lane& lane = lanes_[engine];
        lane.relies_on_first_mapping |= inner.relies_on_first_mapping && !lane.has_mapped;
        lane.has_mapped |= inner.has_mapped;
        lane.mapping = inner.mapping;
    }

    void rounds(const Statement& statement, const Team& team) {
        const Block& body = statement.blocks[0];
        const Place timed_before = last_timed_;
        Lanes round = one_round(body, team, true);
        // A mapping that serves the whole round is made once, before the loop.
        bool is_changed = false;
        for (const Engine engine : team) {
            Code& code = round[engine].code;
            if (!code.empty() && code[0].shape == Shape::map &&
                !has_mux({code.begin() + 1, code.end()})) {
                map(engine, code[0].leds);
                is_changed = true;
            }
            is_changed |= round[engine].owed < Span::zero();
        }
        if (is_changed)
            round = one_round(body, team, true, round);
        // So is a table, which a chase leaves where it began.
        for (const Engine engine : team)
            if (Code& code = round[engine].code;
                !code.empty() && code[0].shape == Shape::table &&
                !has_mux({code.begin() + 1, code.end()}, Shape::table) && body.size() == 1) {
                lanes_[engine].code.push_back(code[0]);
                code.erase(code.begin());
            }

        const Place timed_inside = std::exchange(last_timed_, timed_before);
        for (const Engine engine : team) {
            catch_up(engine);
            add(engine,
                statement.kind == Kind::repeat
                    ? in_rounds(round[engine].code, statement.count, place_)
                    : Code{{.shape = Shape::rounds, .place = place_, .body = round[engine].code}});
            take_over(engine, round[engine]);
        }
        last_timed_ = timed_inside;
    }

    /// A loop that steps through a table, if the steps differ in nothing but their LEDs.
    std::optional<Lanes> as_table_loop(const Statement& statement, const Team& team) {
        PerEngine<Code> rounds;
        PerEngine<std::vector<LedMask>> rows;
        const auto mappings = lanes_;
        for (const Engine engine : team)
            lanes_[engine].mapping.reset();
        const bool keeps_in_step = !summarise(statement).duration;
        const Lanes trial = one_round(statement.blocks.front(), team, keeps_in_step);
        for (const Block& step : statement.blocks) {
            Lanes round = one_round(step, team, keeps_in_step, trial);
            for (const Engine engine : team) {
                for (Piece& piece : round[engine].code)
                    if (piece.shape == Shape::map) {
                        rows[engine].push_back(std::exchange(piece.leds, {}));
                        piece.shape = Shape::map_next;
                    } else if (has_mux({piece})) {
                        return std::nullopt;
                    }
                if (&step != statement.blocks.data() && round[engine].code != rounds[engine])
                    return std::nullopt;
                rounds[engine] = std::move(round[engine].code);
            }
        }
        for (const Engine engine : team) {
            Lane& lane = lanes_[engine] = mappings[engine];
            if (!rows[engine].empty()) {
                emit(engine, {.shape = Shape::table, .place = {}, .rows = rows[engine]});
                lane.owed -= Ticks{2};
                lane.mapping = rows[engine].back();
                lane.has_mapped = true;
            }
            catch_up(engine);
            add(engine, in_rounds(rounds[engine], statement.blocks.size(), place_));
        }
        return lanes_;
    }

    void chase(const Statement& statement, const Team& team) {
        // The code so far is put aside, so that it is not copied for each way.
        PerEngine<Code> earlier;
        for (const Engine engine : all_engines)
            earlier[engine].swap(lanes_[engine].code);
        const Lanes before = lanes_;
        const auto looped =
            workshop_.chip.is_basic() ? std::nullopt : as_table_loop(statement, team);
        lanes_ = before;
        for (const Block& step : statement.blocks)
            block(step, team);
        const auto words = [&](const Lanes& lanes) {
            std::size_t total = 0;
            for (const Lane& lane : lanes)
                total += words_in(lane.code) + (lane.owed > Span(2) ? 1 : 0);
            return total;
        };
        if (looped && words(*looped) < words(lanes_))
            lanes_ = *looped;
        for (const Engine engine : all_engines)
            add(engine, std::exchange(lanes_[engine].code, std::move(earlier[engine])));
    }

    // Variables

    void calculate(Engine engine, const Statement& statement) {
        if (statement.kind == Kind::set_to_sum)
            map(engine, statement.leds);
        // D is read when the statement is due, and no sooner.
        if (statement.kind == Kind::set_to_sum ||
            std::ranges::count(statement.value.terms, Slot::host_d, &Sum::Term::variable) > 0)
            catch_up(engine);
        Calculator calculator(workshop_.variable_count);
        if (statement.kind == Kind::assign)
            calculator.store(statement.variable, statement.value);
        else
            calculator.set_level(statement.value);
        for (Piece& piece : calculator.code)
            emit(engine, std::move(piece));
    }

    void conditional(Engine engine, const Statement& statement) {
        const bool is_loop = statement.kind == Kind::loop;
        catch_up(engine);
        Lane& lane = lanes_[engine];
        Piece piece{is_loop ? Shape::loop : Shape::branch, place_};
        Calculator calculator(workshop_.variable_count);
        piece.comparison = statement.condition.comparison;
        piece.x = calculator.evaluate(statement.condition.left);
        piece.y = calculator.evaluate(statement.condition.right);
        append(is_loop ? piece.otherwise : lane.code, placed(std::move(calculator.code), place_));

        Lane taken = one_round(statement.blocks[0], {engine}, false)[engine];
        Lane passed = is_loop ? Lane{{}, {}, lane.mapping}
                              : one_round(statement.blocks[1], {engine}, false)[engine];
        piece.body = std::move(taken.code);
        if (!is_loop)
            piece.otherwise = std::move(passed.code);
        // What follows may rely on the mapping that one of the ways has left alone.
        taken.relies_on_first_mapping |= passed.relies_on_first_mapping;
        taken.has_mapped &= passed.has_mapped;
        if (taken.mapping != passed.mapping)
            taken.mapping.reset();
        take_over(engine, taken);
        lane.code.push_back(std::move(piece));
        lane.owed = {};
    }

    const Roles& roles_;
    Workshop& workshop_;
    InstructionSet set_;
    bool shares_time_ = false;
    Lanes lanes_;
    Place place_;
    Place last_timed_; ///< What the time that is owed is put down to.
    std::size_t steps_ = 0;
    std::size_t words_tried_ = 0;
    std::set<const Code*> plans_used_;
    std::size_t words_planned_ = 0;
};

} // namespace

PerEngine<Code> generate(const Resolved& program, const Roles& roles, Workshop& workshop) {
    return Generator(roles, workshop).generate(program);
}

} // namespace lp55::compiler
