// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace lp55 {

struct Problem;

/// The input or the device failed. The message is fit to show to a user.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message, int code = 0)
        : std::runtime_error(message), code_(code) {}
    explicit Error(const Problem& problem, int code = 0);

    /// The errno behind the failure, or 0.
    int code() const { return code_; }

    /// Returns, for use within lp55kit, the diagnostic code, message and hint.
    Problem problem() const;

protected:
    /// For an error whose what() says more than its problem does.
    Error(const std::string& text, const Problem& problem);

private:
    int code_;
    std::shared_ptr<const Problem> problem_;
};

/// The command line makes no sense.
class UsageError : public Error {
public:
    using Error::Error;
};

/// Makes "ACTION: No such device (ENODEV)".
Error errno_error(const std::string& action, int code);

} // namespace lp55
