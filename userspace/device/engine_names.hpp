// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/engine.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// Returns text such as "engine1 and engine3".
inline std::string name_engines(const std::vector<Engine>& engines) {
    std::string names;
    for (const Engine engine : engines)
        names += (names.empty() ? "engine" : " and engine") + std::to_string(engine.number());
    return names;
}

} // namespace lp55
