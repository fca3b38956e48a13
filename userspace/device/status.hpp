// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "program/image.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55 {

/// A master fader.
using Fader = Indexed<struct FaderTag, 3>;
inline constexpr auto all_faders = Fader::all();

enum class EngineActivity {
    empty,   ///< Disabled, with no program.
    stopped, ///< Disabled, and it has a program or may have one.
    loading, ///< In load mode, which holds up all three.
    running,
    held, ///< In run mode but standing: it has ended, or was stepped or halted.
    unknown,
};

// In all of these, what the route or the chip cannot tell is left empty.

struct EngineStatus {
    EngineActivity activity = EngineActivity::empty;
    std::optional<Address> start;
    std::optional<unsigned> pc;
    /// What it maps now, or else what engineN_leds says.
    std::optional<LedMask> leds;
    std::optional<std::uint8_t> variable_a = {};
    std::optional<bool> has_ended = {}; ///< It is held because it came to an `end`.
};

struct LedStatus {
    Led output;
    std::optional<Level> level;
    std::optional<Current> current;
    std::optional<Fader> fader;
    bool switched_off = false;
    bool lacks_supply = false;    ///< It is fed by the charge pump, which is off.
    std::string trigger;          ///< The kernel's.
    bool is_unidentified = false; ///< Sysfs does not tell which class device it is.
};

struct DeviceStatus {
    bool enabled = true;
    bool needs_external_clock = false;
    PerEngine<EngineStatus> engines;
    std::vector<LedStatus> leds; ///< One for each LED of the board.
    std::optional<Per<Fader, Level>> faders;
    std::optional<std::uint8_t> variable_d;
    std::optional<Dimming> dimming; ///< For an LP5521 or LP5562.
};

/// What could be read of a chip's program memory.
struct Memory {
    /// All of memory, with a start for each engine whose program was read. Empty if nothing was.
    std::optional<Image> image;
    /// The word that 9d80 maps for an engine, and what it holds is in the image.
    PerEngine<std::optional<Address>> rows;
    std::vector<Engine> restarted;
    /// Why all or some of it is missing, and what would help.
    std::optional<Problem> obstacle;
};

} // namespace lp55
