// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/frame.hpp"

namespace lp55::test {

/// "52 0100" as bytes.
Bytes bytes_of(std::string_view hex);

/// All the good frames in a stream.
std::vector<rpbp::Frame> frames_in(ByteView stream);

} // namespace lp55::test
