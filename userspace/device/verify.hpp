// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/program_set.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55 {

/// Compares a chip's memory with what should be in it.
class Verifier {
public:
    explicit Verifier(Words memory) : memory_(std::move(memory)) {}

    void expect(const Image& image);
    /// `leds` is what the row must hold, if the program reads one.
    void expect(const Assignment& assignment, Address start, std::optional<Address> row,
                LedMask leds);
    void expect_start(Engine engine, Address wanted, Address found);

    /// Returns how many words were compared. Throws Error, naming those that differ.
    std::size_t finish() const;

private:
    void expect(Address address, Word wanted, const std::string& what);

    Words memory_;
    std::size_t compared_ = 0;
    std::vector<std::string> differences_;
};

} // namespace lp55
