// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/process.hpp"
#include "editor/api.hpp"
#include "editor/server.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"

#include <cstdlib>
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace {

using namespace lp55;

/// That of --board, or else the device's, if there is one.
editor::DefaultBoard default_board(const cli::Arguments& arguments, const Host& host) {
    const cli::BoardChoice choice = cli::board_choice(arguments);
    editor::DefaultBoard board{choice.chip, choice.board, choice.device,
                               cli::dimming(arguments).value_or(Dimming::linear)};
    if (board.board)
        return board;
    try {
        const auto device = open_device(host, cli::device_choice(arguments));
        board.board = device->board();
        board.chip = &device->chip() != &lp5523 ? &device->chip() : board.chip;
    } catch (const Error& error) {
        // Designing needs no device, and it may be plugged in later.
        if (arguments.has("device"))
            cli::report(Severity::warning, error.problem());
    }
    return board;
}

void open_browser(const std::string& url) {
    const char* browser = std::getenv("BROWSER");
    const UniqueFd null = open_file("/dev/null", O_RDWR);
    // In a session of its own, the browser outlives us and does not get our Ctrl-C.
    Process({"setsid", "-f", browser != nullptr && *browser != 0 ? browser : "xdg-open", url},
            {.environment = {},
             .descriptors = {{STDIN_FILENO, null.get()},
                             {STDOUT_FILENO, null.get()},
                             {STDERR_FILENO, null.get()}}})
        .wait();
}

int edit(const cli::Arguments& arguments) {
    const auto files = arguments.operands();
    if (files.size() > 1 || (!files.empty() && (files.front() == "-" || files.front().empty())))
        throw UsageError("expected the name of one file, or none");
    const auto port = static_cast<std::uint16_t>(arguments.number("port", 65535).value_or(0));
    auto sysfs = SystemSysfs::from_environment();
    SystemClock clock;
    const Host host{sysfs, clock};
    editor::Api api({std::filesystem::current_path(), files.empty() ? "" : files.front(),
                     editor::Drafts::default_directory(), default_board(arguments, host),
                     cli::device_choice(arguments), arguments.current("current")},
                    host);

    const TerminationSignals signals; // Before the server's threads, which inherit its mask.
    const editor::Server server(api, port);
    cli::print(server.url() + "\n");
    cli::print_to_stderr(
        fmt::format("Open this URL in a browser. Press Ctrl-C to stop the editor.\n"
                    "From another computer, first run: ssh -L {0}:127.0.0.1:{0} USER@THIS-HOST\n",
                    server.port()));
    if (!arguments.has("no-browser"))
        open_browser(server.url());
    while (!wait_readable({signals.fd()}).front())
        continue;
    signals.take();
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55edit",
        R"(Usage: lp55edit [OPTION]... [FILE]
Design an LED pattern in a web browser, watch it on the simulator, and load it on an LP55xx chip.
FILE is a source in the pattern language, any program that lp55asm reads, or an mce.ini. It need not
exist yet. With no FILE, the editor offers the examples.

The first line of output is the editor's URL, which contains a secret token. The server listens only
on 127.0.0.1, and opens only FILE and files under the working directory.
)",
        cli::with_device_options(
            {{"current", "MA",
              "the current for the LEDs of a loaded program; by default unchanged"},
             {"port", "N", "listen on this TCP port; by default any free one"},
             {"no-browser", "", "only print the URL, and do not start $BROWSER or xdg-open"}}),
        R"(Examples:
  lp55edit
  lp55edit --board sparkfun wheel.lp
  lp55edit /etc/mce/mce.ini
  ssh -t -L 8055:127.0.0.1:8055 my-board lp55edit --port 8055 --no-browser
With no hardware, 'lp55fake --report -- lp55edit' gives the editor a simulated chip to load.
)"};
    return cli::run(command, {argv + 1, argv + argc}, edit);
}
