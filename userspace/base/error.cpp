// SPDX-License-Identifier: GPL-2.0-only
#include "base/error.hpp"

#include <fmt/core.h>

#include <cstring>
#include <system_error>

namespace lp55 {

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
