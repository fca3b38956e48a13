// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/bus_address.hpp"
#include "device/device.hpp"
#include "device/direct/direct_loader.hpp"

#include <functional>
#include <memory>

namespace lp55 {

class EngineControl;

struct Voltages {
    double supply = 0;
    double pump = 0;
    /// Across each LED when it is fully lit. Empty while an engine runs.
    PerLed<std::optional<double>> leds;
};

/// A chip whose registers we reach ourselves, over an I2C adapter or a USB bridge. A call that
/// needs light from a chip in standby starts it, with the board's currents. On a chip that was
/// started by someone else, it first lowers the currents that are above their ratings.
class DirectDevice final : public Device {
public:
    DirectDevice(std::shared_ptr<I2cBus> bus, const BusAddress& where, const Chip& chip,
                 Board board, Clock& clock, const DirectOptions& options = {});

    std::string name() const override { return where_.name(); }
    Route route() const override { return where_.adapter ? Route::i2c : Route::usb; }
    const Chip& chip() const override { return registers_.chip(); }
    const Board& board() const override { return board_; }
    I2cBus& bus() const { return *bus_; }
    I2cAddress address() const { return where_.address; }

    LoadReport load(const ProgramSet& programs, const LoadOptions& options) override;
    void run(const std::vector<Engine>& engines) override;
    void stop(const std::vector<Engine>& engines) override;
    DeviceStatus status() override;
    Memory read_memory(Restart restart) override;
    void check_brightness(Led led, Level /*level*/) const override { check_output(led); }
    void set_brightness(Led led, Level level) override;
    void set_fader(Fader fader, Level level) override;
    void assign_fader(Led led, std::optional<Fader> fader) override;
    void set_variable_d(std::uint8_t value) override;
    void set_dimming(Dimming dimming) override;
    std::optional<Dimming> chosen_dimming() const override { return options_.dimming; }
    std::vector<std::string> self_test() override;

    /// Returns status(), with the program counters of running engines too. The datasheet promises
    /// those only in hold, but they are reported to read true.
    DeviceStatus observe();
    /// Lets an engine do one instruction, or finish the one that it is in, and then holds it.
    /// Returns false if that takes longer than `patience`; it will then hold later.
    bool step(Engine engine, Duration patience);
    /// The engines that have raised an interrupt since the last call.
    std::vector<Engine> take_interrupts();
    int celsius();
    Voltages voltages();

private:
    void check_current_is_settable(Led led) const override { check_output(led); }
    void write_current(Led led, Current current) override;
    const CurrentPolicy& policy() const override { return options_.currents; }
    void replace_board(Board board) override;
    void with_engines(const std::function<void(EngineControl&)>& work);
    /// `to_light` are the LEDs that `work` may light.
    void with_started_chip(LedMask to_light, const std::function<void(EngineControl&)>& work);
    void prepare_to_light(EngineControl& control, LedMask leds);
    DeviceStatus read_status(bool with_moving_pcs);
    void read_leds(const EngineControl& control, unsigned config, DeviceStatus& status);
    const RegisterMap::Full& full_chip(const char* with_what) const;
    void check_output(Led led) const;

    std::shared_ptr<I2cBus> bus_;
    BusAddress where_;
    Board board_;
    DirectOptions options_;
    LedMask safe_leds_; ///< Those whose currents we have set or checked.
    ChipRegisters registers_;
};

} // namespace lp55
