// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/engine.hpp"
#include "isa/instruction.hpp"

#include <bit>
#include <vector>

namespace lp55::compiler {

/// A set of engines.
class Team {
public:
    Team() = default;
    explicit Team(Engine engine) : bits_(trigger_of(engine)) {}

    Triggers triggers() const { return bits_; }
    bool empty() const { return bits_ == 0; }
    int size() const { return std::popcount(bits_); }
    bool contains(Engine engine) const { return (bits_ & trigger_of(engine)) != 0; }
    Engine first() const {
        return Engine::from_index(static_cast<std::size_t>(std::countr_zero(bits_)));
    }
    std::vector<Engine> engines() const {
        std::vector<Engine> members;
        for (const Engine engine : all_engines)
            if (contains(engine))
                members.push_back(engine);
        return members;
    }

    Team& operator|=(Team other) {
        bits_ |= other.bits_;
        return *this;
    }
    Team operator|(Team other) const { return other |= *this; }
    Team without(Team other) const {
        other.bits_ = bits_ & static_cast<Triggers>(~other.bits_);
        return other;
    }
    bool operator==(const Team&) const = default;

private:
    Triggers bits_ = 0;
};

} // namespace lp55::compiler
