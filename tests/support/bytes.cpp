// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/bytes.hpp"

#include "base/strings.hpp"

namespace lp55::test {

Bytes bytes_of(std::string_view hex) {
    Bytes bytes;
    for (auto run = take_token(hex); !run.empty(); run = take_token(hex))
        for (std::size_t at = 0; at < run.size(); at += 2)
            bytes.push_back(
                static_cast<std::uint8_t>(parse_unsigned(run.substr(at, 2), 16).value()));
    return bytes;
}

std::vector<rpbp::Frame> frames_in(ByteView stream) {
    rpbp::Decoder decoder;
    decoder.feed(stream);
    std::vector<rpbp::Frame> frames;
    while (const auto found = decoder.next())
        if (const auto* frame = std::get_if<rpbp::Frame>(&*found))
            frames.push_back(*frame);
    return frames;
}

} // namespace lp55::test
