// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/runner.hpp"

#include <gmock/gmock.h>

int main(int argc, char** argv) {
    testing::InitGoogleMock(&argc, argv);
    return lp55::test::run_selected_tests();
}
