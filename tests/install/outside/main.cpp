// SPDX-License-Identifier: GPL-2.0-only
#include "alarm.hpp"

#include <iostream>

int main() try {
    lp55kit::Device device;
    raise_alarm(device);
} catch (const lp55kit::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
