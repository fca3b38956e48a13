// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "bus/hardware.hpp"
#include "fakes/lp55fake/bench.hpp"
#include "fakes/sysfs/fake_device.hpp"
#include "fakes/sysfs/fuse_mount.hpp"
#include "tools/lp55ctl/command.hpp"
#include "tools/lp55load/command.hpp"

#include <csignal>
#include <optional>

namespace {

using namespace lp55;
using namespace lp55::fakes;

int serve_until_done(FuseMount& mount, const std::vector<std::string>& command,
                     const TerminationSignals& signals) {
    ProcessOptions options;
    options.environment = {{"LP55_SYSFS", mount.folder()}, {"PATH", path_with_tools()}};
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

int run_on(FakeDevice& device, const std::vector<std::string>& command, bool use_fuse) {
    // The chip keeps real time, so that `sleep` in a script does what it would with hardware.
    SystemClock host;
    const auto catch_up = [&] { device.timeline.catch_up_with(host); };

    std::string obstacle = "--no-fuse is given";
    if (use_fuse) {
        const TerminationSignals signals;
        std::optional<FuseMount> mount;
        try {
            mount.emplace(device.sysfs, catch_up);
        } catch (const Error& error) {
            obstacle = error.what();
        }
        if (mount) {
            catch_up();
            const int status = serve_until_done(*mount, command, signals);
            catch_up();
            return status;
        }
    }
    const std::vector<std::string> words(command.begin() + 1, command.end());
    if (is_tool(command.front(), "lp55load"))
        return run_lp55load(words, {device.sysfs, device.clock});
    if (is_tool(command.front(), "lp55ctl"))
        return run_lp55ctl(words, {device.sysfs, device.clock});
    throw Error(obstacle + "; without FUSE, only lp55load itself or lp55ctl can be the command");
}

} // namespace

int main(int argc, char** argv) {
    auto options = Bench::options();
    options.push_back(
        {"no-fuse", "", "run lp55load or lp55ctl inside lp55fake, as when there is no /dev/fuse"});
    const cli::Command command{"lp55fake",
                               R"(Usage: lp55fake [OPTION]... -- COMMAND [ARGUMENT]...
Run a command against a fake LP5523 with the N900's LEDs, and return its exit status.

The fake sysfs is mounted for as long as the command runs. LP55_SYSFS names it, in place of /sys.
I2C and USB are not faked, and our tools refuse them meanwhile; lp55vm has both.
)",
                               options,
                               R"(Examples:
  lp55fake --report -- lp55load engine1 prog.hex
  lp55fake --driver stock -- sh -c 'cat $LP55_SYSFS/bus/i2c/devices/2-0032/engine1_mode'
)"};

    return cli::run(command, {argv + 1, argv + argc}, [](const cli::Arguments& arguments) {
        const Bench bench(arguments);
        if (bench.command().empty())
            throw UsageError("no command is given; put it after --");
        setenv(no_hardware_variable, "1", 1);
        FakeDevice device(bench.driver());
        bench.begin(device.bus, device.chip);
        const int status = run_on(device, bench.command(), !arguments.has("no-fuse"));
        bench.finish(device.bus, device.chip, n900_board());
        return status;
    });
}
