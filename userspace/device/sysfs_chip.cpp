// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_chip.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "program/hex.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>

namespace lp55 {
namespace {

constexpr std::array<std::string_view, 3> mode_names{"disabled", "load", "run"};

Error unexpected(const std::string& path, std::string_view value) {
    return Error(fmt::format("{} reads '{}', which makes no sense", path, value), EPROTO);
}

Address parse_address(const std::string& path, std::string_view text) {
    const auto index = parse_unsigned(text);
    if (!index || *index > 0xff)
        throw unexpected(path, text);
    return Address(*index);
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

} // namespace lp55
