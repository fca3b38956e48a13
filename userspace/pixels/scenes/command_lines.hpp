// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"

#include <optional>

namespace lp55::pixels {

/// Cuts a stream into lines as its bytes come, and leaves decoding each to Source.
class CommandLines {
public:
    /// No bytes is the end of the stream. Throws Error if too much is waiting.
    void add(std::string_view bytes);

    bool has_line() const { return taken_ < complete_; }
    /// Returns nothing for a blank line. Throws SourceError for one that is too long, which is then
    /// gone.
    std::optional<Source> take();
    /// Returns the number of the line that was taken last, from 1.
    std::size_t number() const { return number_; }

private:
    std::size_t unit_size() const { return mark_ && !mark_->empty() ? mark_->size() : 1; }
    /// The code unit that begins there.
    unsigned unit_at(std::size_t place) const;

    std::string bytes_;
    std::optional<std::string_view> mark_; ///< Of the byte order, once the encoding is known.
    std::size_t taken_ = 0;
    std::size_t complete_ = 0; ///< Where the last whole line ends.
    std::size_t scanned_ = 0;
    std::size_t number_ = 0;
    bool follows_cr_ = false;
};

} // namespace lp55::pixels
