// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/lp55fake/bench.hpp"
#include "harness/vm/vm.hpp"
#include "tools/cli/console.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <sys/ioctl.h>
#include <termios.h>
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

/// While it lives, every key goes to the guest, Ctrl-C included.
class RawTerminal {
public:
    RawTerminal() {
        tcgetattr(STDIN_FILENO, &cooked_);
        termios raw = cooked_;
        cfmakeraw(&raw);
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    RawTerminal(const RawTerminal&) = delete;
    RawTerminal& operator=(const RawTerminal&) = delete;
    ~RawTerminal() { tcsetattr(STDIN_FILENO, TCSANOW, &cooked_); }

private:
    termios cooked_{};
};

int run_shell(Vm& vm, const Streams& streams) {
    winsize size{};
    if (ioctl(STDIN_FILENO, TIOCGWINSZ, &size) != 0)
        return vm.run({"bash"}, streams);
    const RawTerminal terminal;
    // script(1) gives the shell a terminal of its own in the guest.
    const auto shell = fmt::format("stty rows {} cols {}; PS1='lp55vm:\\w# ' exec bash --norc",
                                   size.ws_row, size.ws_col);
    return vm.run({"script", "--quiet", "--return", "--command", shell, "/dev/null"}, streams);
}

int run_in_guest(const cli::Arguments& arguments) {
    const auto tree = arguments.value("kernel");
    const fakes::Bench bench(arguments,
                             tree ? fakes::DriverKind::stock : fakes::DriverKind::patched,
                             fakes::Bench::Driver::optional);
    const auto timeout = arguments.duration("timeout");
    const GuestKernel kernel = tree ? GuestKernel::from_tree(*tree) : GuestKernel::standard();
    const TerminationSignals signals;

    fakes::Lp5523 chip;
    Vm vm(kernel, {.chips = {{I2cAddress{0x32}, &chip, n900_board()}},
                   .tools_folder = fakes::own_folder(),
                   .work_folder = std::filesystem::current_path(),
                   .log_folder = arguments.value("logs").value_or(""),
                   .interrupt_fd = signals.fd(),
                   .usb_bridge = arguments.has("usb")});
    if (bench.has_driver())
        vm.load_driver(bench.driver());
    if (timeout || bench.command().empty())
        vm.set_timeout(timeout.value_or(std::chrono::years(1)));

    bench.begin(vm.bus(), chip);
    const Streams streams{STDIN_FILENO, cli::print, cli::print_to_stderr};
    const int status =
        bench.command().empty() ? run_shell(vm, streams) : vm.run(bench.command(), streams);
    bench.finish(vm.bus(), chip, n900_board());
    return status;
}

} // namespace

int main(int argc, char** argv) {
    auto options = fakes::Bench::options(fakes::Bench::Driver::optional);
    options.push_back({"usb", "", "plug in a fake USB bridge, with the same chip on its I2C bus"});
    options.push_back(
        {"kernel", "TREE",
         "boot your own kernel source, with its own driver unless --driver patched is given"});
    options.push_back({"timeout", "TIME", "how long the command may take (5min)"});
    options.push_back(
        {"logs", "FOLDER", "keep console.log and bus.log there, even if all goes well"});
    const cli::Command command{"lp55vm",
                               R"(Usage: lp55vm [OPTION]... [-- COMMAND [ARGUMENT]...]
Run a command under a real kernel in QEMU, whose real driver has a fake LP5523 as device 0-0032.
With no command, you get a shell there.

The guest sees this machine's files. Only what it writes under the working folder is kept. The
first run builds the guest's kernel, which takes some minutes.
)",
                               options,
                               R"(Examples:
  lp55vm --report -- lp55load engine1 prog.hex
  lp55vm --driver stock -- cat /sys/bus/i2c/devices/0-0032/selftest
  lp55vm --driver none --usb -- lp55load --device usb:0x32 engine1 prog.hex
  lp55vm --kernel ~/linux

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
