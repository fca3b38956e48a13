// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/status.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>

namespace lp55::rpbp {
namespace {

struct Meaning {
    int code;
    std::string_view text;
};

constexpr std::array<Meaning, 16> meanings{{
    {EPROTO, "reports an error with no cause"},
    {EAGAIN, "is not ready; try again"},
    {EINVAL, "finds an argument invalid"},
    {EPERM, "does not permit the command"},
    {ENOENT, "has no such command, bus or output"},
    {EIO, "had an input or output error"},
    {ETIMEDOUT, "timed out waiting for what is wired to it"},
    {EMSGSIZE, "finds the request's length wrong"},
    {EBADMSG, "received a damaged request"},
    {EPROTO, "could not make sense of the request"},
    {ENOTSUP, "has firmware that does not support the command"},
    {EBUSY, "is busy"},
    {ECANCELED, "cancelled the command"},
    {ENOSPC, "has no room left"},
    {EOVERFLOW, "had a buffer overflow"},
    {ENXIO, "got no acknowledgement on its I2C bus"},
}};

Error error_for(Status status, std::string_view remark) {
    const auto number = static_cast<std::size_t>(status);
    const Meaning meaning =
        number < meanings.size() ? meanings[number] : Meaning{EIO, "failed in an unknown way"};
    return Error(fmt::format("the USB bridge {} (status {}{}{})", meaning.text, number,
                             remark.empty() ? "" : ": ", printable(remark)),
                 meaning.code);
}

} // namespace

Refusal::Refusal(Status status, std::string_view remark)
    : Error(error_for(status, remark)), status_(status) {}

Error malformed_answer(std::string_view why) {
    return Error(fmt::format("the USB bridge's answer is malformed: {}", why), EPROTO);
}

} // namespace lp55::rpbp
