// SPDX-License-Identifier: GPL-2.0-only
#include "editor/keyframes.hpp"

#include "base/strings.hpp"
#include "base/values.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace lp55::editor {
namespace {

using compiler::Block;
using compiler::Ease;
using compiler::Kind;
using compiler::Statement;
using std::chrono::milliseconds;
using Lines = std::vector<std::string>;

bool is_rgb(const Lamp& lamp) {
    return lamp.outputs.leds().size() > 1;
}

std::string lamp_identifier(const Lamp& lamp, const Board& board) {
    std::string name = lower_case(lamp.name);
    std::ranges::replace_if(
        name, [](char c) { return !is_digit(c) && (c < 'a' || c > 'z'); }, '_');
    const std::string output = output_name(lamp.outputs.leds().front());
    const bool is_usable = name != lower_case(output) && board.find_leds(name) == lamp.outputs &&
                           std::ranges::count(board.led_names(), name) > 0;
    return is_usable || is_rgb(lamp) ? name : output;
}

std::string value_text(const Lamp& lamp, unsigned value) {
    if (value == 0)
        return "off";
    if (!is_rgb(lamp))
        return value == 255 ? "on" : std::to_string(value);
    for (const auto name : colour_names())
        if (const auto colour = parse_rgba(name);
            colour && name != "on" &&
            (colour->red << 16 | colour->green << 8 | colour->blue) == int(value))
            return std::string(name);
    return fmt::format("#{:06x}", value);
}

std::string time_text(milliseconds time) {
    return time.count() < 1000 ? fmt::format("{}ms", time.count())
                               : fmt::format("{}s", static_cast<double>(time.count()) / 1000);
}

Lines track_lines(const std::vector<Keyframe>& track, const Drawing& drawing, const Lamp& lamp,
                  const std::string& name) {
    constexpr std::array suffixes{"", "", " eased", " eased in", " eased out"};
    Lines lines;
    Keyframe last{{}, drawing.loops ? track.back().value : 0};
    for (auto key = track.begin(); key != track.end(); last = *key++) {
        const milliseconds gap = key->time - last.time;
        const std::string change = fmt::format("{} to {}", name, value_text(lamp, key->value));
        if (gap.count() > 0 && key->transition != Transition::step) {
            lines.push_back(fmt::format("fade {} in {}{}", change, time_text(gap),
                                        suffixes.at(static_cast<std::size_t>(key->transition))));
            continue;
        }
        if (gap.count() > 0)
            lines.push_back("wait " + time_text(gap));
        const auto next = std::next(key);
        const bool only_delays_fade = gap.count() > 0 && key->value == last.value &&
                                      next != track.end() && next->time > key->time &&
                                      next->transition != Transition::step;
        if (!only_delays_fade)
            lines.push_back("set " + change);
    }
    if (last.time < drawing.length)
        lines.push_back("wait " + time_text(drawing.length - last.time));
    return lines;
}

Lines braced(const std::string& opening, const Lines& body) {
    Lines lines{opening + "{"};
    for (const auto& line : body)
        lines.push_back("    " + line);
    lines.emplace_back("}");
    return lines;
}

void extend(Lines& lines, const Lines& more) {
    lines.insert(lines.end(), more.begin(), more.end());
}

/// Plays statements into keyframes. Its methods return false at what keyframes cannot express.
class KeyframeReader {
public:
    explicit KeyframeReader(const Board& board) : board_(board), lamps_(board.lamps()) {
        drawing_.tracks.resize(lamps_.size());
    }

    std::optional<Drawing> read(const Block& statements) {
        Duration now{};
        for (const Statement& statement : statements) {
            const bool is_main_loop = statement.kind == Kind::forever && now == Duration::zero() &&
                                      statement.phase == Duration::zero() &&
                                      &statement == &statements.back();
            if (!(is_main_loop ? play_loop(statement, now) : play(statement, now)))
                return std::nullopt;
        }
        drawing_.length = std::chrono::round<milliseconds>(now);
        return drawing_;
    }

private:
    bool play_loop(const Statement& loop, Duration& now) {
        drawing_.loops = true;
        const auto before =
            std::exchange(drawing_.tracks, decltype(drawing_.tracks)(lamps_.size()));
        if (!play(loop.blocks.front(), now))
            return false;
        for (std::size_t i = 0; i < lamps_.size(); ++i)
            if (drawing_.tracks[i].empty())
                drawing_.tracks[i] = before[i];
        return true;
    }

