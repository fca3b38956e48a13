// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/class_led.hpp"

#include "base/strings.hpp"
#include "board/led_colour.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>

namespace lp55::fakes {
namespace {

constexpr std::array<std::string_view, 3> triggers{"none", "timer", "pattern"};

} // namespace

ClassLed::ClassLed(DriverKind kind, Registers registers, std::string name, LedConfig config)
    : kind_(kind), registers_(registers), name_(std::move(name)), config_(std::move(config)),
      intensities_(config_.parts.size()) {
    // The driver does not pass a multicolor LED's default trigger on.
    if (!config_.is_multicolour() && std::ranges::count(triggers, config_.default_trigger) > 0)
        trigger_ = config_.default_trigger;
}

void ClassLed::set_brightness(unsigned brightness) {
    brightness_ = std::min(brightness, 255U);
    if (brightness == 0)
        trigger_ = "none";
    write_levels();
}

/// The LED core does this from a work queue, so no error reaches the writer.
void ClassLed::write_levels() {
    ignoring_errors([&] {
        if (!config_.is_multicolour()) {
            registers_.write(lp5523_reg::pwms + config_.output, brightness_);
            return;
        }
        for (std::size_t i = 0; i < config_.parts.size(); ++i)
            registers_.write(lp5523_reg::pwms + config_.parts[i].output,
                             (brightness_ * intensities_[i] + 127) / 255 & 0xff);
    });
}

void ClassLed::set_current(std::string_view text) {
    const unsigned current = parse_at_most(text, config_.max_current);
    const auto write = [&] { registers_.write(lp5523_reg::currents + config_.output, current); };
    if (kind_ == DriverKind::stock)
        ignoring_errors(write);
    else
        write();
    config_.current = current;
}

std::string ClassLed::show_triggers() const {
    std::vector<std::string> names;
    names.reserve(triggers.size());
    for (const auto name : triggers)
        names.push_back(name == trigger_ ? fmt::format("[{}]", name) : std::string(name));
    return join(names, " ");
}

/// A trigger is remembered, but does nothing.
void ClassLed::set_trigger(std::string_view text) {
    const auto name = without_newline(text);
    if (std::ranges::count(triggers, name) == 0)
        refuse(EINVAL);
    if (trigger_ != "none")
        set_brightness(0);
    trigger_ = name;
}

std::string ClassLed::show_colours() const {
    std::vector<std::string> names;
    names.reserve(config_.parts.size());
    for (const auto& part : config_.parts)
        names.emplace_back(part.colour <= static_cast<unsigned>(LedColour::lime)
                               ? to_string(static_cast<LedColour>(part.colour))
                               : "(null)");
    return join(names, " ");
}

std::string ClassLed::show_intensities() const {
    std::vector<std::string> numbers;
    numbers.reserve(intensities_.size());
    for (const unsigned intensity : intensities_)
        numbers.push_back(std::to_string(static_cast<int>(intensity)));
    return join(numbers, " ");
}

/// The kernel reads each with sscanf("%i"), checks no range, and allows one more character.
void ClassLed::set_intensities(std::string_view text) {
    const std::string terminated(text);
    const char* at = terminated.c_str();
    auto intensities = intensities_;
    for (auto& intensity : intensities) {
        while (is_blank(*at))
            ++at;
        if (!is_digit(at[*at == '-' ? 1 : 0]))
            refuse(EINVAL);
        char* end = nullptr;
        intensity = static_cast<unsigned>(std::strtoll(at, &end, 0));
        at = end;
    }
    if (static_cast<std::size_t>(at - terminated.c_str()) + 1 < text.size())
        refuse(EINVAL);
    intensities_ = intensities;
    write_levels();
}

std::vector<Attribute> ClassLed::attributes() {
    std::vector<Attribute> all{
        {"brightness", [this] { return std::to_string(brightness_); },
         [this](std::string_view text) { set_brightness(parse_kernel_number(text, 10)); }},
        {"max_brightness", [] { return "255"; }, nullptr},
        {"trigger", [this] { return show_triggers(); },
         [this](std::string_view text) { set_trigger(text); }},
    };
    if (config_.is_multicolour()) {
        all.push_back({"multi_index", [this] { return show_colours(); }, nullptr});
        all.push_back({"multi_intensity", [this] { return show_intensities(); },
                       [this](std::string_view text) { set_intensities(text); }});
    } else {
        all.push_back({"led_current", [this] { return std::to_string(config_.current); },
                       [this](std::string_view text) { set_current(text); }});
        all.push_back(
            {"max_current", [this] { return std::to_string(config_.max_current); }, nullptr});
    }
    return all;
}

} // namespace lp55::fakes
