// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/output.hpp"
#include "pixels/outputs/magnifier.hpp"

#include <memory>
#include <string>

namespace lp55::pixels {

/// The GIF half of file_output().
std::unique_ptr<Output> gif_output(const std::string& path, const Magnifier& magnifier);

} // namespace lp55::pixels
