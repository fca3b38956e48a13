// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "fakes/driver/platform_data.hpp"
#include "fakes/lp55fake/bench.hpp"
#include "harness/vm/vm.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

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

/// The kernel gives only an errno for a node that it refuses.
std::string fault_in(const DtNode& node) {
    try {
        fakes::read_platform_data(node);
        return "";
    } catch (const Error& error) {
        return fmt::format("; {}", error.what());
    }
}

void warn_of_failed_probes(Vm& vm, const std::vector<fakes::BoardChip>& chips) {
    // Without CONFIG_OF, no chip is probed until the user adds it.
    if (!vm.exists("/sys/firmware/devicetree"))
        return;
    for (const auto& chip : chips)
        if (const auto message = vm.probe_failure(fmt::format("0-{:04x}", chip.node.address())))
            cli::report(Severity::warning,
                        {Diag::probe_failed,
                         fmt::format("the driver's probe of the {} failed{} (kernel: {})",
                                     chip.title(), fault_in(chip.node.source), *message)});
}

int run_in_guest(const cli::Arguments& arguments) {
    const auto tree = arguments.value("kernel");
    const bool is_own_tree = tree && std::filesystem::is_directory(*tree);
    const fakes::Bench bench(arguments,
                             is_own_tree ? fakes::DriverKind::stock : fakes::DriverKind::patched,
                             fakes::Bench::Driver::optional);
    const auto timeout = arguments.duration("timeout");
    const auto chips = fakes::make_chips(bench.board());
    const auto flavour =
        arguments.has("quick") ? GuestKernel::Flavour::quick : GuestKernel::Flavour::debug;
    const GuestKernel kernel =
        tree ? GuestKernel::from_tree(*tree, flavour) : GuestKernel::standard(flavour);
    const TerminationSignals signals;

    Vm vm(kernel, {.chips = guest_chips(chips),
                   .tools_directory = fakes::own_directory(),
                   .work_directory = std::filesystem::current_path(),
                   .log_directory = arguments.value("logs").value_or(""),
                   .interrupt_fd = signals.fd(),
                   .usb_bridge = arguments.has("usb")});
    if (bench.has_driver()) {
        vm.load_driver(bench.driver());
        warn_of_failed_probes(vm, chips);
    }
    if (timeout || bench.command().empty())
        vm.set_timeout(timeout.value_or(std::chrono::years(1)));

    bench.begin(vm.bus(), chips);
    const Streams streams{STDIN_FILENO, cli::print, cli::print_to_stderr};
    const int status =
        bench.command().empty() ? run_shell(vm, streams) : vm.run(bench.command(), streams);
    bench.finish(vm.bus(), chips);
    return status;
}

} // namespace

int main(int argc, char** argv) {
    auto options = fakes::Bench::options(fakes::Bench::Driver::optional);
    options.push_back(
        {"quick", "", "boot a kernel without KASAN and lockdep, which builds and boots faster"});
    options.push_back(
        {"usb", "", "attach a fake USB-to-I2C bridge that has the same chips on its I2C bus"});
    options.push_back(
        {"kernel", "KERNEL",
         "the kernel to boot: Debian's 6.1, 6.12 (default) or newest; no-of, which is 6.12 without "
         "device tree support; or the path of a source tree, which uses its own driver unless "
         "--driver patched is given"});
    options.push_back({"timeout", "TIME",
                       "stop the guest if the command takes longer than this (default: 5min)"});
    options.push_back({"logs", "DIR",
                       "keep console.log and bus.log in this directory, even if the run succeeds"});
    const cli::Command command{"lp55vm",
                               R"(Usage: lp55vm [OPTION]... [-- COMMAND [ARGUMENT]...]
Run a command in QEMU, on a real Linux kernel whose drivers control emulated LED chips on I2C bus 0.
The default board is the N900, whose LP5523 is 0-0032. Without a command, lp55vm starts a shell.

The guest can read the host's files, but only its changes under the working directory are kept. The
first run builds the guest kernel, which takes several minutes.

The exit status is the command's, or 121 for a kernel warning, 122 for a kernel panic, 124 for a
timeout and 125 if QEMU failed. In those cases the logs are kept.
)",
                               options,
                               R"(Examples:
  lp55vm --report -- lp55load engine1 prog.hex
  lp55vm --quick --driver stock -- cat /sys/bus/i2c/devices/0-0032/selftest
  lp55vm --driver none --usb -- lp55load --device usb:0x32 engine1 prog.hex
  lp55vm --board my-board.dtb -- lp55ctl list
  lp55vm --quick --kernel 6.1 -- uname -r
  lp55vm --kernel ~/linux
)"};

    return cli::run(command, {argv + 1, argv + argc}, [&](const cli::Arguments& arguments) {
        try {
            return run_in_guest(arguments);
        } catch (const VmFailure& failure) {
            const bool timed_out = failure.kind() == VmFailure::Kind::timeout;
            cli::report(Severity::error,
                        {timed_out ? Diag::timed_out : Diag::failed, failure.what()});
            return exit_status(failure.kind());
        }
    });
}
