// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_chip.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "program/hex.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace lp55 {
namespace {

constexpr std::array<std::string_view, 3> mode_names{"disabled", "load", "run"};
constexpr std::array<std::string_view, 7> colour_names{"white", "red",    "green", "blue",
                                                       "amber", "violet", "yellow"};
constexpr unsigned full_brightness = 255;

Error unexpected(const std::string& path, std::string_view value) {
    return Error(fmt::format("{} reads '{}', which makes no sense", path, value), EPROTO);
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

SysfsChip::SysfsChip(Sysfs& sysfs, std::string path, const Chip& chip, Board board)
    : sysfs_(&sysfs), path_(std::move(path)), chip_(&chip), board_(std::move(board)),
      patched_(sysfs.exists(path_ + "/program_memory")) {}

std::string SysfsChip::name() const {
    const auto last = path_.substr(path_.rfind('/') + 1);
    return last.find('-') != std::string::npos ? last : path_;
}

std::string SysfsChip::attribute(Engine engine, std::string_view suffix) const {
    return fmt::format("{}/engine{}_{}", path_, engine.number(), suffix);
}

std::string SysfsChip::attribute(const BoardLed& led, std::string_view name) const {
    return fmt::format("{}/leds/{}/{}", path_, led.name, name);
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

Words SysfsChip::read_memory() const {
    const auto path = path_ + "/program_memory";
    const auto text = sysfs_->read(path);
    auto words = read_hex(std::make_shared<Source>(path, text)).words;
    if (words.size() != chip_->memory_words)
        throw unexpected(path, trim(text));
    return words;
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

std::optional<Address> SysfsChip::row(Engine engine) const {
    const auto path = attribute(engine, "row");
    const auto text = read_line(path);
    return text == "none" ? std::nullopt : std::optional(parse_address(path, text));
}

std::string SysfsChip::trigger(const BoardLed& led) const {
    // The file lists all triggers, with the chosen one in brackets.
    const auto list = sysfs_->try_read(attribute(led, "trigger")).value_or("");
    const auto open = list.find('[');
    if (open == std::string::npos)
        return "";
    const auto chosen = list.substr(open + 1, list.find(']', open) - open - 1);
    return chosen == "none" ? "" : chosen;
}

void SysfsChip::restore_brightness(const BoardLed& led) const {
    const auto path = attribute(led, "brightness");
    sysfs_->write(path, read_line(path));
}

void SysfsChip::restore_brightness(LedMask outputs) const {
    for (const auto& led : board_.leds)
        if (outputs.contains(led.output) && trigger(led).empty())
            restore_brightness(led);
}

std::pair<std::vector<Level>, std::size_t> SysfsChip::colour_levels(const BoardLed& led) const {
    const auto brightness_path = attribute(led, "brightness");
    const Level overall = parse_byte(brightness_path, read_line(brightness_path));
    const auto index_path = attribute(led, "multi_index");
    if (!sysfs_->exists(index_path))
        return {{overall}, 0};

    const auto intensity_path = attribute(led, "multi_intensity");
    const auto intensities = read_line(intensity_path);
    std::vector<Level> levels;
    for (const auto intensity : split(intensities, ' '))
        levels.push_back(static_cast<Level>(
            unsigned{overall} * parse_byte(intensity_path, intensity) / full_brightness));

    const auto index = read_line(index_path);
    const auto colours = split(index, ' ');
    const auto own =
        std::ranges::find(colours, colour_names.at(static_cast<std::size_t>(led.colour)));
    if (own == colours.end() || colours.size() != levels.size())
        throw unexpected(index_path, index);
    return {levels, static_cast<std::size_t>(own - colours.begin())};
}

Level SysfsChip::brightness(const BoardLed& led) const {
    const auto [levels, own] = colour_levels(led);
    return levels[own];
}

void SysfsChip::set_brightness(const BoardLed& led, Level level) const {
    if (!sysfs_->exists(attribute(led, "multi_index"))) {
        sysfs_->write(attribute(led, "brightness"), std::to_string(level));
        return;
    }
    auto [levels, own] = colour_levels(led);
    levels[own] = level;
    std::vector<std::string> intensities;
    intensities.reserve(levels.size());
    for (const Level each : levels)
        intensities.push_back(std::to_string(each));
    sysfs_->write(attribute(led, "multi_intensity"), join(intensities, " ") + "\n");
    sysfs_->write(attribute(led, "brightness"), std::to_string(full_brightness));
}

std::optional<Current> SysfsChip::current(const BoardLed& led) const {
    const auto path = attribute(led, "led_current");
    if (!sysfs_->exists(path))
        return std::nullopt;
    return Current{parse_byte(path, read_line(path))};
}

void SysfsChip::set_current(const BoardLed& led, Current current) const {
    sysfs_->write(attribute(led, "led_current"), std::to_string(current.tenths_ma));
}

void SysfsChip::note_current(LedMask outputs, Current current) {
    for (auto& led : board_.leds)
        if (outputs.contains(led.output))
            led.current = current;
}

} // namespace lp55
