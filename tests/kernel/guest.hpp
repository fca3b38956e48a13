// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "harness/vm/vm.hpp"
#include "tests/support/rig.hpp"

namespace lp55::test {

/// The one boot that most tests share. It boots again only after a failure.
harness::Vm& guest();

/// The guest's working folder.
const ScratchFolder& guest_folder();

/// A guest of a test's own, with no driver loaded.
std::unique_ptr<harness::Vm> boot(std::vector<harness::GuestChip> chips);

/// `device` is a name such as "0-0032".
Rig rig_on(harness::Vm& vm, fakes::FakeChip& chip, const std::string& device);

Outcome run_in(harness::Vm& vm, const std::vector<std::string>& command);

} // namespace lp55::test
