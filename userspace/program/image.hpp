// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/address.hpp"
#include "isa/chip.hpp"
#include "isa/engine.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

using Words = std::vector<Word>;
using Starts = PerEngine<std::optional<Address>>;

/// Program memory from address 0, and where the engines start in it. Every file format is read
/// into this and written from it.
struct Image {
    std::string name; ///< Of the file, for messages.
    Words words;      ///< Memory beyond these is zero.
    Starts starts;    ///< All empty if the file does not say.

    Word at(Address address) const {
        return address.index() < words.size() ? words[address.index()] : Word{0};
    }
    std::vector<Engine> engines() const;

    /// Whether an engine's first instruction is `end` or `rst`, as TI's tools leave unused ones.
    bool is_parked(Engine engine) const;
};

/// Drops the zeros at the end that no engine reaches or names, and adds those that one does.
/// Throws SourceError if what is left does not fit the chip.
Image without_padding(Image image, const Chip& chip);

/// The engine that a new segment is for: N if it is called "programN" and that one is free, and
/// otherwise the first that is.
std::optional<Engine> segment_engine(std::string_view name, const Starts& taken);

/// Reads "7,0x16,37". A field of "-" or nothing leaves an engine out. Throws UsageError.
Starts parse_starts(std::string_view text, const Chip& chip);

} // namespace lp55
