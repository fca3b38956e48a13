// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"
#include "pixels/strips/byte_strip.hpp"

namespace lp55::pixels {

/// A device of the p44-ledchain driver, loaded with a variable LED type, or a file in its format.
/// Each frame is one write(), with its own header. A write would abort the frame that the driver is
/// sending, so it waits until the driver reports that it is ready.
class LedchainStrip final : public ByteStrip {
public:
    static constexpr std::size_t max_leds = 2048;

    /// An ordinary file is emptied, or made; but nothing is ever made under /dev.
    LedchainStrip(std::string path, Clock& clock, const LedType& type, std::size_t count);

private:
    void send_bytes(Bytes channels) override;
    void wait_until_ready() const;

    std::string path_;
    Bytes header_;
    UniqueFd fd_;
    Clock* clock_;
    bool has_status_;
    Pause shifting_; ///< The estimate for a device that reports nothing.
};

} // namespace lp55::pixels
