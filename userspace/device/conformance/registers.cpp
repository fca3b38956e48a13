// SPDX-License-Identifier: GPL-2.0-only
// What registers hold. These come first, because later experiments read levels.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

using namespace words;
using namespace std::chrono_literals;

std::string reset_byte(TestBench& bench) {
    return bench.reset_was_acknowledged() ? "acknowledged" : "not acknowledged";
}

std::string status_after_reset(TestBench& bench) {
    return fmt::format("STATUS = {:02x}", bench.read(reg::status));
}

std::string mask_busy(TestBench& bench) {
    bench.write(reg::status, 0);
    return (bench.read(reg::status) & reg::mask_busy) != 0 ? "MASK_BUSY = 1" : "MASK_BUSY = 0";
}

/// The chip is tested in standby, so that no LED can suffer if they turn out to do something.
std::string reserved_registers(TestBench& bench) {
    std::string values = "read";
    for (const unsigned index : {0x0fU, 0x1fU, 0x2fU}) {
        if (!bench.acknowledges(index, 0x5a))
            return fmt::format("a write to {:02x} is not acknowledged", index);
        values += fmt::format(" {:02x}", bench.read(index));
    }
    return values;
}

std::string word_commit(TestBench& bench) {
    bench.enter_load();
    bench.store(Address(0), {0x1234});
    bench.write(reg::memory, 0x56);
    const Word after_high = bench.fetch(Address(0));
    bench.write(reg::memory, 0x56);
    bench.write(reg::memory + 1, 0x78);
    return fmt::format("{:04x}, then {:04x}", after_high, bench.fetch(Address(0)));
}

std::string pwm_live(TestBench& bench) {
    bench.load({{mux_sel(1), set_pwm(77), branch(for_ever, 2)}});
    bench.start({engine1});
    bench.settle();
    return level_of_d1(bench);
}

std::string pwm_mapped_write(TestBench& bench) {
    pwm_live(bench);
    bench.write(reg::pwms, 5);
    return level_of_d1(bench);
}

std::string pwm_ratiometric(TestBench& bench) {
    bench.write(reg::ratiometric + 1, LedMask(d1).bits());
    return pwm_mapped_write(bench);
}

std::string led_test_start(TestBench& bench) {
    bench.write(reg::led_test_control, reg::led_test_start | reg::channel_vdd);
    bench.clock().sleep(10ms);
    return fmt::format("LED TEST CONTROL = {:02x}", bench.read(reg::led_test_control));
}

} // namespace

Experiments register_experiments() {
    return {
        {"reset-byte", "the reset byte is not acknowledged", "not acknowledged", reset_byte,
         Power::standby},
        {"status-after-reset", "STARTUP_BUSY and MASK_BUSY are set after a reset", "STATUS = 60",
         status_after_reset, Power::standby},
        {"mask-busy", "MASK_BUSY can be written", "MASK_BUSY = 0", mask_busy},
        {"reserved-registers", "reserved registers read 0, and drop writes", "read 00 00 00",
         reserved_registers, Power::standby},
        {"word-commit", "a memory word is committed by its low byte", "1234, then 5678",
         word_commit},
        {"pwm-live", "the PWM register of a mapped LED reads the live level", "D1 = 77", pwm_live},
        {"pwm-mapped-write", "the PWM register of a mapped LED drops writes", "D1 = 77",
         pwm_mapped_write},
        {"pwm-ratiometric", "the PWM register of a mapped, ratiometric LED takes writes", "D1 = 5",
         pwm_ratiometric},
        {"led-test-start", "the LED test's start bit reads as written", "LED TEST CONTROL = 90",
         led_test_start},
    };
}

} // namespace lp55::conformance
