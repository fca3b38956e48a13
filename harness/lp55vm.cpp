// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/lp55fake/bench.hpp"
#include "harness/vm/vm.hpp"
#include "tools/cli/console.hpp"

#include <filesystem>
#include <unistd.h>

namespace {

using namespace lp55;
using namespace lp55::harness;

int exit_status(VmFailure::Kind kind) {
    switch (kind) {
    case VmFailure::Kind::kernel_warning:
        return 121;
    case VmFailure::Kind::kernel_panic:
        return 122;
    case VmFailure::Kind::timeout:
        return 124;
    case VmFailure::Kind::interrupted:
        return 130;
    case VmFailure::Kind::emulator:
        break;
    }
    return 125;
}

int run_in_guest(const cli::Arguments& arguments) {
    const fakes::Bench bench(arguments);
    const auto timeout = arguments.duration("timeout");
    const GuestKernel kernel = GuestKernel::standard();
    const TerminationSignals signals;

    fakes::Lp5523 chip;
    Vm vm(kernel, {.chips = {{I2cAddress{0x32}, &chip, n900_board()}},
                   .tools_folder = fakes::own_folder(),
                   .work_folder = std::filesystem::current_path(),
                   .log_folder = arguments.value("logs").value_or(""),
                   .interrupt_fd = signals.fd()});
    vm.load_driver(bench.driver());
    if (timeout)
        vm.set_timeout(*timeout);

    bench.begin(vm.bus(), chip);
    const int status = vm.run(bench.command(), {STDIN_FILENO, cli::print, cli::print_to_stderr});
    bench.finish(vm.bus(), chip, n900_board());
    return status;
}

} // namespace

int main(int argc, char** argv) {
    auto options = fakes::Bench::options();
    options.push_back({"timeout", "TIME", "how long the command may take (5min)"});
    options.push_back(
        {"logs", "FOLDER", "keep console.log and bus.log there, even if all goes well"});
    const cli::Command command{"lp55vm",
                               R"(Usage: lp55vm [OPTION]... -- COMMAND [ARGUMENT]...
Run a command under a real kernel in QEMU, whose real driver has a fake LP5523 as device 0-0032.

The guest sees this machine's files. Only what it writes under the working folder is kept. The
first run builds the guest's kernel, which takes some minutes.
)",
                               options,
                               R"(Examples:
  lp55vm --report -- lp55load engine1 prog.hex
  lp55vm --driver stock -- cat /sys/bus/i2c/devices/0-0032/selftest

The exit status is the command's, or: 121 the kernel warned, 122 it panicked, 124 time ran out,
125 QEMU failed. The logs are then kept.
)"};

    return cli::run(command, {argv + 1, argv + argc}, [&](const cli::Arguments& arguments) {
        try {
            return run_in_guest(arguments);
        } catch (const VmFailure& failure) {
            cli::report(command.name, Severity::error, failure.what());
            return exit_status(failure.kind());
        }
    });
}
