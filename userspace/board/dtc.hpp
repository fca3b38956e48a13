// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"

namespace lp55 {

/// Compiles device tree source with dtc, after cpp if it has preprocessor lines. Included files are
/// looked for beside it and in the kernel tree that it lies in. Throws Error with their messages.
std::string compile_device_tree(const Source& source);

} // namespace lp55
