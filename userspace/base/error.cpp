// SPDX-License-Identifier: GPL-2.0-only
#include "base/error.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <system_error>

namespace lp55 {

Error::Error(const Problem& problem, int code)
    : std::runtime_error(problem.text()), code_(code),
      problem_(std::make_shared<const Problem>(problem)) {}

Error::Error(const std::string& text, const Problem& problem)
    : std::runtime_error(text), code_(0), problem_(std::make_shared<const Problem>(problem)) {}

Problem Error::problem() const {
    if (problem_)
        return *problem_;
    const Diag general = dynamic_cast<const UsageError*>(this) != nullptr ? Diag::usage
                         : code_ == EACCES || code_ == EPERM              ? Diag::permission_denied
                         : code_ == EOPNOTSUPP                            ? Diag::unsupported
                         : code_ != 0                                     ? Diag::system_error
                                                                          : Diag::failed;
    return {general, what()};
}

Error errno_error(const std::string& action, int code) {
#ifdef __GLIBC__
    const char* name = strerrorname_np(code);
#else
    const char* name = nullptr;
#endif
    return Error(fmt::format("{}: {} ({})", action, std::generic_category().message(code),
                             name != nullptr ? name : fmt::format("errno {}", code)),
                 code);
}

} // namespace lp55
