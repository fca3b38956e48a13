// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "device/device.hpp"
#include "device/sysfs/sysfs_chip.hpp"

#include <functional>

namespace lp55 {

/// A chip through its kernel driver, stock or patched. What the driver cannot do is Unsupported.
class SysfsDevice final : public Device {
public:
    SysfsDevice(SysfsChip files, Clock& clock) : files_(std::move(files)), clock_(&clock) {}

    const SysfsChip& files() const { return files_; }

    std::string name() const override { return files_.name(); }
    /// Only the LP5523's patched driver can be told from the stock one.
    Route route() const override;
    const Chip& chip() const override { return files_.chip(); }
    const Board& board() const override { return files_.board(); }

    LoadReport load(const ProgramSet& programs, const LoadOptions& options) override;
    /// If some turn out to have no program, the others run, and the Error has ENOEXEC.
    void run(const std::vector<Engine>& engines) override;
    std::vector<Engine> run_again(const std::vector<Engine>& engines) override;
    /// Where memory cannot be read and other engines go on, only engineN_leds tells whose LED is
    /// whose.
    void stop(const std::vector<Engine>& engines) override;

    DeviceStatus status() override;
    Memory read_memory(Restart restart) override;

    void check_brightness(Led led, Level level) const override;
    void set_brightness(Led led, Level level) override;
    void set_fader(Fader fader, Level level) override;
    void assign_fader(Led led, std::optional<Fader> fader) override;
    void set_variable_d(std::uint8_t value) override;

    void set_dimming(Dimming dimming) override;
    std::vector<std::string> self_test() override;

private:
    void check_current_is_settable(Led led) const override;
    void write_current(Led led, Current current) override;
    const CurrentPolicy& policy() const override { return files_.policy; }
    void replace_board(Board board) override { files_.set_board(std::move(board)); }

    /// Takes the chip's lock, and adds advice to the driver's errors.
    void exclusively(const std::function<void()>& work) const;
    bool is(Family family) const { return chip().family == family; }
    /// Throws Unsupported, for what no route could do.
    void require_full_chip(std::string_view feature) const;

    SysfsChip files_;
    Clock* clock_;
};

} // namespace lp55
