// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"
#include "program/image.hpp"

#include <span>
#include <string>

namespace lp55 {

/// Reads TI's .hex and the strings that sysfs takes: bytes in hex with any spacing between them,
/// and in a .hex a line "@ ADDRESS NAME" for each engine. Throws SourceError.
Image read_hex(const SharedSource& source);
/// Reads only `part`, a view into the source.
Image read_hex(const SharedSource& source, std::string_view part);

/// TI's .hex, padded to the size of the chip.
std::string write_hex(const Image& image);

/// Returns text such as "9d8040ff", as engineN_load takes it.
std::string to_sysfs_string(std::span<const Word> words);

} // namespace lp55
