// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "program/image.hpp"

#include <set>

namespace lp55 {

/// Collects diagnostics about the words of an image, each once.
class Findings {
public:
    explicit Findings(const Image& image) : image_(image) {}

    /// The same code at the same address counts as the same finding.
    bool has(Address address, Diag code) const { return seen_.contains({address, code}); }

    void add(Severity severity, Address address, Problem problem) {
        if (seen_.emplace(address, problem.code).second)
            list_.emplace_back(severity, image_.location(address), std::move(problem));
    }

    void add(Severity severity, Problem problem) {
        list_.emplace_back(severity, whole_file(image_.name), std::move(problem));
    }

    const Diagnostics& list() const { return list_; }

private:
    const Image& image_;
    std::set<std::pair<Address, Diag>> seen_;
    Diagnostics list_;
};

} // namespace lp55
