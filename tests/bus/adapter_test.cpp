// SPDX-License-Identifier: GPL-2.0-only
// The choice among i2c-dev's calls, on stand-ins for adapters as Linux 6.12's drivers present them.
#include "bus/adapter.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"

#include <gmock/gmock.h>
#include <linux/i2c.h>

#include <cerrno>

namespace lp55::test::adapter_test {
namespace {

using namespace testing;
using namespace std::chrono_literals;

constexpr I2cAddress chip_address{0x32};
constexpr unsigned long bytes_and_blocks = I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_I2C_BLOCK;

struct Traits {
    const char* name;
    unsigned long functions = I2C_FUNC_I2C | bytes_and_blocks;
    bool performs_block_reads = true;
    bool combines_messages = true;
    std::size_t longest_write = 8192;
    int too_long = EOPNOTSUPP;
    std::size_t longest_read = 8192;
    int no_answer = ENXIO;
};

void PrintTo(const Traits& traits, std::ostream* out) {
    *out << traits.name;
}

// hid-mcp2221.c sends a block read's index, and never the command to read.
constexpr Traits mcp2221{.name = "Mcp2221", .performs_block_reads = false};
// hid-cp2112.c has room for 61 bytes in a report, and takes a NACK for a timeout.
constexpr Traits cp2112_revision1{.name = "Cp2112Revision1",
                                  .combines_messages = false,
                                  .longest_write = 61,
                                  .too_long = EINVAL,
                                  .no_answer = ETIMEDOUT};
constexpr Traits smbus_only{.name = "SmbusOnly", .functions = bytes_and_blocks};
constexpr Traits bytes_only{.name = "BytesOnly", .functions = I2C_FUNC_SMBUS_BYTE_DATA};
// The I2C core enforces a driver's i2c_adapter_quirks, on emulated SMBus calls too.
constexpr Traits short_messages{.name = "ShortMessages", .longest_write = 9, .longest_read = 8};

class FakeAdapter final : public I2cAdapter {
public:
    FakeAdapter(const Traits& traits, I2cBus& wire, I2cAddress address, int& refusals)
        : traits_(traits), wire_(&wire), address_(address), refusals_(&refusals) {}

    unsigned long functions() const override { return traits_.functions; }

    int transfer(std::span<const I2cMessage> messages) override {
        if (messages.size() > 1 && !traits_.combines_messages) {
            ++*refusals_;
            return -EOPNOTSUPP;
        }
        return send(I2C_FUNC_I2C, messages);
    }

    int read_byte(std::uint8_t index) override {
        std::uint8_t value = 0;
        const int result = read(I2C_FUNC_SMBUS_BYTE_DATA, index, {&value, 1});
        return result < 0 ? result : value;
    }

    int write_byte(std::uint8_t index, std::uint8_t value) override {
        return write(I2C_FUNC_SMBUS_BYTE_DATA, index, {&value, 1});
    }

    int read_block(std::uint8_t index, std::span<std::uint8_t> values) override {
        EXPECT_LE(values.size(), 32);
        if (traits_.performs_block_reads)
            return read(I2C_FUNC_SMBUS_I2C_BLOCK, index, values);
        // In the ENABLE register, this says that the chip has been started.
        std::ranges::fill(values, 0x40);
        return static_cast<int>(values.size());
    }

    int write_block(std::uint8_t index, std::span<const std::uint8_t> values) override {
        EXPECT_LE(values.size(), 32);
        return write(I2C_FUNC_SMBUS_I2C_BLOCK, index, values);
    }

private:
    int read(unsigned long function, std::uint8_t index, std::span<std::uint8_t> values) {
        const int result =
            send(function, {{{address_, false, {&index, 1}}, {address_, true, values}}});
        return result < 0 ? result : static_cast<int>(values.size());
    }

    int write(unsigned long function, std::uint8_t index, std::span<const std::uint8_t> values) {
        std::vector<std::uint8_t> bytes(values.begin(), values.end());
        bytes.insert(bytes.begin(), index);
        return std::min(0, send(function, {{{address_, false, bytes}}}));
    }

    int send(unsigned long function, std::span<const I2cMessage> messages) {
        if ((traits_.functions & function) == 0)
            return -EOPNOTSUPP;
        for (const auto& each : messages)
            if (each.data.size() > (each.is_read ? traits_.longest_read : traits_.longest_write))
                return -traits_.too_long;
        const int code = errno_of([&] { wire_->transfer(messages); });
        return code == 0       ? static_cast<int>(messages.size())
               : code == ENXIO ? -traits_.no_answer
                               : -code;
    }