    bool play(const Block& block, Duration& now) {
        return std::ranges::all_of(block, [&](const Statement& each) { return play(each, now); });
    }

    bool play(const Statement& statement, Duration& now) {
        if (++work_ > max_work || now > compiler::longest_statement)
            return false;
        switch (statement.kind) {
        case Kind::set:
        case Kind::fade:
            return statement.gamma == 1 && !statement.in_background && change(statement, now);
        case Kind::wait:
            now += statement.time;
            return true;
        case Kind::repeat:
            for (std::size_t i = 0; i < statement.count; ++i)
                if (++work_ > max_work || !play(statement.blocks.front(), now))
                    return false;
            return true;
        case Kind::together: {
            const Duration start = now;
            for (const Block& block : statement.blocks) {
                Duration own = start;
                if (!play(block, own))
                    return false;
                now = std::max(now, own);
            }
            return true;
        }
        default:
            return false;
        }
    }

    bool change(const Statement& statement, Duration& now) {
        const auto start = std::chrono::round<milliseconds>(now);
        now += statement.time;
        const Transition transition = statement.kind == Kind::set    ? Transition::step
                                      : statement.ease == Ease::both ? Transition::eased
                                      : statement.ease == Ease::in   ? Transition::eased_in
                                      : statement.ease == Ease::out  ? Transition::eased_out
                                                                     : Transition::linear;
        const Levels before = levels_;
        for (const Led led : statement.leds.leds())
            levels_[led] = statement.to[led];
        for (std::size_t i = 0; i < lamps_.size(); ++i) {
            if ((lamps_[i].outputs & statement.leds).empty())
                continue;
            auto& track = drawing_.tracks[i];
            const milliseconds last = track.empty() ? milliseconds() : track.back().time;
            if (transition != Transition::step && start > last)
                track.push_back({start, value_of(lamps_[i], before)});
            track.push_back(
                {std::chrono::round<milliseconds>(now), value_of(lamps_[i], levels_), transition});
            if (start < last || track.size() > max_keyframes)
                return false;
        }
        return statement.leds.without(board_.wired()).empty();
    }

    unsigned value_of(const Lamp& lamp, const Levels& levels) const {
        unsigned value = 0;
        for (const Led led : lamp.outputs.leds()) {
            const LedColour colour = is_rgb(lamp) ? board_.find(led)->colour : LedColour::blue;
            value |= unsigned{levels[led]} << (colour == LedColour::red     ? 16
                                               : colour == LedColour::green ? 8
                                                                            : 0);
        }
        return value;
    }

    static constexpr std::size_t max_work = 10'000;

    const Board& board_;
    std::vector<Lamp> lamps_;
    Drawing drawing_;
    Levels levels_;
    std::size_t work_ = 0;
};

} // namespace

std::string write_keyframes(const Drawing& drawing, const Board& board) {
    const std::vector<Lamp> lamps = board.lamps();
    Lines lines;
    std::vector<Lines> parts;
    for (std::size_t i = 0; i < lamps.size(); ++i) {
        const auto& track = drawing.tracks.at(i);
        if (track.empty())
            continue;
        const std::string name = lamp_identifier(lamps[i], board);
        if (drawing.loops && track.front().time.count() > 0 && track.back().value != 0)
            lines.push_back(
                fmt::format("set {} to {}", name, value_text(lamps[i], track.back().value)));
        parts.push_back(track_lines(track, drawing, lamps[i], name));
    }
    if (parts.empty())
        return "";

    Lines body;
    for (const Lines& part : parts)
        extend(body, parts.size() > 1 ? braced("", part) : part);
    if (parts.size() > 1)
        body = braced("together ", body);
    extend(lines, drawing.loops ? braced("forever ", body) : body);
    return join(lines, "\n") + "\n";
}

std::optional<Drawing> read_keyframes(const compiler::Block& statements, const Board& board) {
    return KeyframeReader(board).read(statements);
}

} // namespace lp55::editor
