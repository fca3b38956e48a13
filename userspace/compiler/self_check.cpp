// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/self_check.hpp"

#include "compiler/generate.hpp"
#include "compiler/lexer.hpp"
#include "compiler/meaning.hpp"
#include "sim/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace lp55::compiler {
namespace {

/// What the words around one statement may take: mapping nine LEDs in turn, or engines meeting.
constexpr Span overhead{20};

[[noreturn]] void fail(const Stroke& stroke, const std::string& what) {
    throw Refusal(stroke.place.text,
                  fmt::format("on the simulator, the compiled program {}; this is a fault of the "
                              "compiler, so please report it",
                              what));
}

bool reads_d(const Block& block) {
    return std::ranges::any_of(block, [](const Statement& each) {
        for (const Sum* sum : {&each.value, &each.condition.left, &each.condition.right})
            if (std::ranges::count(sum->terms, Slot::host_d, &Sum::Term::variable) > 0)
                return true;
        return std::ranges::any_of(each.blocks, reads_d);
    });
}

class Comparer final : public Observer {
public:
    Comparer(const Meaning& meaning, const Scenario& scenario, const Source& source,
             double tolerance, Accuracy& accuracy)
        : meaning_(meaning), source_(source), tolerance_(tolerance), accuracy_(accuracy),
          run_(scenario, scenario.layout.image.engines()) {}

    void compare() {
        constexpr std::size_t most_steps = 400'000;
        for (std::size_t step = 0; step < most_steps && !run_.at_rest(); ++step) {
            if (!meaning_.end && next_unfinished() == nullptr)
                break;
            run_.step(*this);
        }
        if (const Stroke* missing = next_unfinished(); missing != nullptr && run_.at_rest())
            fail(*missing, "stops before this");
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

    const Stroke* next_unfinished() const {
        for (const Led led : all_leds)
            if (progress_[led].stroke < meaning_.strokes[led].size())
                return &meaning_.strokes[led][progress_[led].stroke];
        return nullptr;
    }

    std::size_t line_of(const Stroke& stroke) const {
        return source_.position_of(stroke.place.text).line;
    }

    void outputs_changed() override {
        for (const Led led : all_leds)
            if (const Level level = run_.machine().levels()[led]; level != progress_[led].level)
                take_change(led, level);
    }

    void take_change(Led led, Level level) {
        Progress& at = progress_[led];
        const Level before = std::exchange(at.level, level);
        if (at.stroke == meaning_.strokes[led].size()) {
            if (meaning_.end)
                fail(*meaning_.end, fmt::format("changes D{} after the end", led.number()));
            return;
        }
        const Stroke& stroke = meaning_.strokes[led][at.stroke];
        const bool is_on_the_way =
            stroke.time > Duration::zero() &&
            std::minmax({before, stroke.to}) == std::minmax({before, level, stroke.to});
        if (level != stroke.to && !is_on_the_way)
            fail(stroke,
                 fmt::format("takes D{} to {} instead of {}", led.number(), level, stroke.to));
        if (before == stroke.from) {
            at.began = run_.now();
            starts_.emplace_back(&stroke, at.began);
        }
        if (stroke.time > Duration::zero())
            compare_with_curve(stroke, run_.now() - at.began, before, level);
        if (level == stroke.to)
            ++at.stroke;
    }

    /// A step is made when the curve leaves the level before it.
    void compare_with_curve(const Stroke& stroke, Span time, Level before, Level after) {
        const auto steps = static_cast<unsigned>(std::abs(stroke.to - stroke.from));
        const double wanted = steps * progress(stroke.ease, time / stroke.time);
        const double error = std::max(wanted - std::abs(before - stroke.from),
                                      std::abs(after - stroke.from) - 1 - wanted);
        // Words that are shared cost a few ticks, and each may be a step.
        constexpr double leeway = 4;
        if (error > level_slack(steps, tolerance_) +
                        steps_too_fast(steps, stroke.ease, stroke.time) + leeway)
            fail(stroke, fmt::format("strays {:.0f} levels from this fade", error));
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
        std::size_t statements = 0;
        for (const auto& start : starts_)
            statements = std::max(statements, start.first->statements_before);
        const auto lateness = [&](std::size_t i) -> Span {
            return Span(starts_[i].second) - starts_[i].first->start;
        };
        for (std::size_t i = 1, first = 0; i < starts_.size(); ++i) {
            const Stroke& stroke = *starts_[i].first;
            if (stroke.epoch != starts_[first].first->epoch) {
                first = i;
                continue;
            }
            const Span drift = abs(lateness(i) - lateness(first));
            if (drift >
                Span(stroke.start) * tolerance_ + overhead * static_cast<double>(statements + 1))
                fail(stroke, fmt::format("is {} off here", format_duration(drift)));
            const auto error = std::chrono::round<Duration>(abs(lateness(i) - lateness(i - 1)));
            if (error > accuracy_.worst_time) {
                accuracy_.worst_time = error;
                accuracy_.worst_time_line = line_of(stroke);
            }
        }
    }

    const Meaning& meaning_;
    const Source& source_;
    double tolerance_;
    Accuracy& accuracy_;
    Run run_;
    PerLed<Progress> progress_;
    std::vector<std::pair<const Stroke*, Ticks>> starts_;
};

} // namespace

Accuracy check_against(const Block& statements, const Image& image, const Source& source,
                       double tolerance) {
    Accuracy accuracy;
    for (const int d : reads_d(statements) ? std::vector{0, 3, 100, 255} : std::vector{0}) {
        const Scenario scenario{{image, {}, image.words.size()},
                                static_cast<std::uint8_t>(d),
                                {{}, std::nullopt, true}};
        const Meaning meaning = meaning_of(statements, scenario.variable_d);
        Comparer(meaning, scenario, source, tolerance, accuracy).compare();
    }
    return accuracy;
}

} // namespace lp55::compiler
