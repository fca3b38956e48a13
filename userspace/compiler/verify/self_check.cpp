// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/verify/self_check.hpp"

#include "base/problem.hpp"
#include "compiler/back/timing.hpp"
#include "compiler/verify/interpreter.hpp"
#include "sim/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

/// What the words around one statement may take: mapping nine LEDs in turn, or engines meeting.
constexpr Span overhead{20};

constexpr Ticks longest_flicker{16};

[[noreturn]] void fail(std::string_view where, const std::string& what) {
    throw CompileError(
        where,
        {Diag::compiler_fault,
         fmt::format("internal compiler error: in the simulator, the compiled program {}", what),
         "please report this bug"});
}

class Comparer final : public Observer {
public:
    Comparer(const Interpretation& meaning, const Scenario& scenario, const Source& source,
             const Allowance& allowance, Accuracy& accuracy)
        : meaning_(meaning), source_(source), allowance_(allowance), accuracy_(accuracy),
          image_(scenario.layout.image), run_(scenario, scenario.layout.image.engines()) {}

    void compare() {
        constexpr std::size_t max_steps = 400'000;
        for (std::size_t step = 0; step < max_steps && !run_.at_rest(); ++step) {
            if (!meaning_.end && next_unfinished() == nullptr)
                break;
            run_.step(*this);
        }
        if (const Transition* missing = next_unfinished(); missing != nullptr && run_.at_rest())
            fail(missing->place.text, "stops before this statement");
        if (meaning_.end && run_.at_rest())
            starts_.emplace_back(&*meaning_.end, run_.now());
        compare_times();
    }

private:
    struct Progress {
        std::size_t stroke = 0;
        Level level = 0;
        Ticks began{};
    };

    const Transition* next_unfinished() const {
        for (const Led led : all_leds)
            if (progress_[led].stroke < meaning_.strokes[led].size())
                return &meaning_.strokes[led][progress_[led].stroke];
        return nullptr;
    }

    std::size_t line_of(const Transition& stroke) const {
        return source_.position_of(stroke.place.text).line;
    }

    bool is_paced(const Transition& stroke) const {
        return std::ranges::any_of(allowance_.paced, [&](Place place) {
            return place.text.data() == stroke.place.text.data();
        });
    }

    /// What two engines make of one LED is a guess of the model.
    void executing(Engine engine, Address address) override {
        const Machine& machine = run_.machine();
        if (changes_level(machine.instruction_at(address).op) &&
            machine.driven_by(engine) != machine.engine(engine).mapping)
            fail(image_.origin(address).text, "maps one LED to two engines");
    }

    void outputs_changed() override {
        for (const Led led : all_leds)
            if (const Level level = run_.machine().levels()[led];
                level != progress_[led].level && !is_overwritten(led, level))
                take_change(led, level);
    }

    /// Whether a level is on its way to another one, within the sets of one moment.
    bool is_overwritten(Led led, Level level) const {
        if (!allowance_.sets_twice)
            return false;
        Run ahead = run_;
        Observer deaf;
        ahead.run_until(run_.now() + longest_flicker, deaf);
        return ahead.machine().levels()[led] != level;
    }

    void take_change(Led led, Level level) {
        Progress& at = progress_[led];
        const Level before = std::exchange(at.level, level);
        if (at.stroke == meaning_.strokes[led].size()) {
            if (meaning_.end)
                fail(meaning_.end->place.text,
                     fmt::format("changes D{} after the end", led.number()));
            return;
        }
        const Transition& stroke = meaning_.strokes[led][at.stroke];
        const bool is_on_the_way =
            stroke.time > Duration::zero() &&
            std::minmax({before, stroke.to()}) == std::minmax({before, level, stroke.to()});
        if (level != stroke.to() && !is_on_the_way)
            fail(stroke.place.text,
                 fmt::format("sets D{} to {} instead of {}", led.number(), level, stroke.to()));
        if (before == stroke.from()) {
            at.began = run_.now();
            starts_.emplace_back(&stroke, at.began);
        }
        if (stroke.time > Duration::zero() && !is_paced(stroke))
            compare_with_curve(stroke, run_.now() - at.began, before, level);
        if (level == stroke.to())
            ++at.stroke;
    }

    /// A step is made when the curve leaves the level before it.
    void compare_with_curve(const Transition& stroke, Span time, Level before, Level after) {
        const auto steps = stroke.curve.steps();
        const double wanted = stroke.curve.steps_at(time / stroke.time);
        const double error = std::max(wanted - std::abs(before - stroke.from()),
                                      std::abs(after - stroke.from()) - 1 - wanted);
        // Words that are shared cost a few ticks, and each may be a step.
        constexpr double leeway = 4;
        if (const double beyond = error - level_slack(steps, allowance_.tolerance) - leeway;
            beyond > 0 && beyond > steps_too_fast(stroke.curve, stroke.time))
            fail(stroke.place.text, fmt::format("deviates from this fade by {:.0f} levels", error));
        if (const auto levels = static_cast<unsigned>(std::max(0L, std::lround(error)));
            levels > accuracy_.worst_level) {
            accuracy_.worst_level = levels;
            accuracy_.worst_level_line = line_of(stroke);
        }
    }

    void compare_times() {
        std::ranges::stable_sort(starts_, {}, [](const auto& start) {
            return std::pair(start.first->epoch, start.first->start);
        });
        // Up to the end of each epoch, since its parallel parts are counted one after another.
        std::map<std::size_t, std::size_t> statements;
        std::size_t so_far = 0;
        for (const auto& [stroke, time] : starts_)
            statements[stroke->epoch] = so_far = std::max(so_far, stroke->statements_before);
        const auto lateness = [&](std::size_t i) -> Span {
            return Span(starts_[i].second) - starts_[i].first->start;
        };
        for (std::size_t i = 1, first = 0; i < starts_.size(); ++i) {
            const Transition& stroke = *starts_[i].first;
            if (stroke.epoch != starts_[first].first->epoch) {
                first = i;
                continue;
            }
            const Span drift = abs(lateness(i) - lateness(first));
            if (drift > Span(stroke.start) * allowance_.tolerance +
                            overhead * static_cast<double>(statements[stroke.epoch] + 1))
                fail(stroke.place.text,
                     fmt::format("has a timing error of {} here", format_duration(drift)));
            const auto error = std::chrono::round<Duration>(abs(lateness(i) - lateness(i - 1)));
            if (error > accuracy_.worst_time) {
                accuracy_.worst_time = error;
                accuracy_.worst_time_line = line_of(stroke);
            }
        }
    }

    const Interpretation& meaning_;
    const Source& source_;
    const Allowance& allowance_;
    Accuracy& accuracy_;
    const Image& image_;
    Run run_;
    PerLed<Progress> progress_;
    std::vector<std::pair<const Transition*, Ticks>> starts_;
};

} // namespace

Accuracy check_against(const Block& statements, const Image& image, const Source& source,
                       const Allowance& allowance) {
    Accuracy accuracy;
    for (const int d :
         summarise(statements).reads_d ? std::vector{0, 3, 100, 255} : std::vector{0}) {
        const Scenario scenario{{image, {}, image.words.size()},
                                static_cast<std::uint8_t>(d),
                                {{}, std::nullopt, true}};
        const Interpretation meaning = meaning_of(statements, scenario.variable_d);
        Comparer(meaning, scenario, source, allowance, accuracy).compare();
    }
    return accuracy;
}

} // namespace lp55::compiler
