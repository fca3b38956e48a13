// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/current_limit.hpp"
#include "device/sysfs/class_devices.hpp"
#include "isa/chip.hpp"
#include "program/image.hpp"

#include <optional>
#include <string>

namespace lp55 {

/// A chip's attributes, with types. The kernel's
/// Documentation/ABI/testing/sysfs-bus-i2c-devices-lp55xx, which the series adds, describes them.
class SysfsChip {
public:
    SysfsChip(Sysfs& sysfs, std::string path, const Chip& chip);

    Sysfs& sysfs() const { return *sysfs_; }
    const std::string& path() const { return path_; }
    /// Such as "2-0032".
    std::string name() const;
    const Chip& chip() const { return *chip_; }
    const Board& board() const { return leds_.board; }
    void set_board(Board board) { leds_.board = std::move(board); }
    const DriverFaults& faults() const { return faults_; }

    /// Throws Error if any access to the chip's attributes could make the kernel oops.
    void check_driver_survives() const;

    CurrentPolicy policy;
    /// Only the LP5523's patched driver can be told from the stock one.
    bool is_patched() const { return patched_; }

    /// These take a file in the chip's directory.
    bool has(std::string_view file) const;
    std::string read(std::string_view file) const;
    std::uint8_t read_byte(std::string_view file) const;
    void write(std::string_view file, std::string_view value) const;

    // The LP5562 has no files for single engines.
    /// The stock driver gives the last word written, which need not be true.
    Mode mode(Engine engine) const;
    void set_mode(Engine engine, Mode mode) const;
    /// Returns nothing if the driver cannot tell.
    std::optional<bool> has_ended(Engine engine) const;
    /// Returns engineN_leds, or on a basic chip the colour that Linux gives the engine.
    LedMask leds(Engine engine) const;
    void set_leds(Engine engine, LedMask leds) const;
    void load(Engine engine, const Words& words) const;

    // The patched driver only.
    Words read_memory() const;
    /// Reads only an engine's program and then its LED row, if it has one. Returns nothing if the
    /// driver is from before engineN_load could be read.
    std::optional<Words> read_program(Engine engine) const;
    void load_image(const Words& words) const;
    Address start(Engine engine) const;
    void set_start(Engine engine, Address start) const;
    std::optional<Address> row(Engine engine) const;
    /// Returns the names of the class devices that have a hw_pattern, even one that has ended.
    std::vector<std::string> leds_with_hw_pattern() const;
    /// Whether a hw_pattern has borrowed the engine, which must be running.
    bool plays_hw_pattern(Engine engine) const;

    const std::vector<LedClassDevice>& class_devices() const { return leds_.class_devices; }
    /// Returns the class devices that may drive an output.
    std::vector<const LedClassDevice*> class_devices_on(Led output) const;
    /// The one that is known to drive it, or null. The accessors below that write need one.
    const LedClassDevice* class_device(Led output) const;
    std::string attribute(const LedClassDevice& device, std::string_view name) const;

    /// Returns nothing if no kernel trigger has the LED.
    std::string trigger(const LedClassDevice& device) const;
    std::string trigger(Led output) const;
    /// Puts LEDs back to the brightness that their class device has, undoing an engine's work.
    void restore_brightness(const LedClassDevice& device) const;
    /// Restores those of `outputs` that no trigger has.
    void restore_brightness(LedMask outputs) const;
    /// What the kernel last asked for. An engine may have changed the output since.
    Level brightness(Led output) const;
    /// The other colours of a multicolor LED keep their levels.
    void set_brightness(Led output, Level level) const;

    /// What a plain LED's led_current says.
    Current current(const LedClassDevice& device) const;
    /// One value if the output's current is known, and otherwise all that it may have.
    std::set<Current> possible_currents(Led output) const;
    /// Whether the probe may have written a current that the output's led_current does not show.
    bool has_stray_current(Led output) const;
    void set_current(const LedClassDevice& device, Current current) const;

private:
    std::string attribute(Engine engine, std::string_view suffix) const;
    std::string read_line(const std::string& path) const;
    /// The level of each of a class device's colours, and which of them is on `output`.
    std::pair<std::vector<Level>, std::size_t> colour_levels(Led output) const;

    Sysfs* sysfs_;
    std::string path_;
    const Chip* chip_;
    DriverFaults faults_;
    DriverLeds leds_;
    bool patched_;
};

} // namespace lp55
