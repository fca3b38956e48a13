// SPDX-License-Identifier: GPL-2.0-only
#include "recording/script.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <span>

namespace lp55::recording {
namespace {

using compiler::Ease;

struct Line;
using Lines = std::vector<Line>;

/// A statement. In a chase, one that has no LEDs is for the chase's own.
struct Line {
    enum class Kind { set, fade, wait, block };
    Kind kind;
    LedMask leds = {};
    Level from = 0; ///< Of a fade. LEDs share a statement only if they share its course.
    Level to = 0;
    Duration time = {};
    Ease ease = Ease::linear;
    bool in_background = false;
    std::string head = {}; ///< What stands before a block's brace.
    Lines body = {};

    bool operator==(const Line&) const = default;
};

Line wait_line(Duration time) {
    return {.kind = Line::Kind::wait, .time = time};
}

Line block_line(std::string head, Lines body) {
    return {.kind = Line::Kind::block, .head = std::move(head), .body = std::move(body)};
}

/// Lists runs of three or more as ranges, in either direction.
std::string list_of(const std::vector<Led>& leds) {
    const auto step = [&](std::size_t i) {
        return static_cast<int>(leds[i + 1].number()) - static_cast<int>(leds[i].number());
    };
    std::vector<std::string> entries;
    for (std::size_t first = 0; first < leds.size(); ++first) {
        std::size_t last = first;
        while (last + 1 < leds.size() && std::abs(step(last)) == 1 && step(last) == step(first))
            ++last;
        entries.push_back(fmt::format("D{}", leds[first].number()));
        if (last >= first + 2) {
            entries.back() += fmt::format("..D{}", leds[last].number());
            first = last;
        }
    }
    return join(entries, ", ");
}

void add_moment(const Moment& moment, Lines& lines) {
    Lines sets;
    Lines fades;
    for (const Action& action : moment.actions) {
        Line line = action.is_fade() ? Line{Line::Kind::fade, {},         action.from, action.to,
                                            action.length,    action.ease}
                                     : Line{Line::Kind::set, {}, 0, action.to};
        Lines& own = action.is_fade() ? fades : sets;
        const auto same = std::ranges::find_if(own, [&](const Line& other) {
            line.leds = other.leds;
            return line == other;
        });
        line.leds = LedMask(action.led);
        if (same != own.end())
            same->leds |= line.leds;
        else
            own.push_back(line);
    }
    // An order that does not depend on the LEDs lets the steps of a chase be alike.
    std::ranges::stable_sort(sets, {}, &Line::to);
    std::ranges::stable_sort(fades, {},
                             [](const Line& each) { return std::pair(-each.time, each.to); });
    lines.insert(lines.end(), sets.begin(), sets.end());

    Lines awaited;
    for (Line& fade : fades) {
        fade.in_background = fade.time > moment.gap;
        (fade.in_background ? lines : awaited).push_back(fade);
    }
    const Duration rest = moment.gap - (awaited.empty() ? Duration::zero() : awaited.front().time);
    if (!awaited.empty())
        lines.push_back(awaited.size() == 1 ? awaited.front() : block_line("together", awaited));
    if (rest > Duration::zero())
        lines.push_back(wait_line(rest));
}

Lines lines_of(const std::vector<Moment>& moments) {
    Lines lines;
    for (const Moment& moment : moments)
        add_moment(moment, lines);
    return lines;
}

/// Finds what comes several times in a row, the same or on one LED after another.
class Roller {
public:
    /// If `is_last`, nothing follows, so one more wait at the end does no harm.
    Roller(Lines lines, bool is_last) : lines_(std::move(lines)), is_last_(is_last) {}

    Lines rolled() {
        while (roll_once()) {
        }
        return std::move(lines_);
    }

private:
    struct Loop {
        std::size_t first = 0;
        std::size_t length = 0;
        std::size_t count = 0;
        std::vector<Led> spots = {}; ///< Empty for a `repeat`.
        Duration extra_wait = {};    ///< The last iteration waits this much longer.

        std::size_t saving() const { return count < 2 ? 0 : (count - 1) * length - 1; }
    };

    /// Whether a line is `model`, with the LED `spot` for the LED `model_spot`.
    static bool matches(const Line& line, const Line& model, LedMask model_spot, LedMask spot) {
        if (line.kind != model.kind || line.time != model.time || line.to != model.to)
            return false;
        if (model_spot.empty())
            return line == model;
        if (line.kind != Line::Kind::block)
            return line.leds == (model.leds == model_spot ? spot : model.leds) &&
                   line.ease == model.ease && line.in_background == model.in_background;
        return line.head == model.head && !line.head.starts_with("chase") &&
               std::ranges::equal(line.body, model.body, [&](const Line& one, const Line& other) {
                   return matches(one, other, model_spot, spot);
               });
    }

    static LedMask first_leds(const Line& line) {
        return line.body.empty() ? line.leds : first_leds(line.body.front());
    }

    static void give_to_chase(Lines& lines, LedMask spot) {
        for (Line& line : lines) {
            line.leds = line.leds == spot ? LedMask() : line.leds;
            give_to_chase(line.body, spot);
        }
    }

