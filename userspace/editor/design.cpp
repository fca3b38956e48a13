// SPDX-License-Identifier: GPL-2.0-only
#include "editor/design.hpp"

#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "editor/request.hpp"
#include "editor/workspace.hpp"
#include "mce/lone_pattern.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace lp55::editor {
namespace {

/// The N800's LED has no engine, so its blinking is shown by a program with the same light.
Source blink_source(const mce::Blink& blink) {
    const unsigned level = blink.on.count() == 0 ? 0 : blink.level * 255 / 15;
    return {"blink.lp",
            level == 0 || blink.off.count() == 0
                ? fmt::format("set D1 to {}", level)
                : fmt::format("forever {{ set D1 to {}; wait {}ms; set D1 to 0; wait {}ms }}",
                              level, blink.on.count(), blink.off.count())};
}

ProgramInput input_of(Source source, const Request& request) {
    ProgramInput input{std::move(source)};
    if (const std::string leds = request.text("leds"); !trim(leds).empty()) {
        input.leds = trim(leds);
        input.engine = engine1;
    }
    if (request.has("engine"))
        input.engine = Engine::from_number(
            static_cast<std::size_t>(request.number("engine", 1, Engine::count)));
    if (const std::string names = request.text("array"); !trim(names).empty())
        for (const auto name : split(names, ','))
            input.names.emplace_back(trim(name));
    return input;
}

mce::Entry chosen_line(const std::vector<mce::Entry>& lines, const std::string& name) {
    const auto line = std::ranges::find(lines, name, &mce::Entry::key);
    if (line == lines.end() && lines.size() > 1)
        throw Error({Diag::needs_pattern_name, "the file has several patterns",
                     "enter the name of one under Options"});
    return line != lines.end() ? *line : lines.front();
}

} // namespace

Design::Design(const Request& request, const Workspace& workspace, const DefaultBoard& defaults)
    : title_(request.text("name")), options_(defaults.read_options()), dimming_(defaults.dimming) {
    if (request.has("section")) {
        // With a fixed name, a diagnostic's column does not depend on the real one.
        pattern_ = mce::parse_pattern(mce::find_section(request.text("section")), "pattern",
                                      request.text("value"), pattern_warnings_);
        pattern_->name = title_;
        return;
    }
    Source source = workspace.source(title_, request.text("text"));
    title_ = std::filesystem::path(title_).stem();
    if (const auto lines = mce::lone_pattern_lines(source); !lines.empty()) {
        const mce::Entry line = chosen_line(lines, request.text("array"));
        pattern_ = mce::parse_pattern(mce::section_of(line), line, pattern_warnings_);
        return;
    }
    if (names_board(source)) {
        options_.chip = nullptr;
        options_.board.board = nullptr;
    } else if (const std::string board = request.text("board"); !board.empty()) {
        // Anything else would be taken for a file.
        if (std::ranges::count(board_names(), board) == 0)
            throw UsageError({Diag::unknown_board, "unknown board: " + printable(board)});
        const BoardTree tree = find_board_tree(board);
        chosen_board_ = std::make_shared<const Board>(tree.board());
        options_ = {.chip = tree.chip().chip, .board = {chosen_board_.get()}};
    }
    if (compiler::is_language(source)) {
        inputs_.push_back({std::move(source)});
    } else {
        inputs_.push_back(input_of(std::move(source), request));
        options_.starts = request.text("starts");
    }
    if (request.has("tolerance"))
        options_.tolerance = static_cast<double>(request.number("tolerance", 0, 25)) / 100;
}

bool Design::is_language() const {
    return source() != nullptr && compiler::is_language(*source());
}

Simulation Design::simulate(SimulationOptions options) const {
    options.dimming = dimming_;
    if (!pattern_) {
        options.read = options_;
        return {inputs_, options};
    }
    if (!pattern_->blink)
        return {*pattern_, options};
    const Board board = pattern_->section->board();
    options.read.board.board = &board;
    return {std::vector<ProgramInput>{{blink_source(*pattern_->blink)}}, options};
}

void Design::check_has_programs() const {
    if (pattern_ && pattern_->blink)
        throw Error({Diag::unsupported, fmt::format("[{}] is for a plain LED, and has no programs",
                                                    pattern_->section->name)});
}

ProgramSet Design::programs() const {
    check_has_programs();
    if (pattern_)
        return pattern_->programs;
    ProgramSet programs = read_programs(inputs_, options_, engine1).programs;
    const Board* board = options_.board.board;
    choose_leds(programs, inputs_, board != nullptr ? *board : bare_board(*programs.chip));
    return programs;
}

ReadPrograms Design::programs_for(const Device& device) const {
    check_has_programs();
    if (pattern_) {
        ReadPrograms read{pattern_->programs, pattern_warnings_};
        if (read.programs.chip->instruction_set() != device.chip().instruction_set())
            throw Error(
                {Diag::wrong_chip, fmt::format("the pattern is for the {}, but the device is an {}",
                                               read.programs.chip->title, device.chip().title)});
        mce::check_pattern_suits(*pattern_, device.board());
        read.programs.chip = &device.chip();
        return read;
    }
    ReadOptions options = options_;
    options.chip = &device.chip();
    options.board = device.board_context();
    ReadPrograms read = read_programs(inputs_, options, engine1);
    choose_leds(read.programs, inputs_, *options.board.board);
    return read;
}

} // namespace lp55::editor
