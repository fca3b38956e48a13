// SPDX-License-Identifier: GPL-2.0-only
#include "alarm.hpp"

#include <lp55kit/fake.hpp>

int main() {
    using namespace std::chrono_literals;
    lp55kit::Fake fake;
    raise_alarm(fake.device());

    fake.advance(125ms);
    const bool was_lit = fake.level("r") == 255;
    fake.advance(250ms);
    return was_lit && fake.level("r") == 0 ? 0 : 1;
}