    Loop loop_at(std::size_t first, std::size_t length, bool is_chase) const {
        Loop loop{first, length};
        const LedMask model_spot = is_chase ? first_leds(lines_[first]) : LedMask();
        const Line& last = lines_[first + length - 1];
        for (std::size_t at = first; at < lines_.size() && loop.extra_wait == Duration::zero();
             at += length) {
            const LedMask spot = first_leds(lines_[at]);
            if (is_chase && !std::has_single_bit(spot.bits()))
                break;
            std::size_t same = at == first ? length : 0;
            while (same < length && at + same < lines_.size() &&
                   matches(lines_[at + same], lines_[first + same], model_spot, spot))
                ++same;
            if (same + 1 == length && last.kind == Line::Kind::wait) {
                const bool ends = at + same == lines_.size();
                if (ends
                        ? !is_last_
                        : lines_[at + same].kind != last.kind || lines_[at + same].time < last.time)
                    break;
                loop.extra_wait = ends ? Duration::zero() : lines_[at + same].time - last.time;
            } else if (same < length) {
                break;
            }
            ++loop.count;
            if (is_chase)
                loop.spots.push_back(
                    Led::from_index(static_cast<unsigned>(std::countr_zero(spot.bits()))));
        }
        // An LED that has several turns in a row is better served by a `repeat`.
        if (is_chase &&
            (loop.count < 3 || std::ranges::adjacent_find(loop.spots) != loop.spots.end() ||
             loop.count > 2 * Led::count))
            loop.count = 0;
        return loop;
    }

    Loop best_loop_at(std::size_t first) const {
        constexpr std::size_t max_length = 128;
        Loop best;
        for (std::size_t length = 1;
             length <= max_length && first + 2 * length <= lines_.size() + 1; ++length) {
            if (lines_[first].kind != lines_[std::min(first + length, lines_.size() - 1)].kind)
                continue;
            for (const bool is_chase : {false, true})
                if (Loop loop = loop_at(first, length, is_chase); loop.saving() > best.saving())
                    best = std::move(loop);
            if (best.count * best.length >= 2 * max_length)
                break;
        }
        return best;
    }

    bool roll_once() {
        Lines result;
        bool has_rolled = false;
        for (std::size_t at = 0; at < lines_.size();) {
            const Loop loop = best_loop_at(at);
            if (loop.saving() == 0) {
                result.push_back(lines_[at++]);
                continue;
            }
            const auto model = std::span(lines_).subspan(at, loop.length);
            Lines body(model.begin(), model.end());
            if (loop.spots.empty()) {
                result.push_back(block_line(fmt::format("repeat {}", loop.count),
                                            Roller(std::move(body), false).rolled()));
            } else {
                give_to_chase(body, LedMask(loop.spots.front()));
                result.push_back(block_line("chase spot over " + list_of(loop.spots),
                                            Roller(std::move(body), false).rolled()));
            }
            if (loop.extra_wait > Duration::zero())
                result.push_back(wait_line(loop.extra_wait));
            at += loop.count * loop.length;
            has_rolled = true;
        }
        lines_ = std::move(result);
        return has_rolled;
    }

    Lines lines_;
    bool is_last_;
};

Lines lines_of(const Timeline& timeline) {
    Lines lead_in = lines_of(timeline.lead_in);
    Lines loop = lines_of(timeline.loop);
    if (loop.empty())
        return Roller(std::move(lead_in), true).rolled();
    // A wait before the loop can be the end of the loop's last one, if that is about as long.
    if (!lead_in.empty() && lead_in.back().kind == Line::Kind::wait &&
        loop.back().kind == Line::Kind::wait &&
        abs(loop.back().time - lead_in.back().time) < setup_time / 3) {
        std::rotate(loop.begin(), loop.end() - 1, loop.end());
        lead_in.pop_back();
    }
    Lines lines = Roller(std::move(lead_in), false).rolled();
    lines.push_back(block_line("forever", Roller(std::move(loop), false).rolled()));
    return lines;
}

std::string time_text(Duration time) {
    const bool in_seconds = time >= std::chrono::seconds(1);
    const std::int64_t unit = in_seconds ? 1'000'000'000 : 1'000'000;
    auto text =
        fmt::format("{}.{:0{}}", time.count() / unit, time.count() % unit, in_seconds ? 9 : 6);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.')
        text.pop_back();
    return text + (in_seconds ? "s" : "ms");
}

std::string statement_text(const Line& line) {
    if (line.kind == Line::Kind::wait)
        return "wait " + time_text(line.time);
    const auto change = fmt::format("{} to {}",
                                    line.leds.empty()             ? "spot"
                                    : line.leds == LedMask::all() ? "all"
                                                                  : list_of(line.leds.leds()),
                                    line.to);
    if (line.kind == Line::Kind::set)
        return "set " + change;
    return fmt::format("fade {} in {}{}{}", change, time_text(line.time),
                       line.ease == Ease::both  ? " eased"
                       : line.ease == Ease::in  ? " eased in"
                       : line.ease == Ease::out ? " eased out"
                                                : "",
                       line.in_background ? " in background" : "");
}

void write_lines(const Lines& lines, std::size_t depth, std::string& text) {
    const std::string indent(4 * depth, ' ');
    for (const Line& line : lines) {
        if (line.kind != Line::Kind::block) {
            text += fmt::format("{}{}\n", indent, statement_text(line));
            continue;
        }
        text += fmt::format("{}{}{}{{\n", indent, line.head, line.head.empty() ? "" : " ");
        write_lines(line.body, depth + 1, text);
        text += indent + "}\n";
    }
}

} // namespace

std::string write_script(const std::vector<Timeline>& parts) {
    Lines all;
    for (const Timeline& part : parts) {
        Lines lines = lines_of(part);
        if (parts.size() == 1)
            all = std::move(lines);
        else
            all.push_back(lines.size() == 1 ? lines.front() : block_line("", std::move(lines)));
    }
    if (parts.empty())
        return "set D1 to 0\n";
    std::string text;
    write_lines(parts.size() == 1 ? all : Lines{block_line("together", all)}, 0, text);
    return text;
}

} // namespace lp55::recording
