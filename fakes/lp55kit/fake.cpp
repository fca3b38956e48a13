// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/lp55kit/fake.hpp"

#include "fakes/sysfs/fake_device.hpp"
#include "host/host.hpp"

#include <cerrno>

namespace lp55kit {

using lp55::fakes::DriverKind;

struct Fake::State {
    explicit State(DriverKind kind) : machine(kind), device({machine.sysfs, machine.clock}) {}

    lp55::fakes::FakeDevice machine;
    Device device;
};

Fake::Fake(Driver driver)
    : state_(std::make_unique<State>(driver == Driver::stock ? DriverKind::stock
                                                             : DriverKind::patched)) {}

Fake::~Fake() = default;

Device& Fake::device() {
    return state_->device;
}

void Fake::advance(std::chrono::nanoseconds duration) {
    if (duration < duration.zero())
        throw Error("time cannot go backwards", EINVAL);
    state_->machine.bus.advance(duration);
}

Levels Fake::levels() const {
    return state_->machine.chip.light();
}

Level Fake::level(const std::string& led) const {
    return levels()[state_->device.led(led)];
}

void Fake::fail_transfer(std::size_t number) {
    state_->machine.bus.fail_transfer(number);
}

std::vector<std::string> Fake::violations() const {
    std::vector<std::string> lines;
    for (const auto& violation : state_->machine.chip.violations())
        lines.push_back(violation.describe());
    return lines;
}

} // namespace lp55kit
