// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/driver/engine_registers.hpp"
#include "isa/led.hpp"

extern "C" {
#include "leds-lp55xx-layout.h"
}

#include <array>
#include <optional>

namespace lp55::fakes {

/// Stands in for kmod/src/leds-lp55xx-memory.c, on the driver's own planner. The conformance suite
/// holds the two to the same results and the same bus traffic.
class SharedMemory {
public:
    /// `leds` are the engines' LED rows, which the caller keeps.
    SharedMemory(EngineRegisters& registers, const PerEngine<LedMask>& leds);

    /// The engines keep their programs, but not their places.
    void disable(EngineSet engines);
    /// With `rewrite`, words that the chip should already hold are written too.
    void assign(EngineSet engines, const lp55xx_program& program, bool rewrite);
    void set_leds(Engine engine, LedMask leds);
    void run(EngineSet engines);

    const std::optional<lp55xx_program>& program(Engine engine) const {
        return residents_[engine].program;
    }
    /// Empty if the engine holds no memory.
    lp55xx_place place(Engine engine);

private:
    struct ResidentProgram {
        std::optional<lp55xx_program> program;
        lp55xx_place place{};
        std::optional<unsigned> start;
        std::optional<unsigned> table;
    };

    lp55xx_layout survey(EngineSet starting = 0);
    void doubt_row(const lp55xx_tenant& tenant);
    void apply(const lp55xx_layout& layout);
    void point_engine(const lp55xx_layout& layout, Engine engine);
    void set_start(Engine engine, unsigned start);
    void set_table(Engine engine, unsigned table);
    void store(Address address, std::span<const Word> words);
    void store_changes(const lp55xx_layout& layout);

    EngineRegisters* registers_;
    const PerEngine<LedMask>* leds_;
    PerEngine<ResidentProgram> residents_;
    EngineSet fresh_ = 0;
    std::array<std::optional<Word>, LP55XX_MEMORY_WORDS> known_;
};

} // namespace lp55::fakes
