// SPDX-License-Identifier: GPL-2.0-only
#pragma once

namespace lp55::test {

/// Runs the cases that GoogleTest's filter selects, and returns the exit status. It is a failure if
/// no case runs, or if one is skipped while LP55_NO_SKIPS is set.
int run_selected_tests();

} // namespace lp55::test
