// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "harness/vm/vm.hpp"
#include "tests/support/rig.hpp"

namespace lp55::test {

/// The one boot that most tests share. It boots again only after a failure.
harness::Vm& guest();

/// The guest's working folder.
const ScratchFolder& guest_folder();

Outcome run_in(harness::Vm& vm, const std::vector<std::string>& command);

} // namespace lp55::test
