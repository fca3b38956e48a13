// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>

/// The temporary files that a signal must not leave behind. A signal runs no destructors.
namespace lp55::unfinished_files {

void add(const std::string& path);
void forget(const std::string& path);

/// From now on, a signal that ends the program removes them first. One that is ignored or handled
/// stays so.
void remove_on_signals();

} // namespace lp55::unfinished_files
