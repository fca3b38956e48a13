// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/code.hpp"

#include <algorithm>

namespace lp55::compiler {
namespace {

/// The count for the innermost loop, or 0 if there is none that leaves a count which nests too.
std::size_t inner_count(std::size_t count) {
    if (count <= max_rounds)
        return count;
    for (std::size_t inner = max_rounds; inner > 1; --inner)
        if (count % inner == 0)
            return nests_evenly(count / inner) ? inner : 0;
    return 0;
}

} // namespace

void append(Code& code, const Code& more) {
    code.insert(code.end(), more.begin(), more.end());
}

Code placed(Code code, Place place) {
    for (IrNode& node : code) {
        node.place = place;
        node.tests = placed(std::move(node.tests), place);
        node.body = placed(std::move(node.body), place);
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
    for (const IrNode& node : code) {
        words += words_in(node.tests) + words_in(node.body) + words_in(node.otherwise);
        if (node.shape == Shape::table)
            words += table_words(node) + node.rows.size();
        else if (node.shape != Shape::branch || !node.otherwise.empty())
            words += node.entry > 0 ? 2 : 1;
    }
    return words;
}

Ticks duration_of(const Code& code) {
    Ticks total{};
    for (const IrNode& node : code)
        total += node.shape == Shape::rounds
                     ? (duration_of(node.body) + Ticks{1}) * static_cast<Ticks::rep>(node.count)
                 : node.shape == Shape::table ? Ticks(table_words(node))
                                              : lp55::duration_of(node.instruction);
    return total;
}

bool leaves(const Code& code) {
    return std::ranges::any_of(code, [](const IrNode& node) {
        return node.shape == Shape::leave ||
               (node.shape == Shape::branch && (leaves(node.body) || leaves(node.otherwise)));
    });
}

} // namespace lp55::compiler
