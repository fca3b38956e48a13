// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/strings.hpp"

namespace lp55 {

/// The hint "did you mean 'x'?", or nothing, if none of `known` is near.
inline std::string did_you_mean(std::string_view word, const std::vector<std::string_view>& known) {
    const std::string meant(nearest(word, known));
    return meant.empty() ? "" : "did you mean '" + meant + "'?";
}

} // namespace lp55
