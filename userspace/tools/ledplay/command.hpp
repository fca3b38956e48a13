// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// All of ledplay. Returns its exit status.
int run_ledplay(const std::vector<std::string>& words, const Host& host);

} // namespace lp55
