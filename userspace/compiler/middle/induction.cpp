// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/induction.hpp"

namespace lp55::compiler {
namespace {

/// The fixed side of an `if` that compares with a number.
Sum* threshold_of(Statement& statement) {
    if (statement.kind != Kind::branch || statement.condition.size() != 1 ||
        statement.condition[0].size() != 1)
        return nullptr;
    Test& test = statement.condition[0][0];
    return test.right.terms.empty() ? &test.right : test.left.terms.empty() ? &test.left : nullptr;
}

struct Threshold {
    std::size_t index; ///< Of its statement.
    Sum* sum;
};

Level stride_after(const std::vector<Threshold>& thresholds, std::size_t i) {
    return static_cast<Level>(thresholds[i + 1].sum->constant - thresholds[i].sum->constant);
}

} // namespace

Block count_thresholds(Block block, Slots& slots) {
    std::vector<Threshold> thresholds;
    for (std::size_t i = 0; i < block.size(); ++i) {
        for (Block& inner : block[i].blocks)
            inner = count_thresholds(std::move(inner), slots);
        if (Sum* sum = threshold_of(block[i]))
            thresholds.push_back({i, sum});
    }
    std::vector<Block> before(block.size());
    for (std::size_t first = 0, last = 1; last + 1 < thresholds.size(); last = first + 1) {
        const Level stride = stride_after(thresholds, first);
        while (last + 1 < thresholds.size() && stride_after(thresholds, last) == stride)
            ++last;
        if (stride == 0 || last < first + 2) {
            first = last;
            continue;
        }
        const Slot counter = slots.make();
        const auto assign = [&](const Threshold& at, const Sum& value) {
            before[at.index].push_back({.kind = Kind::assign,
                                        .place = block[at.index].place,
                                        .variable = counter,
                                        .value = value});
        };
        assign(thresholds[first],
               {static_cast<Level>(thresholds[first].sum->constant - stride), {}});
        for (; first <= last; ++first) {
            assign(thresholds[first], {stride, {{counter}}});
            *thresholds[first].sum = {0, {{counter}}};
        }
    }
    Block counted;
    for (std::size_t i = 0; i < block.size(); ++i) {
        counted.insert(counted.end(), before[i].begin(), before[i].end());
        counted.push_back(std::move(block[i]));
    }
    return counted;
}

} // namespace lp55::compiler
