// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "editor/keyframes.hpp"
#include "report/json.hpp"

#include <string>

namespace lp55::editor {

class Design;
class Request;

/// A source as the page draws on it: the keyframes that it amounts to, and what a drawing keeps of
/// it, which is its opening comments and its `board` line.
class Canvas {
public:
    explicit Canvas(const Design& design);

    /// Whether it is a drawing with nothing in it to play.
    bool is_blank() const { return is_blank_; }
    /// The lamps and keyframes. "is_exact" says that drawing would lose nothing of the source.
    Json json() const;
    /// The source for the drawing in a request, which has the form of json().
    std::string source_for(const Request& drawing) const;

private:
    std::string source_for(const Drawing& drawing) const;

    std::string header_;
    Board board_;
    std::optional<Drawing> drawing_;
    bool is_blank_ = false;
    bool is_exact_ = false;
};

/// A `board` line for the built-in board that has the same LEDs, or nothing if there is none.
std::string board_line_for(const Board* board);

} // namespace lp55::editor
