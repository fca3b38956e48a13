// SPDX-License-Identifier: GPL-2.0-only
#include "device/conformance/experiment.hpp"
#include "tests/support/problems.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "fakes/bus/fake_bus.hpp"
#include "fakes/chips/contrary.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cerrno>
#include <random>
#include <set>

namespace lp55::conformance {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr I2cAddress address{0x32};
constexpr Current low{7};

struct Link {
    Duration per_byte{};
    Duration max_latency{};
    std::size_t max_burst = 256;
    int chip_speed_percent = 100;
};

constexpr Link ideal;
constexpr Link at_100_khz{.per_byte = 90us, .max_latency = 10us};
constexpr Link usb_slow_chip{.per_byte = 90us, .max_latency = 8ms, .chip_speed_percent = 93};
constexpr Link usb_fast_chip{.per_byte = 90us, .max_latency = 8ms, .chip_speed_percent = 107};
constexpr Link single_bytes{.per_byte = 90us, .max_latency = 3ms, .max_burst = 1};

/// A chip that is lit, with a different current on each output and no auto-increment, behind a bus
/// that takes time. From its first reset on, the currents are watched whenever it is enabled.
class Rig final : public I2cBus, public Clock {
public:
    explicit Rig(fakes::Lp5523& chip, const Link& link = ideal) : chip_(&chip), link_(link) {
        bus.attach(address, chip);
        poke(reg::enable, reg::chip_enable);
        bus.advance(1ms);
        poke(reg::misc, reg::pump_mode | reg::internal_clock);
        for (const Led led : all_leds) {
            poke(reg::currents + led.index(), 20 + led.index());
            poke(reg::pwms + led.index(), 255);
        }
    }

    void transfer(std::span<const I2cMessage> messages) override {
        if (unplugged)
            throw errno_error("the I2C transfer failed", ENODEV);
        for (const auto& message : messages) {
            EXPECT_LE(message.data.size(), link_.max_burst + (message.is_read ? 0 : 1));
            sleep(link_.per_byte * (message.data.size() + 1));
        }
        sleep(link_.max_latency * (random_() % 101) / 100);
        try {
            bus.transfer(messages);
        } catch (const Error&) {
            watch_currents();
            throw;
        }
        watch_currents();
    }
    std::size_t max_burst() const override { return link_.max_burst; }

    Duration now() override { return now_; }
    void sleep(Duration duration) override {
        now_ += duration;
        bus.advance(duration * link_.chip_speed_percent / 100);
    }

    std::vector<Result> run_all(const Progress& progress = {}) {
        return run(*this, address, lp5523, *this, low, progress);
    }
    Result run_one(const Experiment& experiment) {
        return run_experiments({&experiment, 1}, *this, address, *this, low, {}).at(0);
    }

    bool is_put_back() {
        return peek(reg::enable) == 0 && chip_->light() == Levels{} &&
               std::ranges::all_of(all_leds, [&](Led led) {
                   return peek(reg::currents + led.index()) == 20 + led.index();
               });
    }

    fakes::FakeBus bus;
    bool unplugged = false;
    unsigned highest_current = 0;

private:
    void poke(unsigned index, unsigned value) { Registers(bus, address).write(index, value); }
    /// Past the bus, so that it is neither counted nor failed.
    unsigned peek(unsigned index) {
        std::array byte{static_cast<std::uint8_t>(index)};
        chip_->write(byte);
        chip_->read(byte);
        return byte[0];
    }

    void watch_currents() {
        const bool enabled = (peek(reg::enable) & reg::chip_enable) != 0;
        taken_over_ |= !enabled;
        if (enabled && taken_over_)
            for (const Led led : all_leds)
                highest_current = std::max(highest_current, peek(reg::currents + led.index()));
    }

