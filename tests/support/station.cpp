// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/station.hpp"

#include "board/board_tree.hpp"
#include "fakes/chips/basic_chip.hpp"
#include "fakes/chips/relatives.hpp"
#include "tests/support/programs.hpp"
#include "tools/lp55ctl/command.hpp"
#include "tools/lp55load/command.hpp"

namespace lp55 {

void PrintTo(Route route, std::ostream* out) {
    *out << to_string(route).substr(0, to_string(route).find(' '));
}

} // namespace lp55

namespace lp55::test {
namespace {

class BorrowedBus final : public I2cBus {
public:
    explicit BorrowedBus(I2cBus& bus) : bus_(&bus) {}
    void transfer(std::span<const I2cMessage> messages) override { bus_->transfer(messages); }

private:
    I2cBus* bus_;
};

std::unique_ptr<fakes::FakeChip> make_chip(const Chip& chip) {
    if (chip.is_basic())
        return std::make_unique<fakes::BasicChip>(chip);
    auto made = chip.family == Family::lp5569 ? std::make_unique<fakes::Lp5569>()
                                              : std::make_unique<fakes::Lp5523>(chip);
    made->environment.external_clock = false;
    return made;
}

} // namespace

struct Station::Bare {
    std::unique_ptr<fakes::FakeChip> chip;
    fakes::FakeBus bus;
    fakes::Timeline timeline{bus};
    fakes::VirtualClock clock{timeline};
    fakes::FakeSysfs sysfs;
};

Station::Station(Route route, const Chip& chip) {
    if (route == Route::i2c || route == Route::usb) {
        bare_ = std::make_unique<Bare>();
        bare_->chip = make_chip(chip);
        chip_ = bare_->chip.get();
        bus_ = &bare_->bus;
        bus_->attach(I2cAddress{0x32}, *chip_);
        host_.emplace(Host{bare_->sysfs, bare_->clock});
        choice_ = {route == Route::i2c ? "i2c:1:0x32" : "usb:0x32", &chip,
                   &chip == &lp5523 ? std::optional(find_board_tree("n900")) : std::nullopt};
    } else {
        with_driver_ = std::make_unique<fakes::FakeDevice>(
            route == Route::stock_driver ? fakes::DriverKind::stock : fakes::DriverKind::patched);
        chip_ = &with_driver_->chip;
        bus_ = &with_driver_->bus;
        host_.emplace(Host{with_driver_->sysfs, with_driver_->clock});
    }
    bridge_ = std::make_unique<fakes::FakeBridge>(*bus_, clock());
    host_->open_adapter = [this](unsigned, I2cAddress, bool) {
        return std::make_unique<BorrowedBus>(*bus_);
    };
    host_->open_bridge = [this](const std::string&) { return bridge_->connect(); };
    host_->list_bridges = [route] {
        return std::vector<std::string>(route == Route::usb ? 1 : 0, "RPB-1");
    };
    device_ = open_device(*host_, choice_);
    bus_->reset_traffic();
    chip_->start_recording();
}

Station::~Station() = default;

ProgramSet Station::programs(const std::vector<Program>& each) const {
    ProgramSet set{&device().chip(), std::nullopt, {}};
    for (const auto& [number, text, leds] : each) {
        const Engine engine = Engine::from_number(number);
        set.assignments.push_back(
            {engine, single_program(read_image(text, set.chip), engine), leds});
    }
    return set;
}

LoadReport Station::load(const std::vector<Program>& each, const LoadOptions& options) const {
    return device().load(programs(each), options);
}

std::vector<std::string> Station::with_device(std::vector<std::string> words) const {
    if (!choice_.device.empty())
        words.insert(words.end(),
                     {"--device", choice_.device, "--chip", std::string(choice_.chip->name)});
    if (choice_.board)
        words.insert(words.end(), {"--board", choice_.board->name});
    return words;
}

Outcome Station::lp55load(const std::vector<std::string>& words) const {
    return capture([&] { return run_lp55load(with_device(words), *host_); });
}

Outcome Station::lp55ctl(const std::vector<std::string>& words) const {
    return capture([&] { return run_lp55ctl(with_device(words), *host_); });
}

Trace Station::watch(Duration duration) const {
    chip_->start_recording();
    bus_->advance(duration);
    return chip_->trace();
}

std::vector<std::string> Station::violations() const {
    std::vector<std::string> described;
    for (const auto& violation : chip_->violations())
        described.push_back(violation.describe());
    return described;
}

Outcome capture(const std::function<int()>& command) {
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    Outcome outcome;
    outcome.status = command();
    outcome.output = testing::internal::GetCapturedStdout();
    outcome.errors = testing::internal::GetCapturedStderr();
    return outcome;
}

Trace from_first_light(const Trace& trace, Ticks length) {
    Trace part;
    std::optional<Ticks> first;
    for (const auto& [time, levels] : trace.samples()) {
        if (!first && levels != Levels())
            first = time;
        if (first && time - *first < length)
            part.record(time - *first, levels);
    }
    return part;
}

} // namespace lp55::test
