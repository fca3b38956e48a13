// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"

#include <cstdint>
#include <string_view>

namespace lp55::rpbp {

/// The bridge's own numbers, which are not errnos. It may send others.
enum class Status : std::uint8_t {
    ok,
    try_again,
    invalid,
    not_permitted,
    not_found,
    io_error,
    timed_out,
    wrong_size,
    bad_crc,
    protocol_error,
    not_supported,
    busy,
    cancelled,
    no_space,
    overflow,
    no_acknowledge,
};

/// The bridge answered, and the answer was no. The errno is the one nearest to the status.
class BridgeError : public Error {
public:
    /// `remark` is the bridge's own text, if it sent any.
    explicit BridgeError(Status status, std::string_view remark = {});

    Status status() const { return status_; }

private:
    Status status_;
};

/// An answer that came whole, but makes no sense (EPROTO).
Error malformed_answer(std::string_view why);

} // namespace lp55::rpbp
