// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "indexed.hpp" // By its bare name, since both are installed.

namespace lp55 {

using Engine = Indexed<struct EngineTag, 3>;

template <typename Value>
using PerEngine = Per<Engine, Value>;

inline constexpr auto all_engines = Engine::all();
inline constexpr Engine engine1 = all_engines[0];
inline constexpr Engine engine2 = all_engines[1];
inline constexpr Engine engine3 = all_engines[2];

/// An engine's mode, as in the mode register.
enum class Mode : std::uint8_t { disabled, load, run, halt };

/// An engine's execution state, as in the execution register.
enum class Exec : std::uint8_t { hold, step, run, once };

} // namespace lp55
