// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/formats.hpp"

/// The functions behind the rows of formats(), a file for each.
namespace lp55::format {

ProgramFile from_image(Image image);

/// The first token that is not in a comment.
std::string_view first_token(const Source& source);
/// All that follows `part`, a view into the source, from the next thing that is not blank.
std::string_view text_after(const Source& source, std::string_view part);
/// In lower case, with one space for each run of blanks and line ends, and none at either end.
std::string simplified(std::string_view text);

bool is_binary(const Source& source);
ProgramFile read_binary(const SharedSource& source, const Chip* chip);
std::string write_binary(const ProgramFile& file);

/// What TI's LP5562 compiler calls .bin: sixteen binary digits to a line.
bool is_bit_text(const Source& source);
ProgramFile read_bit_text(const SharedSource& source, const Chip* chip);
std::string write_bit_text(const ProgramFile& file);

ProgramFile read_language(const SharedSource& source, const Chip* chip, const Board* board);
std::string write_language(const ProgramFile& file);

bool is_line_number(std::string_view token);
bool is_listing(const Source& source);
ProgramFile read_listing(const SharedSource& source, const Chip* chip);
std::string write_listing(const ProgramFile& file);

bool is_c_array(const Source& source);
ProgramFile read_c_array(const SharedSource& source, const Chip* chip);
std::string write_c_array(const ProgramFile& file);

bool is_sysfs_strings(const Source& source);
ProgramFile read_sysfs_strings(const SharedSource& source, const Chip* chip);
std::string write_sysfs_strings(const ProgramFile& file);

} // namespace lp55::format
