// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/sysfs_chip.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "program/hex.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lp55 {
namespace {

constexpr std::array<std::string_view, 3> mode_names{"disabled", "load", "run"};
constexpr unsigned full_brightness = 255;

Error unexpected(const std::string& path, std::string_view value) {
    return Error({Diag::device_error, fmt::format("unexpected value in {}: '{}'", path, value)},
                 EPROTO);
}

std::uint8_t parse_byte(const std::string& path, std::string_view text) {
    const auto value = parse_unsigned(text);
    if (!value || *value > 0xff)
        throw unexpected(path, text);
    return static_cast<std::uint8_t>(*value);
}

Address parse_address(const std::string& path, std::string_view text) {
    return Address(parse_byte(path, text));
}

} // namespace

SysfsChip::SysfsChip(Sysfs& sysfs, std::string path, const Chip& chip)
    : sysfs_(&sysfs), path_(std::move(path)), chip_(&chip), faults_(find_driver_faults(sysfs)),
      leds_(read_driver_leds(sysfs, path_, chip, faults_)),
      patched_(sysfs.exists(path_ + "/program_memory")) {}

void SysfsChip::check_driver_survives() const {
    // The stock driver finds the chip through its first LED, which it sets up only if it is used.
    if (leds_.may_lack_first_led && faults_.ignores_multi_led_outputs && !patched_)
        throw Error({Diag::driver_would_crash,
                     fmt::format("an LED node of {} has no led-cur, and if that is the first node, "
                                 "the stock driver dereferences NULL",
                                 name()),
                     "add led-cur to the node or disable it, install the patched driver, or unbind "
                     "the driver and use direct I2C access"},
                    EFAULT);
}

std::string SysfsChip::name() const {
    const auto last = path_.substr(path_.rfind('/') + 1);
    return last.find('-') != std::string::npos ? last : path_;
}

std::string SysfsChip::attribute(Engine engine, std::string_view suffix) const {
    return fmt::format("{}/engine{}_{}", path_, engine.number(), suffix);
}

std::string SysfsChip::attribute(const LedClassDevice& device, std::string_view name) const {
    return fmt::format("{}/leds/{}/{}", path_, device.name, name);
}

std::string SysfsChip::read_line(const std::string& path) const {
    return std::string(trim(sysfs_->read(path)));
}

bool SysfsChip::has(std::string_view file) const {
    return sysfs_->exists(fmt::format("{}/{}", path_, file));
}

std::string SysfsChip::read(std::string_view file) const {
    return read_line(fmt::format("{}/{}", path_, file));
}

std::uint8_t SysfsChip::read_byte(std::string_view file) const {
    return parse_byte(fmt::format("{}/{}", path_, file), read(file));
}

void SysfsChip::write(std::string_view file, std::string_view value) const {
    sysfs_->write(fmt::format("{}/{}", path_, file), value);
}

Mode SysfsChip::mode(Engine engine) const {
    const auto path = attribute(engine, "mode");
    const auto text = read_line(path);
    for (std::size_t i = 0; i < mode_names.size(); ++i)
        if (text == mode_names[i])
            return static_cast<Mode>(i);
    throw unexpected(path, text);
}

void SysfsChip::set_mode(Engine engine, Mode mode) const {
    sysfs_->write(attribute(engine, "mode"), mode_names.at(static_cast<std::size_t>(mode)));
}

LedMask SysfsChip::leds(Engine engine) const {
    if (chip_->is_basic())
        return LedMask(Led::from_index(engine.index()));
    const auto path = attribute(engine, "leds");
    const auto text = read_line(path);
    if (const auto mask = LedMask::from_digits(text))
        return *mask;
    throw unexpected(path, text);
}

void SysfsChip::set_leds(Engine engine, LedMask leds) const {
    sysfs_->write(attribute(engine, "leds"), leds.digits());
}

void SysfsChip::load(Engine engine, const Words& words) const {
    sysfs_->write(attribute(engine, "load"), to_sysfs_string(words));
}

std::vector<std::string> SysfsChip::leds_with_hw_pattern() const {
    std::vector<std::string> names;
    for (const auto& led : class_devices())
        if (!trim(sysfs_->try_read(attribute(led, "hw_pattern")).value_or("")).empty())
            names.push_back(led.name);
    return names;
}

bool SysfsChip::plays_hw_pattern(Engine engine) const {
    if (leds_with_hw_pattern().empty())
        return false;
    // No running engine takes this write, but only a borrowed one refuses it with EBUSY.
    try {
        set_leds(engine, leds(engine));
        return false;
    } catch (const Error& error) {
        return error.code() == EBUSY;
    }
}

Words SysfsChip::read_memory() const {
    const auto path = path_ + "/program_memory";
    const auto text = sysfs_->read(path);
    auto words = read_hex(std::make_shared<Source>(path, text)).words;
    if (words.size() != chip_->memory_words)
        throw unexpected(path, trim(text));
    return words;
}

std::optional<Words> SysfsChip::read_program(Engine engine) const {
    const auto path = attribute(engine, "load");
    std::string text;
    try {
        text = sysfs_->read(path);
    } catch (const Error& error) {
        if (error.code() == EACCES)
            return std::nullopt;
        throw;
    }
    return trim(text).empty() ? Words() : read_hex(std::make_shared<Source>(path, text)).words;
}

