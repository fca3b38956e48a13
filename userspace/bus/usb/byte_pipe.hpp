// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace lp55 {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// A stream of bytes to a device and back, which other processes may share. Every function throws
/// Error, with ENODEV once the device has gone.
class BytePipe {
public:
    virtual ~BytePipe() = default;

    virtual void write(ByteView bytes) = 0;
    /// Returns as soon as anything has come. Empty means that nothing has, as yet.
    virtual Bytes read(Duration timeout) = 0;
    /// Does `work` without another process, or a signal, coming between its reads and writes.
    /// Calls may nest. What was meant for the pipe's last user may still be waiting to be read.
    virtual void exclusively(const std::function<void()>& work) = 0;
};

} // namespace lp55
