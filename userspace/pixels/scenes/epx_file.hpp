// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "pixels/scenes/json.hpp"

namespace lp55::pixels {

/// An animation of Microsoft's Expressive Pixels, from JSON or from the hex form for MakeCode.
struct EpxFile {
    struct Record {
        /// Each is a position, counted along the rows from the top left, and a colour.
        std::vector<std::pair<std::uint16_t, Pixel>> changes;
        bool fades = false;
        Duration length{};
    };

    Size size;
    std::vector<Record> records;
    int loops = 0; ///< 0 is for ever.

    static bool is_one(const Node& object);
    /// The file does not say how large it is. It is taken to be `likely` if it can be, and
    /// otherwise to be square. Throws SourceError.
    static EpxFile read(const Node& object, Size likely);

    /// Tells whether the text is bare hex digits, or a program with a hex`...` literal.
    static bool is_hex(std::string_view text);
    /// Reads that form, and finds the size as read() does.
    static EpxFile read_hex(const Source& source, Size likely);
};

} // namespace lp55::pixels
