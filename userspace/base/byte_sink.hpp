// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>
#include <string_view>

namespace lp55 {

/// Where a writer puts its output, piece by piece: a file, a string, a socket.
class ByteSink {
public:
    virtual ~ByteSink() = default;

    virtual void write(std::string_view data) = 0;
    /// Passes on what has been written, for a reader who is waiting.
    virtual void flush() {}
};

class StringSink final : public ByteSink {
public:
    void write(std::string_view data) override { text += data; }

    std::string text;
};

} // namespace lp55
