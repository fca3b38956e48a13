// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "device/sysfs.hpp"
#include "isa/chip.hpp"
#include "program/image.hpp"

#include <optional>
#include <string>

namespace lp55 {

/// A chip's attributes, with types. The kernel's
/// Documentation/ABI/testing/sysfs-bus-i2c-devices-lp55xx, which the series adds, describes them.
class SysfsChip {
public:
    SysfsChip(Sysfs& sysfs, std::string path, const Chip& chip, Board board);

    Sysfs& sysfs() const { return *sysfs_; }
    const std::string& path() const { return path_; }
    /// Such as "2-0032".
    std::string name() const;
    const Chip& chip() const { return *chip_; }
    const Board& board() const { return board_; }
    /// Only the LP5523's patched driver can be told from the stock one.
    bool is_patched() const { return patched_; }

    /// These take a file in the chip's folder.
    bool has(std::string_view file) const;
    std::string read(std::string_view file) const;
    std::uint8_t read_byte(std::string_view file) const;
    void write(std::string_view file, std::string_view value) const;

    // The LP5562 has no files for single engines.
    /// The stock driver gives the last word written, which need not be true.
    Mode mode(Engine engine) const;
    void set_mode(Engine engine, Mode mode) const;
    /// On a basic chip, the colour that Linux gives the engine.
    LedMask leds(Engine engine) const;
    void set_leds(Engine engine, LedMask leds) const;
    void load(Engine engine, const Words& words) const;

    // The patched driver only.
    Words read_memory() const;
    void load_image(const Words& words) const;
    Address start(Engine engine) const;
    void set_start(Engine engine, Address start) const;
    std::optional<Address> row(Engine engine) const;

    /// Empty if no kernel trigger has the LED.
    std::string trigger(const BoardLed& led) const;
    /// Puts an LED back to the brightness that its class device has, undoing an engine's work.
    void restore_brightness(const BoardLed& led) const;
    /// The same for those of `outputs` that no trigger has.
    void restore_brightness(LedMask outputs) const;
    /// What the kernel last asked for. An engine may have changed the output since.
    Level brightness(const BoardLed& led) const;
    /// The other colours of a multicolor LED keep their levels.
    void set_brightness(const BoardLed& led, Level level) const;

    /// Empty for a colour of a multicolor LED, which has no such file.
    std::optional<Current> current(const BoardLed& led) const;
    void set_current(const BoardLed& led, Current current) const;
    /// Changes only what board() says.
    void note_current(LedMask outputs, Current current);

private:
    std::string attribute(Engine engine, std::string_view suffix) const;
    std::string attribute(const BoardLed& led, std::string_view name) const;
    std::string read_line(const std::string& path) const;
    /// The levels of a class device's colours, and which of them is `led`.
    std::pair<std::vector<Level>, std::size_t> colour_levels(const BoardLed& led) const;

    Sysfs* sysfs_;
    std::string path_;
    const Chip* chip_;
    Board board_;
    bool patched_;
};

} // namespace lp55
