// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/bridge_strip.hpp"

#include "base/problem.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::pixels {
namespace {

constexpr auto verbatim = rpbp::PixelFormat::grb;
constexpr std::size_t pixel_size = rpbp::bytes_per_pixel(verbatim);

/// Without the LED subsystem, a firmware either describes nothing or does not know the command.
std::size_t capacity_of(rpbp::BridgeLeds& leds) {
    try {
        if (const auto info = leds.info(); info.outputs > 0)
            return info.max_pixels * pixel_size;
    } catch (const rpbp::BridgeError& refusal) {
        if (refusal.status() != rpbp::Status::not_found &&
            refusal.status() != rpbp::Status::not_supported)
            throw;
    }
    throw Error({Diag::device_error, "the USB bridge's firmware was built without LED support",
                 "rebuild it with RPBRIDGE_HAVE_LED"},
                ENOTSUP);
}

} // namespace

BridgeStrip::BridgeStrip(std::shared_ptr<rpbp::Bridge> bridge, Clock& clock, const LedType& type,
                         std::size_t count)
    : ByteStrip(*type.chip, type.layout->name, count), leds_(std::move(bridge)),
      reset_(clock, type.chip->reset - rpbp::led_latch),
      pixels_((count * bytes_per_led(type) + pixel_size - 1) / pixel_size) {
    check_led_count(count, capacity_of(leds_) / bytes_per_led(type), type,
                    "the USB bridge's firmware");
    leds_.configure(verbatim, pixels_);
    reset_.begin();
    shown_.resize(pixels_ * pixel_size);
}

void BridgeStrip::send_bytes(Bytes channels) {
    channels.resize(pixels_ * pixel_size);
    if (channels == shown_)
        return;
    const Bytes before = std::exchange(shown_, {});
    const auto is_unchanged = [&](std::size_t at) {
        return !before.empty() && std::equal(&before[at], &before[at] + pixel_size, &channels[at]);
    };
    std::size_t begin = 0;
    std::size_t end = channels.size();
    while (is_unchanged(begin))
        begin += pixel_size;
    while (is_unchanged(end - pixel_size))
        end -= pixel_size;

    if (before.empty())
        restore_configuration();
    reset_.wait();
    leds_.write(begin, ByteView(channels).subspan(begin, end - begin));
    reset_.begin();
    shown_ = std::move(channels);
}

void BridgeStrip::clear() {
    const std::size_t known = std::exchange(shown_, {}).size();
    reset_.wait();
    leds_.clear();
    reset_.begin();
    shown_.resize(known);
}

/// Another program may have changed it. To configure regardless would blink the strip.
void BridgeStrip::restore_configuration() {
    if (const auto info = leds_.info(); info.format != verbatim || info.pixels != pixels_) {
        leds_.configure(verbatim, pixels_);
        reset_.begin();
    }
}

} // namespace lp55::pixels
