// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/formats.hpp"

/// The functions behind the rows of formats(), a file for each.
namespace lp55::format {

Assembly from_image(Image image);

/// The first token that is not in a comment.
std::string_view first_token(const Source& source);
/// All that follows `part`, a view into the source, from the next thing that is not blank.
std::string_view text_after(const Source& source, std::string_view part);
/// Returns the text in lower case, with one space for each run of blanks and line ends, and none at
/// either end.
std::string simplified(std::string_view text);

/// If so, an array or a listing in the file can only be part of a comment.
bool is_hex_or_assembly(const Source& source);
/// Lays out a program for each of some engines as one image. Throws SourceError.
Image combine(const Source& source, const PerEngine<std::optional<Image>>& programs,
              const Chip* chip);

/// Returns text such as "a PNG image" or "a Python script", or nothing if there is no sign of it.
std::string_view foreign_kind(const Source& source);
/// The one error for a file in which no program was found.
SourceError unrecognised(const Source& source);

bool is_binary(const Source& source);
Assembly read_binary(const SharedSource& source, const ReadOptions& options);
std::string write_binary(const Assembly& file);

/// What TI's LP5562 compiler calls .bin: sixteen binary digits to a line.
bool is_bit_text(const Source& source);
Assembly read_bit_text(const SharedSource& source, const ReadOptions& options);
std::string write_bit_text(const Assembly& file);

ProgramFile read_language(const SharedSource& source, const ReadOptions& options);
std::string write_language(const Assembly& file);

bool is_listing(const Source& source);
Assembly read_listing(const SharedSource& source, const ReadOptions& options);
std::string write_listing(const Assembly& file);

bool is_embedded(const Source& source);
/// Whether it has an array or a string that is very likely a program.
bool has_embedded_program(const Source& source);
Assembly read_embedded(const SharedSource& source, const ReadOptions& options);
/// Returns the chip that the first comment of our own C names, or null.
const Chip* chip_in_header(const Source& source);
std::string write_c_array(const Assembly& file);

bool is_sysfs_strings(const Source& source);
Assembly read_sysfs_strings(const SharedSource& source, const ReadOptions& options);
std::string write_sysfs_strings(const Assembly& file);

} // namespace lp55::format
