// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/code.hpp"

namespace lp55::compiler {
namespace {

/// The count for the innermost loop, or 0 if there is none that leaves a count which nests too.
std::size_t inner_count(std::size_t count) {
    if (count <= most_rounds)
        return count;
    for (std::size_t inner = most_rounds; inner > 1; --inner)
        if (count % inner == 0)
            return nests_evenly(count / inner) ? inner : 0;
    return 0;
}

} // namespace

void append(Code& code, const Code& more) {
    code.insert(code.end(), more.begin(), more.end());
}

Code placed(Code code, Place place) {
    for (Piece& piece : code) {
        piece.place = place;
        piece.body = placed(std::move(piece.body), place);
    }
    return code;
}

bool nests_evenly(std::size_t count) {
    return inner_count(count) != 0;
}

Code in_rounds(const Code& body, std::size_t count, Place place) {
    if (count <= 1 || body.empty())
        return count == 1 ? body : Code();
    if (const std::size_t inner = inner_count(count))
        return in_rounds({{.shape = Shape::rounds, .place = place, .count = inner, .body = body}},
                         count / inner, place);
    std::size_t rest = 1;
    while (!nests_evenly(count - rest))
        ++rest;
    Code code = in_rounds(body, count - rest, place);
    append(code, in_rounds(body, rest, place));
    return code;
}

std::size_t words_in(const Code& code) {
    std::size_t words = 0;
    for (const Piece& piece : code) {
        words += 1 + words_in(piece.body) + words_in(piece.otherwise);
        if (piece.shape == Shape::table)
            words += 2 + piece.rows.size();
        if (piece.shape == Shape::loop || piece.entry > 0 ||
            (piece.shape == Shape::branch && !piece.otherwise.empty()))
            ++words;
    }
    return words;
}

Ticks duration_of(const Code& code) {
    Ticks total{};
    for (const Piece& piece : code)
        total += piece.shape == Shape::rounds
                     ? (duration_of(piece.body) + Ticks{1}) * static_cast<Ticks::rep>(piece.count)
                     : lp55::duration_of(piece.instruction);
    return total;
}

} // namespace lp55::compiler
