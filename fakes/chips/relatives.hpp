// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/chips/lp5523.hpp"

/// Chips that are an LP5523 but for their registers.
namespace lp55::fakes {

/// Its registers are in other places, and its memory is larger. Its finer ramps are not modelled.
class Lp5569 final : public Lp5523 {
public:
    Lp5569() : Lp5523(lp5569) {}

private:
    std::uint8_t read_register(unsigned index) override;
    bool write_register(unsigned index, std::uint8_t value) override;

    void test_leds(unsigned request);

    std::array<std::uint8_t, 256> own_{}; ///< The registers that the LP5523 has no match for.
};

/// So little is known of this chip that the tools do not offer it.
inline constexpr Chip lp8501{"lp8501", "LP8501", Family::lp5523, 96, 16};

/// Its engines start at fixed addresses, and register 0x05 chooses the outputs' supply.
class Lp8501 final : public Lp5523 {
public:
    Lp8501();

private:
    std::uint8_t read_register(unsigned index) override;
    bool write_register(unsigned index, std::uint8_t value) override;
    void fix_starts();

    std::uint8_t supply_ = 0;
};

} // namespace lp55::fakes
