// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/outages.hpp"

#include <fmt/format.h>

namespace lp55::test {

std::size_t sweep_outages(const Rig& rig, std::size_t length, const Operation& operation) {
    for (std::size_t first = 1; !testing::Test::HasFailure(); ++first) {
        SCOPED_TRACE(fmt::format("{} transfers fail, from number {} on", length, first));
        operation.prepare();
        rig.bus().fail_transfers(first, length, static_cast<fakes::Fault>((first + length) % 3));
        const int code = operation.attempt();
        if (rig.bus().cancel_fault()) {
            EXPECT_EQ(code, 0);
            return first - 1;
        }
        operation.check();
    }
    return 0;
}

} // namespace lp55::test
