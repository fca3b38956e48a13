// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/cursor.hpp"
#include "compiler/names.hpp"

namespace lp55::compiler {

/// Reads what statements are made of. Throws Refusal.
class ValueReader {
public:
    ValueReader(Cursor& in, const Names& names, const Board& board)
        : in_(in), names_(names), board_(board) {}

    /// Such as "r, eye, D9..D1".
    std::vector<Lights> light_list();
    /// The same, as one.
    Lights lights();
    Duration time();
    Sum sum();
    Condition condition();

private:
    const Lights& named_lights();

    Cursor& in_;
    const Names& names_;
    const Board& board_;
};

} // namespace lp55::compiler
