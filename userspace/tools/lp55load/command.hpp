// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// All of lp55load. Returns its exit status.
int run_lp55load(const std::vector<std::string>& words, const Host& host);

inline int run_lp55load(const std::vector<std::string>& words, Sysfs& sysfs, Clock& clock) {
    return run_lp55load(words, {sysfs, clock});
}

} // namespace lp55
