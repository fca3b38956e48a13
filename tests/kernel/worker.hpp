// SPDX-License-Identifier: GPL-2.0-only
#pragma once

namespace lp55::test {

/// ctest starts a process for each case, and a boot takes far longer than most cases do. So this
/// hands the selected cases to a worker process that keeps its guest, prints what the worker
/// printed, and returns the exit status. There is a worker for each of ctest's parallel jobs. The
/// first case starts it, and it ends when our parent does, so it never outlives one run of ctest.
int run_in_worker();

/// For the TearDownTestSuite() of a suite that has a guest of its own. A worker tears the suite
/// down after each case, so there `release` is put off until another such suite has run.
void release_after_suite(void (*release)());

} // namespace lp55::test