    Traits traits_;
    I2cBus* wire_;
    I2cAddress address_;
    int* refusals_;
};

/// An N900's chip, as after power-on, behind an adapter.
struct Wired {
    explicit Wired(const Traits& adapter) : traits(adapter) {}

    std::unique_ptr<I2cBus> open_bus(I2cAddress address = chip_address) {
        return bus_over(std::make_unique<FakeAdapter>(traits, station.bus(), address, refusals),
                        address, "the adapter");
    }

    void load(const std::vector<Station::Program>& programs,
              const std::string& device = "i2c:1:0x32") {
        Host host = station.host();
        host.open_adapter = [&](unsigned, I2cAddress address, bool) { return open_bus(address); };
        DeviceChoice choice = station.choice();
        choice.device = device;
        open_device(host, choice)->load(station.programs(programs), {});
    }

    Traits traits;
    Station station{Route::i2c};
    int refusals = 0;
};

class AnyAdapter : public TestWithParam<Traits> {
protected:
    Wired wired{GetParam()};
    Station& station = wired.station;
};

INSTANTIATE_TEST_SUITE_P(, AnyAdapter,
                         Values(mcp2221, cp2112_revision1, smbus_only, bytes_only, short_messages),
                         PrintToStringParamName());

TEST_P(AnyAdapter, AFirstLoadGivesTheBoardsCurrents) {
    wired.load({{1, "9d80 40ff c000", LedMask::all()}});
    station.watch(10ms);
    for (const Led led : all_leds)
        EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(led), 5);
    EXPECT_THAT(station.violations(), IsEmpty());
}

TEST_P(AnyAdapter, LoadsAndRunsAllOfMemory) {
    wired.load({{1, counting_program(d(1), 96)}});
    EXPECT_EQ(first(95, levels(station.watch(1s), d(1))), one_round_of(94));
    EXPECT_THAT(station.violations(), IsEmpty());
}

TEST_P(AnyAdapter, ReadsALongRunOfRegisters) {
    const auto bus = wired.open_bus();
    // From the nine currents to the three start addresses, which is more than a block holds.
    std::array<std::uint8_t, 0x4f - 0x26> values{};
    Registers(*bus, chip_address).read(0x26, values);
    EXPECT_THAT(std::vector(values.begin(), values.begin() + 9), Each(0xaf));
    EXPECT_THAT(std::vector(values.end() - 3, values.end()), ElementsAre(0x00, 0x08, 0x10));
}

TEST_P(AnyAdapter, AMissingChipGetsTheWiringHint) {
    const auto load = [&] { wired.load({{1, "9d01 40ff c000"}}, "i2c:1:0x33"); };
    EXPECT_THAT(problem_of(load), IsProblem(Diag::chip_not_answering, "wiring"));
    EXPECT_EQ(errno_of(load), GetParam().no_answer);
}

TEST(Adapters, ThoseWithBurstsNeedNoMoreTrafficThanAPerfectBus) {
    const std::vector<Station::Program> programs{{1, counting_program(d(1), 96)}};
    const Station perfect(Route::i2c);
    perfect.load(programs);
    for (const Traits& traits : {mcp2221, cp2112_revision1}) {
        Wired wired(traits);
        wired.load(programs);
        EXPECT_EQ(wired.station.bus().traffic(), perfect.bus().traffic()) << traits.name;
    }
}

TEST(Adapters, ARefusedKindOfReadIsNotTriedAgain) {
    Wired wired(cp2112_revision1);
    wired.load({{1, counting_program(d(1), 96)}});
    EXPECT_EQ(wired.refusals, 1);
}

TEST(Adapters, ABusErrorIsNoReasonToTryTheBlockRead) {
    Wired wired(mcp2221);
    const auto bus = wired.open_bus();
    Registers registers(*bus, chip_address);
    std::array<std::uint8_t, 2> currents{};
    wired.station.bus().fail_transfer(1);
    EXPECT_EQ(errno_of([&] { registers.read(0x26, currents); }), EIO);
    registers.read(0x26, currents);
    EXPECT_THAT(currents, Each(0xaf));
}

TEST(Adapters, OneThatCannotReachARegisterIsRefused) {
    Wired wired({.name = "Quick", .functions = I2C_FUNC_SMBUS_QUICK});
    EXPECT_EQ(errno_of([&] { wired.open_bus(); }), EOPNOTSUPP);
}

} // namespace
} // namespace lp55::test::adapter_test
