// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "base/process.hpp"
#include "bus/hardware.hpp"
#include "fakes/lp55fake/bench.hpp"
#include "fakes/lp55fake/private_mounts.hpp"
#include "fakes/sysfs/fake_device.hpp"
#include "fakes/sysfs/fuse_mount.hpp"
#include "tools/cli/console.hpp"
#include "tools/lp55ctl/command.hpp"
#include "tools/lp55load/command.hpp"

#include <csignal>
#include <cstdlib>
#include <optional>

namespace {

using namespace lp55;
using namespace lp55::fakes;

constexpr const char* release_variable = "LP55_KERNEL_RELEASE";

/// Where the command finds the fake.
enum class Place { in_process, temporary_directory, sys };

int serve_until_done(FuseMount& mount, const std::vector<std::string>& command, Place place,
                     const TerminationSignals& signals) {
    // libfuse may run mount(8), which reads /sys. A fake there, not yet served, would deadlock it.
    const std::string root = place == Place::sys ? "/sys" : mount.directory();
    std::optional<BindMount> at_sys;
    if (place == Place::sys)
        at_sys.emplace(mount.directory(), root);

    ProcessOptions options;
    options.environment = {{"LP55_SYSFS", root}, {"PATH", path_with_tools()}};
    Process child(command, options);
    for (;;) {
        const auto ready = wait_readable({mount.fd(), child.fd(), signals.fd()});
        if (ready[0])
            mount.serve_request();
        if (ready[1])
            return child.wait();
        if (ready[2])
            child.signal(signals.take());
    }
}

bool is_tool(const std::string& command, const std::string& name) {
    return command == name || command.ends_with("/" + name);
}

int run_on(FakeDevice& device, const std::vector<std::string>& command, Place place) {
    // The chips keep real time, so that `sleep` in a script does what it would with hardware.
    SystemClock host;
    const auto catch_up = [&] { device.timeline.catch_up_with(host); };

    std::string obstacle = "--no-fuse was given";
    if (place != Place::in_process) {
        const TerminationSignals signals;
        std::optional<FuseMount> mount;
        try {
            mount.emplace(device.sysfs, catch_up);
        } catch (const Error& error) {
            if (place == Place::sys)
                throw Error(
                    {Diag::unsupported, error.what(), "--sys requires FUSE, so use lp55vm instead"},
                    error.code());
            obstacle = error.what();
        }
        if (mount) {
            catch_up();
            const int status = serve_until_done(*mount, command, place, signals);
            catch_up();
            return status;
        }
    }
    const std::vector<std::string> words(command.begin() + 1, command.end());
    if (is_tool(command.front(), "lp55load"))
        return run_lp55load(words, {device.sysfs, device.clock});
    if (is_tool(command.front(), "lp55ctl"))
        return run_lp55ctl(words, {device.sysfs, device.clock});
    throw Error(
        {Diag::unsupported, obstacle, "without FUSE, the command must be lp55load or lp55ctl"});
}

Place chosen_place(const cli::Arguments& arguments) {
    if (!arguments.has("sys"))
        return arguments.has("no-fuse") ? Place::in_process : Place::temporary_directory;
    if (arguments.has("no-fuse"))
        throw UsageError("--sys requires FUSE, so it cannot be combined with --no-fuse");
    return Place::sys;
}

int run_on_fake(const cli::Arguments& arguments) {
    const Bench bench(arguments);
    const Place place = chosen_place(arguments);
    if (bench.command().empty())
        throw UsageError("missing command; put it after --");
    FakeDevice device(bench.driver(), bench.board());
    for (const auto& warning : device.warnings())
        cli::report(Severity::warning, {Diag::probe_failed, warning});

    setenv(no_hardware_variable, "1", 1);
    // The tools must judge the fake driver by its own kernel, and not by this machine's.
    if (const char* release = std::getenv(release_variable); release != nullptr && *release != 0)
        device.set_kernel_release(release);
    else
        setenv(release_variable, FakeDevice::kernel_release, 1);
    if (place == Place::sys) {
        device.add_adapter_class();
        enter_private_mount_namespace();
    }

    bench.begin(device.bus, device.chips);
    const int status = run_on(device, bench.command(), place);
    bench.finish(device.bus, device.chips);
    return status;
}

} // namespace

int main(int argc, char** argv) {
    auto options = Bench::options();
    options.push_back(
        {"sys", "", "mount the fake sysfs at /sys, in a private mount namespace for the command"});
    options.push_back({"no-fuse", "",
                       "run lp55load or lp55ctl inside lp55fake without mounting anything; this is "
                       "automatic if /dev/fuse is missing"});
    const cli::Command command{"lp55fake",
                               R"(Usage: lp55fake [OPTION]... -- COMMAND [ARGUMENT]...
Run a command against emulated LP5523 or LP55231 chips and their sysfs interface, without hardware.
The exit status is the command's. The default board is the N900, whose chip is 2-0032. For boards
with other chips, use lp55vm.

A fake sysfs is mounted while the command runs, and LP55_SYSFS holds its path. I2C and USB are not
emulated, so the lp55kit tools refuse to use them under lp55fake; lp55vm emulates both.
)",
                               options,
                               R"(Examples:
  lp55fake --report -- lp55load engine1 prog.hex
  lp55fake --driver stock -- sh -c 'cat $LP55_SYSFS/bus/i2c/devices/2-0032/engine1_mode'
  lp55fake --board my-board.dtb --sys --report -- ./my-script.sh
)"};

    return cli::run(command, {argv + 1, argv + argc}, run_on_fake);
}
