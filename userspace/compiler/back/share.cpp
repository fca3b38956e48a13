// SPDX-License-Identifier: GPL-2.0-only
// The chip has no call instruction. But "A, then B and A, N times" is a loop over B and A that is
// entered in its middle, and that needs A only once.
#include "compiler/back/code.hpp"

#include <algorithm>

namespace lp55::compiler {
namespace {

using Position = Code::iterator;

/// Pieces just before a loop that are also the end of its body.
bool share_with_loop(Code& code, Position loop) {
    if (loop->shape != Shape::rounds || loop->entry > 0 || loop->count == max_rounds)
        return false;
    Code& body = loop->body;
    const auto differ =
        std::mismatch(body.rbegin(), body.rend(), std::reverse_iterator(loop), code.rend());
    const Position shared = differ.first.base();
    const bool is_endless = loop->count == 0;
    if (words_in({shared, body.end()}) < (is_endless || shared == body.begin() ? 1 : 2))
        return false;
    if (is_endless) {
        std::rotate(body.begin(), shared, body.end());
    } else {
        loop->entry = static_cast<std::size_t>(shared - body.begin());
        ++loop->count;
    }
    code.erase(differ.second.base(), loop);
    return true;
}

/// The run of pieces that saves most by coming twice, as A in A B A.
bool share_a_pair(Code& code) {
    constexpr std::size_t cost = 2; // The jump and the branch.
    std::size_t best_words = cost;
    Position first = code.end();
    Position second;
    std::ptrdiff_t length = 0;
    std::vector<std::size_t> words_before{0};
    for (const IrNode& node : code)
        words_before.push_back(words_before.back() + words_in({node}));
    const auto words_between = [&](Position from, Position to) {
        return words_before.begin()[to - code.begin()] - words_before.begin()[from - code.begin()];
    };
    for (auto one = code.begin(); one != code.end(); ++one)
        for (auto other = one + 1; words_between(other, code.end()) > best_words; ++other) {
            const Position end = std::mismatch(one, other, other, code.end()).first;
            if (const std::size_t words = words_between(one, end); words > best_words) {
                best_words = words;
                first = one;
                second = other;
                length = end - one;
            }
        }
    if (first == code.end())
        return false;
    const IrNode loop{.shape = Shape::rounds,
                      .place = second->place,
                      .count = 2,
                      .entry = static_cast<std::size_t>(second - first - length),
                      .body = {first + length, second + length}};
    *code.erase(first, second + length - 1) = loop;
    return true;
}

} // namespace

Code share_code(Code code) {
    // Code that is this long will not fit whatever is done.
    constexpr std::size_t hopeless_words = 2000;
    constexpr std::size_t hopeless_pieces = 300;
    // A counted loop that is left early would keep its count for the next time.
    if (words_in(code) > hopeless_words || leaves(code))
        return code;
    for (auto node = code.begin(); node != code.end();)
        node = share_with_loop(code, node) ? code.begin() : node + 1;
    for (IrNode& node : code)
        if (node.entry == 0) {
            node.body = share_code(std::move(node.body));
            node.otherwise = share_code(std::move(node.otherwise));
        }
    while (code.size() < hopeless_pieces && share_a_pair(code)) {
    }
    return code;
}

} // namespace lp55::compiler
