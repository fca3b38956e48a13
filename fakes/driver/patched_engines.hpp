// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "bus/i2c.hpp"
#include "fakes/driver/engines.hpp"

#include <memory>

namespace lp55::fakes {

/// Behaves as Linux does with the series in kmod/. The chip must be as probe leaves it.
std::unique_ptr<Engines> make_patched_engines(Registers registers, Clock& clock);

} // namespace lp55::fakes
