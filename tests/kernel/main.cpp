// SPDX-License-Identifier: GPL-2.0-only
#include "tests/kernel/worker.hpp"
#include "tests/support/runner.hpp"

#include <gmock/gmock.h>

#include <string_view>

int main(int argc, char** argv) {
    testing::InitGoogleMock(&argc, argv);
    if (argc == 2 && argv[1] == std::string_view("--share-guest"))
        return lp55::test::run_in_worker();
    return lp55::test::run_selected_tests();
}