    fakes::Lp5523* chip_;
    Link link_;
    std::minstd_rand random_;
    Duration now_{};
    bool taken_over_ = false;
};

/// Expects all to agree, and returns the names of those that could not be tested.
std::vector<std::string> untested_over(const Link& link) {
    fakes::Lp5523 chip;
    Rig rig(chip, link);
    std::size_t reported = 0;
    const auto results = rig.run_all([&](const Result&) { ++reported; });
    EXPECT_EQ(results.size(), all_experiments().size());
    EXPECT_EQ(reported, results.size());
    EXPECT_EQ(rig.highest_current, low.tenths_ma);
    EXPECT_TRUE(rig.is_put_back());

    std::vector<std::string> untested;
    for (const Result& result : results) {
        EXPECT_TRUE(result.agrees) << describe(result);
        if (!result.conclusive)
            untested.push_back(result.name);
    }
    return untested;
}

TEST(Conformance, AllAgreeOnTheModel) {
    EXPECT_THAT(untested_over(ideal), IsEmpty());
    EXPECT_THAT(untested_over(at_100_khz), IsEmpty());
}

TEST(Conformance, OnlyTheBusyBitEludesASlowBridge) {
    for (const Link& link : {usb_slow_chip, usb_fast_chip})
        EXPECT_THAT(untested_over(link), testing::IsSubsetOf({"engine-busy", "write-while-busy"}));
}

TEST(Conformance, ASingleByteAdapterCannotTestABurst) {
    EXPECT_THAT(untested_over({.max_burst = 1}), ElementsAre("pwm-burst"));
    EXPECT_THAT(untested_over(single_bytes),
                testing::IsSubsetOf({"engine-busy", "write-while-busy", "pwm-burst"}));
}

TEST(Conformance, EachExperimentDisagreesOnAChipThatTakesAnotherChoice) {
    const auto deviations = fakes::deviations();
    EXPECT_EQ(deviations.size(), all_experiments().size());
    for (const Experiment& experiment : all_experiments()) {
        const auto deviation =
            std::ranges::find(deviations, experiment.name, &fakes::Deviation::name);
        ASSERT_NE(deviation, deviations.end()) << experiment.name << " has no contrary fake";
        for (const Link& link : {ideal, at_100_khz, usb_slow_chip}) {
            fakes::ContraryLp5523 chip(*deviation);
            Rig rig(chip, link);
            const Result result = rig.run_one(experiment);
            if (result.conclusive || link.max_latency < 1ms)
                EXPECT_FALSE(result.agrees) << describe(result);
            EXPECT_TRUE(rig.is_put_back()) << experiment.name;
        }
    }
}

TEST(Conformance, TheContraryFakeAgreesUntilItIsGivenADeviation) {
    fakes::ContraryLp5523 chip({.name = "none", .executed = [](fakes::Executed&) {}});
    for (const Result& result : Rig(chip).run_all())
        EXPECT_EQ(result.observed, result.expected) << result.name;
}

TEST(Conformance, OnlyExperimentsAboutViolationsBreakTheDatasheetsRules) {
    const Experiments violations = violation_experiments();
    for (const Experiment& experiment : all_experiments()) {
        fakes::Lp5523 chip;
        Rig(chip).run_one(experiment);
        // Looking at ENABLE while the chip is busy is the rig's own doing.
        const bool broke = std::ranges::any_of(chip.violations(), [](const auto& violation) {
            return violation.rule != fakes::Rule::access_while_busy ||
                   violation.index != reg::enable;
        });
        EXPECT_EQ(broke, std::ranges::count(violations, experiment.name, &Experiment::name) == 1)
            << experiment.name;
    }
}

TEST(Conformance, TheChipIsPutBackWhicheverTransferFails) {
    for (const Experiment& experiment : all_experiments())
        for (const auto fault :
             {fakes::Fault::lost, fakes::Fault::cut_short, fakes::Fault::unacknowledged})
            for (std::size_t number = 1;; ++number) {
                fakes::Lp5523 chip;
                Rig rig(chip);
                rig.bus.fail_transfer(number, fault);
                test::error_of([&] { rig.run_one(experiment); });
                if (rig.bus.cancel_fault())
                    break;
                ASSERT_TRUE(rig.is_put_back()) << experiment.name << ", transfer " << number;
                ASSERT_LE(rig.highest_current, low.tenths_ma)
                    << experiment.name << ", transfer " << number;
            }
}

TEST(Conformance, ALostResetIsAnError) {
    fakes::Lp5523 chip;
    Rig rig(chip);
    rig.bus.fail_transfer(Led::count + 2); // After the currents and the mark.
    EXPECT_THAT(test::problem_of([&] { rig.run_all(); }),
                test::IsProblem(Diag::device_error, "reset"));
}

TEST(Conformance, ProgressCanInterrupt) {
    struct Interrupted {};
    fakes::Lp5523 chip;
    Rig rig(chip);
    const auto interrupt = [](const Result& result) {
        if (result.name == "pwm-live")
            throw Interrupted{};
    };
    EXPECT_THROW(rig.run_all(interrupt), Interrupted);
    EXPECT_TRUE(rig.is_put_back());
}

TEST(Conformance, SaysSoIfTheChipCannotBePutBack) {
    fakes::Lp5523 chip;
    Rig rig(chip);
    EXPECT_THAT(
        test::problem_of([&] { rig.run_all([&](const Result&) { rig.unplugged = true; }); }),
        test::IsProblem(Diag::device_error, "restore", "ENODEV"));
    EXPECT_THAT(test::problem_of([&] { rig.run_all(); }),
                test::IsProblem(Diag::system_error, "ENODEV"));
}

TEST(Conformance, RefusesOtherFamiliesUntouched) {
    fakes::Lp5523 chip;
    Rig rig(chip);
    rig.bus.reset_traffic();
    for (const Chip& other : {lp5521, lp5562, lp5569})
        EXPECT_THAT(test::problem_of([&] { run(rig, address, other, rig, low, {}); }),
                    test::IsProblem(Diag::wrong_chip, std::string(other.title)));
    EXPECT_EQ(rig.bus.traffic(), fakes::Traffic{});
}

TEST(Conformance, DescribesEachVerdict) {
    EXPECT_EQ(describe({"keeps-c", "C is kept", "C = 42", "C = 42", true}),
              "agree     keeps-c                 C = 42");
    EXPECT_EQ(describe({"keeps-c", "C is kept", "C = 42", "C = 0", false}),
              "DISAGREE  keeps-c\n"
              "          guess:    C is kept\n"
              "          expected: C = 42\n"
              "          observed: C = 0");
    EXPECT_THAT(describe({"keeps-c", "C is kept", "C = 42", "too slow", true, false}),
                testing::StartsWith("untested  keeps-c\n"));
}

TEST(Conformance, TheManualNamesEveryExperimentAndAccountsForEveryGuess) {
    const std::string page = test::contents(test::source_path("Documentation/model.md"));
    std::multiset<std::string_view> documented;
    bool in_guesses = false;
    for (const std::string_view line : split(page, '\n')) {
        if (!line.starts_with("|") || line.ends_with("| Experiments |")) {
            in_guesses = line.starts_with("|");
            continue;
        }
        if (!in_guesses || line.starts_with("|-"))
            continue;
        const std::string_view cell = split(line, '|').at(3);
        const auto parts = split(cell, '`');
        for (std::size_t i = 1; i < parts.size(); i += 2)
            documented.insert(parts[i]);
        EXPECT_TRUE(parts.size() > 1 || trim(cell) == "registers cannot reveal it") << line;
    }
    std::multiset<std::string_view> names;
    for (const Experiment& experiment : all_experiments())
        names.insert(experiment.name);
    EXPECT_EQ(documented, names);
}

} // namespace
} // namespace lp55::conformance
