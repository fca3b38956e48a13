// SPDX-License-Identifier: GPL-2.0-only
#include "board/named_chip.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

namespace lp55 {

const Chip& named_chip(std::string_view name) {
    if (const Chip* chip = find_chip(lower_case(name)))
        return *chip;
    std::vector<std::string> names;
    for (const Chip* chip : known_chips())
        names.emplace_back(chip->name);
    throw UsageError({Diag::unknown_chip, fmt::format("unknown chip '{}'", name),
                      fmt::format("the supported chips are: {}", join(names, ", "))});
}

} // namespace lp55
