// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/rig.hpp"

#include "base/strings.hpp"
#include "fakes/sysfs/fake_device.hpp"

#include <fmt/format.h>

#include <array>

namespace lp55::test {

using namespace std::chrono_literals;

Rig::Rig(Parts parts) : parts_(std::move(parts)) {
    timeline().hold();
    bus().reset_traffic();
    parts_.chip.start_recording();
}

std::string Rig::full(const std::string& name) const {
    return name.starts_with('/') ? name : path() + "/" + name;
}

int Rig::write(const std::string& name, std::string_view value) const {
    return errno_of([&] { sysfs().write(full(name), value); });
}

int Rig::echo(const std::string& name, std::string_view value) const {
    return write(name, std::string(value) + "\n");
}

void Rig::set_brightness(const std::string& led, unsigned level) const {
    const auto before = bus().traffic().transfers;
    ASSERT_EQ(echo("leds/" + led + "/brightness", std::to_string(level)), 0);
    for (int tries = 0, quiet = 0; tries < 1000 && quiet < 20; ++tries) {
        const auto seen = bus().traffic().transfers;
        clock().sleep(5ms);
        cat("name"); // A guest's bus is served only during a call.
        quiet = seen != before && bus().traffic().transfers == seen ? quiet + 1 : 0;
    }
}

std::string Rig::cat(const std::string& name) const {
    std::string text;
    const int code = errno_of([&] { text = sysfs().read(full(name)); });
    if (code != 0)
        return fmt::format("errno {}", code);
    return text.ends_with('\n') ? text.substr(0, text.size() - 1) : text + " (with no newline)";
}

int Rig::set_mode(unsigned engine, std::string_view mode) const {
    return echo(fmt::format("engine{}_mode", engine), mode);
}

int Rig::load(unsigned engine, std::string_view program, std::string_view mask) const {
    int code = set_mode(engine, "load");
    if (code == 0 && !mask.empty())
        code = echo(fmt::format("engine{}_leds", engine), mask);
    return code != 0 ? code : echo(fmt::format("engine{}_load", engine), program);
}

int Rig::start(unsigned engine, std::string_view program, std::string_view mask) const {
    const int code = load(engine, program, mask);
    return code != 0 ? code : set_mode(engine, "run");
}

std::string Rig::modes() const {
    constexpr std::array names{"disabled", "load", "run", "halt"};
    std::vector<std::string> each;
    for (const auto& engine : parts_.chip.machine().state().engines)
        each.emplace_back(names.at(static_cast<std::size_t>(engine.mode)));
    return join(each, " ");
}

void Rig::send_firmware(unsigned engine, std::string_view program) const {
    const auto directory = "/sys/class/firmware/" + cat("name");
    ASSERT_EQ(echo("select_engine", std::to_string(engine)), 0);
    for (int tries = 0; tries < 10'000 && !sysfs().exists(directory + "/data"); ++tries)
        clock().sleep(1ms);
    ASSERT_EQ(echo(directory + "/loading", "1"), 0);
    ASSERT_EQ(write(directory + "/data", program), 0);
    ASSERT_EQ(echo(directory + "/loading", "0"), 0);
    parts_.finish_firmware();
}

Trace Rig::watch(Duration duration) const {
    return watch_ticks(std::chrono::ceil<Ticks>(duration).count());
}

Trace Rig::watch_ticks(long ticks) const {
    parts_.chip.start_recording();
    bus().advance(Ticks(ticks));
    return parts_.chip.trace();
}

std::vector<std::string> Rig::violations() const {
    std::vector<std::string> described;
    for (const auto& violation : parts_.chip.violations())
        described.push_back(violation.describe());
    return described;
}

Rig make_fake_rig(DriverKind kind) {
    const auto device = std::make_shared<fakes::FakeDevice>(kind);
    return Rig({device->sysfs, device->bus, device->timeline, device->chip, device->clock,
                fakes::FakeDevice::path, [] {}, device});
}

std::string driver_name(const testing::TestParamInfo<DriverKind>& info) {
    return info.param == DriverKind::stock ? "stock" : "patched";
}

} // namespace lp55::test
