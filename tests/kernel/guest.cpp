// SPDX-License-Identifier: GPL-2.0-only
#include "tests/kernel/guest.hpp"

#include <fmt/format.h>

#include <optional>

namespace lp55::test {
namespace {

struct SharedGuest {
    fakes::Lp5523 chip;
    harness::Vm vm{harness::GuestKernel::standard(),
                   {.chips = {{I2cAddress{0x32}, &chip, n900_node()}},
                    .tools_directory = tools_directory(),
                    .work_directory = guest_directory().path(),
                    .log_directory = ""}};
};

SharedGuest& shared_guest() {
    guest_directory();
    static std::optional<SharedGuest> shared;
    if (!shared || shared->vm.has_failed())
        shared.emplace();
    return *shared;
}

} // namespace

DtNode n900_node() {
    return find_board_tree("n900").chip().source;
}

harness::Vm& guest() {
    return shared_guest().vm;
}

const ScratchDirectory& guest_directory() {
    static const ScratchDirectory directory;
    return directory;
}

Outcome run_in(harness::Vm& vm, const std::vector<std::string>& command) {
    Outcome outcome;
    outcome.status = vm.run(command, {-1, [&](std::string_view text) { outcome.output += text; },
                                      [&](std::string_view text) { outcome.errors += text; }});
    return outcome;
}

Rig rig_on(harness::Vm& vm, fakes::FakeChip& chip, const std::string& device) {
    static SystemClock clock;
    // A firmware request holds a reference to the module, as each chip driver does, until its
    // callback has returned.
    const auto finish_firmware = [&vm] {
        const std::string module = "/sys/module/leds_lp55xx_common/";
        while (std::stoul(vm.read(module + "refcnt")) != vm.list(module + "holders").size())
            clock.sleep(std::chrono::milliseconds(1));
    };
    return Rig({vm, vm.bus(), vm.timeline(), chip, clock, "/sys/bus/i2c/devices/" + device,
                finish_firmware, nullptr});
}

std::unique_ptr<harness::Vm> boot(std::vector<harness::GuestChip> chips) {
    return std::make_unique<harness::Vm>(
        harness::GuestKernel::standard(),
        harness::VmOptions{.chips = std::move(chips),
                           .tools_directory = tools_directory(),
                           .work_directory = guest_directory().path(),
                           .log_directory = ""});
}

BoardGuest::BoardGuest(const BoardTree& tree)
    : chips(fakes::make_chips(tree)), vm(boot(harness::guest_chips(chips))) {}

std::string BoardGuest::name(std::size_t index) const {
    return fmt::format("0-{:04x}", chips.at(index).node.address());
}

Outcome BoardGuest::run(const std::vector<std::string>& command) const {
    Outcome outcome = run_in(*vm, command);
    vm->bus().advance(std::chrono::milliseconds(20));
    return outcome;
}

Rig make_rig(DriverKind kind) {
    auto& [chip, vm] = shared_guest();
    vm.bus().cancel_fault();
    vm.timeline().release();
    vm.unload_driver();
    chip.mend_memory();
    chip.forget_violations();
    chip.environment = {};
    chip.busy_time = fakes::Lp5523().busy_time;
    vm.load_driver(kind);

    return rig_on(vm, chip, "0-0032");
}

} // namespace lp55::test
