// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <stdexcept>
#include <string>

namespace lp55 {

/// The input or the device failed. The message is fit to show to a user.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message, int code = 0)
        : std::runtime_error(message), code_(code) {}

    /// The errno behind the failure, or 0.
    int code() const { return code_; }

private:
    int code_;
};

/// The command line makes no sense.
class UsageError : public Error {
public:
    using Error::Error;
};

/// Makes "ACTION: No such device (ENODEV)".
Error errno_error(const std::string& action, int code);

} // namespace lp55
