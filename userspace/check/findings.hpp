// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "program/image.hpp"

#include <fmt/core.h>

#include <set>

namespace lp55 {

/// Collects diagnostics about the words of an image, each once.
class Findings {
public:
    explicit Findings(const Image& image) : image_(image) {}

    /// The same `format` at the same address counts as the same finding.
    template <typename... Arguments>
    void add(Severity severity, Address address, fmt::format_string<Arguments...> format,
             Arguments&&... arguments) {
        if (seen_.emplace(address, fmt::string_view(format).data()).second)
            list_.push_back({severity, image_.location(address),
                             fmt::format(format, std::forward<Arguments>(arguments)...)});
    }

    void add(Severity severity, std::string message) {
        list_.push_back({severity, whole_file(image_.name), std::move(message)});
    }

    const Diagnostics& list() const { return list_; }

private:
    const Image& image_;
    std::set<std::pair<Address, const char*>> seen_;
    Diagnostics list_;
};

} // namespace lp55
