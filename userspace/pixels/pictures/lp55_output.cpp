// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/pictures/lp55_output.hpp"

#include "pixels/curve.hpp"

#include <fmt/core.h>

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
    case LedColour::yellow:
        return std::max(pixel.r, pixel.g);
    case LedColour::violet:
        return std::max(pixel.r, pixel.b);
    case LedColour::white:
        break;
    }
    return std::max({pixel.r, pixel.g, pixel.b});
}

void require_idle_engines(Device& device) {
    const DeviceStatus status = device.status();
    for (const Engine engine : all_engines) {
        const Occupation occupation = status.engines[engine].occupation;
        // One that is held keeps its LEDs.
        if (occupation == Occupation::running || occupation == Occupation::held)
            throw Error(fmt::format("engine {} of {} {}, and would overrule the frames; stop it "
                                    "first with 'lp55ctl stop'",
                                    engine.index() + 1, device.name(),
                                    occupation == Occupation::held ? "is held" : "is running"),
                        EBUSY);
    }
}

class Lp55Output final : public Output {
public:
    Lp55Output(std::unique_ptr<Device> device, std::uint8_t master_brightness)
        : device_(std::move(device)), master_brightness_(master_brightness) {
        const Board& board = device_->board();
        for (const Lamp& lamp : board.lamps()) {
            for (const Led output : lamp.outputs.leds())
                if (const BoardLed* led = board.find(output))
                    leds_.push_back({output, led->colour, width_, std::nullopt});
            ++width_;
        }
    }

    Size size() const override { return {width_, 1}; }

    void show(const Frame& frame, Duration /*time*/) override {
        for (StripLed& led : leds_) {
            const std::uint8_t brightness = channel(over_black(frame.at(led.x, 0)), led.colour);
            set(led, to_pwm8(curve_(dim(brightness, master_brightness_))));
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
    Curve curve_;
    std::vector<StripLed> leds_;
    int width_ = 0;
};

} // namespace

std::unique_ptr<Output> lp55_output(std::unique_ptr<Device> device,
                                    std::uint8_t master_brightness) {
    require_idle_engines(*device);
    return std::make_unique<Lp55Output>(std::move(device), master_brightness);
}

} // namespace lp55::pixels
