// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tools/lp55ctl/job.hpp"

/// lp55ctl's commands. Each returns the exit status.
namespace lp55::ctl {

// inspect.cpp
int list(Job& job);
int status(Job& job);
int dump(Job& job);
int verify(Job& job);

// steer.cpp
int run(Job& job);
int stop(Job& job);
int set(Job& job);

// debug.cpp
int step(Job& job);
int watch(Job& job);
int wait(Job& job);

// measure.cpp
int self_test(Job& job);
int temperature(Job& job);
int voltages(Job& job);
int test_model(Job& job);

} // namespace lp55::ctl
