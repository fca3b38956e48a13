// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/layout.hpp"

#include <set>

namespace lp55 {

/// A loader points an engine's table at its LED row by running a program of this many words, for
/// which it borrows the place of the real one.
inline constexpr std::size_t table_setup_words = 4;

/// Finds room for separate programs among words that are `taken`, on a chip with the full
/// instruction set. Each LED row stands just before its program, where a later tool can find it.
/// Empty if they do not fit.
std::optional<Layout> place_around(const ProgramSet& programs, const std::set<Address>& taken);

} // namespace lp55
