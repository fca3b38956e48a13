// SPDX-License-Identifier: GPL-2.0-only
#include <gmock/gmock.h>

#include <cstdio>
#include <cstdlib>

int main(int argc, char** argv) {
    testing::InitGoogleMock(&argc, argv);
    const int status = RUN_ALL_TESTS();
    if (GTEST_FLAG_GET(list_tests))
        return status;

    const auto& all = *testing::UnitTest::GetInstance();
    std::printf("%d passed, %d failed, %d skipped\n", all.successful_test_count(),
                all.failed_test_count(), all.skipped_test_count());
    const bool skips_fail = std::getenv("LP55_NO_SKIPS") != nullptr;
    return status != 0 || (skips_fail && all.skipped_test_count() > 0) ? 1 : 0;
}
