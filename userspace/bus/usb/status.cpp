// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/status.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>

namespace lp55::rpbp {
namespace {

struct Meaning {
    int code;
    std::string_view text;
};

constexpr std::array<Meaning, 16> meanings{{
    {EPROTO, "reported an unspecified error"},
    {EAGAIN, "is not ready; try again"},
    {EINVAL, "reported an invalid argument"},
    {EPERM, "does not permit the command"},
    {ENOENT, "has no such command, bus or output"},
    {EIO, "reported an I/O error"},
    {ETIMEDOUT, "timed out waiting for the attached device"},
    {EMSGSIZE, "reported an invalid request length"},
    {EBADMSG, "received a corrupt request"},
    {EPROTO, "reported a protocol error"},
    {ENOTSUP, "has firmware that does not support the command"},
    {EBUSY, "is busy"},
    {ECANCELED, "cancelled the command"},
    {ENOSPC, "has no space left"},
    {EOVERFLOW, "had a buffer overflow"},
    {ENXIO, "got no acknowledgement on its I2C bus"},
}};

Error error_for(Status status, std::string_view remark) {
    const auto number = static_cast<std::size_t>(status);
    const Meaning meaning =
        number < meanings.size() ? meanings[number] : Meaning{EIO, "reported an unknown error"};
    return Error(
        {Diag::device_error, fmt::format("the USB bridge {} (status {}{}{})", meaning.text, number,
                                         remark.empty() ? "" : ": ", printable(remark))},
        meaning.code);
}

} // namespace

BridgeError::BridgeError(Status status, std::string_view remark)
    : Error(error_for(status, remark)), status_(status) {}

Error malformed_answer(std::string_view why) {
    return Error(
        {Diag::device_error, fmt::format("the USB bridge's response is malformed: {}", why)},
        EPROTO);
}

} // namespace lp55::rpbp