void SysfsChip::load_image(const Words& words) const {
    sysfs_->write(path_ + "/program_memory", to_sysfs_string(words));
}

Address SysfsChip::start(Engine engine) const {
    const auto path = attribute(engine, "start");
    return parse_address(path, read_line(path));
}

void SysfsChip::set_start(Engine engine, Address start) const {
    sysfs_->write(attribute(engine, "start"), std::to_string(start.index()));
}

std::optional<bool> SysfsChip::has_ended(Engine engine) const {
    const auto path = attribute(engine, "ended");
    return sysfs_->exists(path) ? std::optional(read_line(path) == "1") : std::nullopt;
}

std::optional<Address> SysfsChip::row(Engine engine) const {
    const auto path = attribute(engine, "row");
    const auto text = read_line(path);
    return text == "none" ? std::nullopt : std::optional(parse_address(path, text));
}

std::vector<const LedClassDevice*> SysfsChip::class_devices_on(Led output) const {
    std::vector<const LedClassDevice*> found;
    for (const auto& device : leds_.class_devices)
        if (device.outputs.contains(output))
            found.push_back(&device);
    return found;
}

const LedClassDevice* SysfsChip::class_device(Led output) const {
    for (const LedClassDevice* device : class_devices_on(output))
        if (device->is_certain &&
            (!device->is_multicolour || leds_.outputs[output].intensity_index))
            return device;
    return nullptr;
}

std::string SysfsChip::trigger(const LedClassDevice& device) const {
    // The file lists all triggers, with the chosen one in brackets.
    const auto list = sysfs_->try_read(attribute(device, "trigger")).value_or("");
    const auto open = list.find('[');
    if (open == std::string::npos)
        return "";
    const auto chosen = list.substr(open + 1, list.find(']', open) - open - 1);
    return chosen == "none" ? "" : chosen;
}

std::string SysfsChip::trigger(Led output) const {
    const LedClassDevice* device = class_device(output);
    return device != nullptr ? trigger(*device) : "";
}

void SysfsChip::restore_brightness(const LedClassDevice& device) const {
    const auto path = attribute(device, "brightness");
    sysfs_->write(path, read_line(path));
}

void SysfsChip::restore_brightness(LedMask outputs) const {
    for (const auto& device : leds_.class_devices) {
        // One that is not certain is written only if every output that it may be is meant.
        const bool is_meant = device.is_certain ? !(device.outputs & outputs).empty()
                                                : device.outputs.without(outputs).empty();
        if (is_meant && !device.outputs.empty() && trigger(device).empty())
            restore_brightness(device);
    }
}

std::pair<std::vector<Level>, std::size_t> SysfsChip::colour_levels(Led output) const {
    const LedClassDevice& device = *class_device(output);
    const auto brightness_path = attribute(device, "brightness");
    const Level overall = parse_byte(brightness_path, read_line(brightness_path));
    if (!device.is_multicolour)
        return {{overall}, 0};

    const auto intensity_path = attribute(device, "multi_intensity");
    const auto intensities = read_line(intensity_path);
    std::vector<Level> levels;
    for (const auto intensity : split(intensities, ' '))
        levels.push_back(static_cast<Level>(
            unsigned{overall} * parse_byte(intensity_path, intensity) / full_brightness));
    const std::size_t own = leds_.outputs[output].intensity_index.value();
    if (own >= levels.size())
        throw unexpected(intensity_path, intensities);
    return {levels, own};
}

Level SysfsChip::brightness(Led output) const {
    const auto [levels, own] = colour_levels(output);
    return levels[own];
}

void SysfsChip::set_brightness(Led output, Level level) const {
    const LedClassDevice& device = *class_device(output);
    if (!device.is_multicolour) {
        sysfs_->write(attribute(device, "brightness"), std::to_string(level));
        return;
    }
    auto [levels, own] = colour_levels(output);
    levels[own] = level;
    sysfs_->write(attribute(device, "multi_intensity"),
                  fmt::format("{}\n", fmt::join(levels, " ")));
    sysfs_->write(attribute(device, "brightness"), std::to_string(full_brightness));
}

Current SysfsChip::current(const LedClassDevice& device) const {
    const auto path = attribute(device, "led_current");
    return {parse_byte(path, read_line(path))};
}

std::set<Current> SysfsChip::possible_currents(Led output) const {
    auto currents = leds_.outputs[output].probe_currents;
    for (const LedClassDevice* device : class_devices_on(output))
        if (!device->is_multicolour)
            currents.insert(current(*device));
    return currents.empty() ? std::set{reset_current} : currents;
}

bool SysfsChip::has_stray_current(Led output) const {
    const LedClassDevice* device = class_device(output);
    return device != nullptr && !device->is_multicolour &&
           !leds_.outputs[output].probe_currents.empty();
}

void SysfsChip::set_current(const LedClassDevice& device, Current current) const {
    sysfs_->write(attribute(device, "led_current"), std::to_string(current.tenths_ma));
}

} // namespace lp55
