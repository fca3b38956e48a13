// SPDX-License-Identifier: GPL-2.0-only
// lp55load and lp55ctl in one file. As in BusyBox, its name or its first argument says which.
#include "tools/lp55ctl/command.hpp"
#include "tools/lp55load/command.hpp"

#include <cstdio>

namespace {

constexpr const char* usage = R"(usage: lp55box lp55load|lp55ctl [ARGUMENT]...

Run lp55load or lp55ctl from one multi-call binary. A link named after either command runs it.

example: lp55box lp55load engine1 prog.hex
)";

} // namespace

int main(int argc, char** argv) {
    auto sysfs = lp55::SystemSysfs::from_environment();
    lp55::SystemClock clock;
    for (int index = 0; index < argc && index < 2; ++index) {
        const std::string_view path = argv[index];
        const auto name = path.substr(path.rfind('/') + 1);
        const std::vector<std::string> words(argv + index + 1, argv + argc);
        if (name == "lp55load")
            return lp55::run_lp55load(words, {sysfs, clock});
        if (name == "lp55ctl")
            return lp55::run_lp55ctl(words, {sysfs, clock});
    }

    const std::string_view word = argc == 2 ? argv[1] : "";
    if (word == "--version")
        return lp55::run_lp55load({"--version"}, {sysfs, clock});
    const bool wants_help = word == "--help" || word == "-h";
    std::fputs(usage, wants_help ? stdout : stderr);
    return wants_help ? 0 : 2;
}
