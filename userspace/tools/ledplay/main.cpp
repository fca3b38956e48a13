// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/command.hpp"

int main(int argc, char** argv) {
    auto sysfs = lp55::SystemSysfs::from_environment();
    lp55::SystemClock clock;
    return lp55::run_ledplay({argv + 1, argv + argc}, {sysfs, clock});
}
