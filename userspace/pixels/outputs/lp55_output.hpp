// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "pixels/output.hpp"

#include <memory>

namespace lp55::pixels {

/// An LP55xx's LEDs as a strip, with a pixel for each of Board::lamps(). A coloured LED shows its
/// own channel, and a white one the brightest. Currents stay as they are.
/// If `wanted` has a pixel for each LED, they are not grouped into lamps.
/// Throws Error if an engine has the chip at this moment (EBUSY), or if an LED may not be lit.
std::unique_ptr<Output> lp55_output(std::unique_ptr<Device> device, std::uint8_t master_brightness,
                                    std::optional<Size> wanted = {});

} // namespace lp55::pixels
