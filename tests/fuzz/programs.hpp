// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/formats.hpp"

namespace lp55::fuzz {

/// Reads `input` as lp55asm and lp55load do. If it is a program, what is written from it must read
/// as the same. With no `format`, that is told from the content.
void fuzz_program_file(std::string_view input, const Format* format, const Chip* chip = nullptr);

/// Requires that `file` is read back as it is, unless `format` refuses to write it.
void check_round_trip(const ProgramFile& file, const Format& format);

} // namespace lp55::fuzz
