// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/outputs/lp55_output.hpp"

#include "base/problem.hpp"
#include "pixels/curve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::pixels {
namespace {

std::uint8_t channel(Pixel pixel, LedColour colour) {
    switch (colour) {
    case LedColour::red:
        return pixel.r;
    case LedColour::green:
        return pixel.g;
    case LedColour::blue:
        return pixel.b;
    case LedColour::amber:
    case LedColour::orange:
    case LedColour::lime:
    case LedColour::yellow:
        return std::max(pixel.r, pixel.g);
    case LedColour::cyan:
        return std::max(pixel.g, pixel.b);
    case LedColour::violet:
    case LedColour::purple:
    case LedColour::pink:
        return std::max(pixel.r, pixel.b);
    case LedColour::white:
    case LedColour::ir:
    case LedColour::multi:
    case LedColour::rgb:
        break;
    }
    return std::max({pixel.r, pixel.g, pixel.b});
}

void require_idle_engines(const Device& device, const DeviceStatus& status) {
    for (const Engine engine : all_engines) {
        const EngineActivity activity = status.engines[engine].activity;
        // One that is held keeps its LEDs.
        if (activity == EngineActivity::running || activity == EngineActivity::held)
            throw Error({Diag::engine_busy,
                         fmt::format("engine {} of {} {}, and would override the frames",
                                     engine.index() + 1, device.name(),
                                     activity == EngineActivity::held ? "is held" : "is running"),
                         "stop it first with 'lp55ctl stop'"},
                        EBUSY);
    }
}

class Lp55Output final : public Output {
public:
    Lp55Output(std::unique_ptr<Device> device, std::uint8_t master_brightness, Dimming dimming,
               std::optional<Size> wanted)
        : device_(std::move(device)), master_brightness_(master_brightness), dimming_(dimming) {
        Board board = device_->board();
        if (wanted == Size{static_cast<int>(board.leds.size()), 1})
            board.rgb_lamps.clear();
        for (const Lamp& lamp : board.lamps()) {
            for (const Led output : lamp.outputs.leds())
                if (const BoardLed* led = board.find(output)) {
                    device_->check_brightness(output, 255);
                    leds_.push_back({output, led->colour, width_, std::nullopt});
                }
            ++width_;
        }
    }

    Size size() const override { return {width_, 1}; }

    void show(const Frame& frame, Duration /*time*/) override {
        for (StripLed& led : leds_) {
            const std::uint8_t brightness = channel(over_black(frame.at(led.x, 0)), led.colour);
            const auto power = curve_(dim(brightness, master_brightness_));
            // A logarithmic chip adds a curve of its own, which must not come on top of ours.
            set(led, dimming_ == Dimming::linear ? to_pwm8(power)
                                                 : level_for_duty(power / 65535.0, dimming_));
        }
    }

    void darken() override {
        for (StripLed& led : leds_)
            set(led, 0);
    }

private:
    struct StripLed {
        Led output;
        LedColour colour;
        int x;
        std::optional<Level> level; ///< Unknown at first, and after a write that failed.
    };

    void set(StripLed& led, Level level) {
        if (led.level == level)
            return;
        led.level.reset();
        device_->set_brightness(led.output, level);
        led.level = level;
    }

    std::unique_ptr<Device> device_;
    std::uint8_t master_brightness_;
    Dimming dimming_;
    Curve curve_;
    std::vector<StripLed> leds_;
    int width_ = 0;
};

} // namespace

std::unique_ptr<Output> lp55_output(std::unique_ptr<Device> device, std::uint8_t master_brightness,
                                    std::optional<Size> wanted) {
    const DeviceStatus status = device->status();
    require_idle_engines(*device, status);
    const Dimming dimming =
        device->chosen_dimming().value_or(status.dimming.value_or(Dimming::linear));
    return std::make_unique<Lp55Output>(std::move(device), master_brightness, dimming, wanted);
}

} // namespace lp55::pixels
