// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "isa/instruction.hpp"

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

using Words = std::vector<Word>;
using Starts = PerEngine<std::optional<Address>>;

/// No chip has more than 256, and padding cannot explain this many.
inline constexpr std::size_t max_file_words = 4096;

using SharedSource = std::shared_ptr<const Source>;

/// The text that a word was made from, if any.
struct Origin {
    SharedSource source;
    std::string_view text; ///< A view into the source.
};

/// Program memory from address 0, and where the engines start in it. Every file format is read
/// into this and written from it.
struct Image {
    std::string name; ///< Of the file, for messages.
    const Chip* chip = &lp5523;
    Words words;                 ///< Memory beyond these is zero.
    Starts starts;               ///< All empty if the file does not say.
    std::vector<Origin> origins; ///< For the first of `words`, or all, or none.

    Word at(Address address) const {
        return address.index() < words.size() ? words[address.index()] : Word{0};
    }
    Instruction instruction_at(Address address) const {
        return decode(at(address), chip->instruction_set());
    }
    Origin origin(Address address) const;
    /// Where in the user's file a word is, or else the file as a whole.
    Location location(Address address) const;

    std::vector<Engine> engines() const;

    /// Whether an engine's first instruction is `end` or `rst`, as TI's tools leave unused ones.
    bool is_parked(Engine engine) const;
};

/// Drops the zeros at the end that no engine reaches or names, and adds those that one does.
/// Throws SourceError if what is left does not fit the chip.
Image without_padding(Image image);

/// The engine that a new segment is for: N if it is called "programN" and that one is free, and
/// otherwise the first that is.
std::optional<Engine> segment_engine(std::string_view name, const Starts& taken);

/// Reads "7,0x16,37". A field of "-" or nothing leaves an engine out. Throws UsageError.
Starts parse_starts(std::string_view text, const Chip& chip);

} // namespace lp55
