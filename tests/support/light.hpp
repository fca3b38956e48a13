// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/address.hpp"
#include "sim/trace.hpp"

#include <iosfwd>
#include <string>
#include <utility>
#include <vector>

namespace lp55 {

// GoogleTest finds these by their name.
void PrintTo(const Trace& trace, std::ostream* out);
void PrintTo(LedMask mask, std::ostream* out);
void PrintTo(Address address, std::ostream* out);

} // namespace lp55

namespace lp55::test {

constexpr Led d(unsigned number) {
    return Led::from_number(number);
}
LedMask mask_of(std::initializer_list<unsigned> numbers);

/// The tick and the new level, for each change of one LED. It is taken to begin dark.
using Changes = std::vector<std::pair<long, int>>;
Changes changes(const Trace& trace, Led led);
std::vector<int> levels(const Trace& trace, Led led);

/// The numbers of the LEDs among `among`, in the order in which they come on.
std::vector<unsigned> onsets(const Trace& trace, LedMask among = LedMask::all());

/// A program of `length` words that maps `led` itself, counts it up from 1, and starts again.
std::string counting_program(Led led, std::size_t length);
/// The same through 9d80, and with no final jump.
std::string counting_row_program(std::size_t length);
/// 1, 2, ... `top`, and then 1 again.
std::vector<int> one_round_of(std::size_t top);
/// The first `count` of `levels`.
std::vector<int> first(std::size_t count, std::vector<int> levels);

} // namespace lp55::test
