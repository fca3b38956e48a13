// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/runner.hpp"

#include <gtest/gtest.h>

#include <cstdio>
#include <cstdlib>
#include <memory>

namespace lp55::test {
namespace {

struct Tally : testing::EmptyTestEventListener {
    void OnTestEnd(const testing::TestInfo& test) override {
        if (test.result()->Skipped() && std::getenv("LP55_NO_SKIPS") != nullptr)
            ADD_FAILURE() << "LP55_NO_SKIPS makes a skip a failure";
        ++(test.result()->Failed() ? failed : test.result()->Skipped() ? skipped : passed);
    }

    int passed = 0;
    int failed = 0;
    int skipped = 0;
};

} // namespace

int run_selected_tests() {
    // The matcher reports() reads the codes from standard error.
    setenv("LP55_SHOW_CODES", "1", 1);
    auto& listeners = testing::UnitTest::GetInstance()->listeners();
    const auto tally = std::make_unique<Tally>();
    listeners.Append(tally.get());
    const int status = RUN_ALL_TESTS();
    listeners.Release(tally.get());
    if (GTEST_FLAG_GET(list_tests))
        return status;

    std::printf("%d passed, %d failed, %d skipped\n", tally->passed, tally->failed, tally->skipped);
    if (tally->passed + tally->failed + tally->skipped > 0)
        return status;
    std::printf("error: no test ran; check the filter, and any GTEST_ variables\n");
    return 1;
}

} // namespace lp55::test
