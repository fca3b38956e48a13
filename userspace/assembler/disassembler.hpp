// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/image.hpp"

#include <string>

namespace lp55 {

/// Source that assembles to the same words, with labels, tables, and real times in comments.
std::string disassemble(const Image& image);

/// One instruction of a program that starts at `start`, with addresses as numbers.
std::string describe_instruction(const Image& image, Address address, Address start);

} // namespace lp55
