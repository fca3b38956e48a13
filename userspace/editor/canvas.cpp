// SPDX-License-Identifier: GPL-2.0-only
#include "editor/canvas.hpp"

#include "base/strings.hpp"
#include "compiler/front/lexer.hpp"
#include "compiler/front/parser.hpp"
#include "editor/design.hpp"
#include "editor/preview.hpp"
#include "editor/request.hpp"

#include <algorithm>

namespace lp55::editor {
namespace {

constexpr auto transition_names =
    std::to_array<std::string_view>({"step", "linear", "eased", "eased in", "eased out"});

/// All that comes before the first statement but the `board` line.
std::string header_of(const Source& source) {
    using Token = compiler::Token;
    const auto tokens = compiler::read_tokens(source);
    const Token& first = *std::ranges::find_if(tokens, [](const Token& token) {
        return token.kind != Token::Kind::line_end && token.kind != Token::Kind::board_name &&
               token.text != "board";
    });
    return std::string(trim(first.kind == Token::Kind::file_end
                                ? source.text()
                                : std::string_view(source.text().begin(), first.where.begin())));
}

Keyframe keyframe_of(const Request& key, const Lamp& lamp, std::chrono::milliseconds earliest,
                     std::chrono::milliseconds latest) {
    const auto* name = std::ranges::find(transition_names, key.text("transition"));
    if (name == transition_names.end())
        throw UsageError({Diag::usage, "unknown transition: " + printable(key.text("transition"))});
    return {std::chrono::milliseconds(key.number("time", earliest.count(), latest.count())),
            static_cast<unsigned>(
                key.number("value", 0, lamp.outputs.leds().size() > 1 ? 0xffffff : 0xff)),
            static_cast<Transition>(name - transition_names.begin())};
}

/// It compiles to no instructions at all.
bool is_dark_loop(const Drawing& drawing) {
    return drawing.loops && std::ranges::all_of(drawing.tracks, [](const auto& track) {
               return std::ranges::none_of(track, &Keyframe::value);
           });
}

Json keyframe_json(const Keyframe& key) {
    return Json::object(
        {{"time", key.time.count()},
         {"value", key.value},
         {"transition", transition_names.at(static_cast<std::size_t>(key.transition))}});
}

} // namespace

Canvas::Canvas(const Design& design)
    : header_(design.is_language()
                  ? header_of(*design.source())
                  : std::string(trim(board_line_for(design.read_options().board.board)))) {
    const ReadOptions& options = design.read_options();
    const auto parse = [&](const Source& source) {
        return compiler::parse(source, options.chip, options.board);
    };
    if (design.is_language()) {
        try {
            const compiler::Script script = parse(*design.source());
            board_ = script.target.board;
            drawing_ = read_keyframes(script.statements, board_);
            is_exact_ = drawing_ && trim(source_for(*drawing_)) == trim(design.source()->text());
            is_blank_ = is_exact_ && (script.statements.empty() || is_dark_loop(*drawing_));
            return;
        } catch (const SourceError&) {
            // Its `board` line may still be sound.
        }
    }
    board_ =
        parse(Source(design.is_language() ? design.source()->name() : "", header_)).target.board;
}

std::string Canvas::source_for(const Drawing& drawing) const {
    return (header_.empty() ? "" : header_ + "\n\n") + write_keyframes(drawing, board_);
}

std::string Canvas::source_for(const Request& drawing) const {
    using std::chrono::milliseconds;
    const auto longest = std::chrono::duration_cast<milliseconds>(compiler::longest_statement);
    const std::vector<Lamp> lamps = board_.lamps();
    const std::vector<Request> tracks = drawing.objects("tracks", lamps.size());
    Drawing read{{lamps.size(), std::vector<Keyframe>()},
                 milliseconds(drawing.number("length", 1, longest.count())),
                 drawing.flag("loops")};
    for (std::size_t i = 0; i < tracks.size(); ++i) {
        auto& track = read.tracks[i];
        for (const Request& key : tracks[i].objects("keys", max_keyframes))
            track.push_back(keyframe_of(
                key, lamps[i], track.empty() ? milliseconds() : track.back().time, read.length));
    }
    return source_for(read);
}

Json Canvas::json() const {
    const auto track_json = [](const std::vector<Keyframe>& track) {
        return Json::object({{"keys", Json::array(track, keyframe_json)}});
    };
    Json drawing;
    if (drawing_)
        drawing = Json::object({{"tracks", Json::array(drawing_->tracks, track_json)},
                                {"length", drawing_->length.count()},
                                {"loops", drawing_->loops}});
    return Json::object({{"lamps", lamps_json(board_)},
                         {"is_exact", is_exact_},
                         {"is_blank", is_blank_},
                         {"drawing", drawing}});
}

std::string board_line_for(const Board* board) {
    const auto is_same = [](const BoardLed& one, const BoardLed& other) {
        return one.output == other.output && one.colour == other.colour &&
               one.short_name() == other.short_name();
    };
    if (board == nullptr)
        return "";
    for (const std::string& name : board_names()) {
        const BoardTree tree = find_board_tree(name);
        if (tree.chips.size() == 1 && std::ranges::equal(tree.board().leds, board->leds, is_same))
            return "board " + name + "\n";
    }
    return "";
}

} // namespace lp55::editor
