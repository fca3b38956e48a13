// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "harness/vm/vm.hpp"
#include "tests/support/rig.hpp"

namespace lp55::test {

/// The one boot that most tests share. It boots again only after a failure.
harness::Vm& guest();

/// The guest's working directory.
const ScratchDirectory& guest_directory();

/// The N900's chip, for a GuestChip.
DtNode n900_node();

/// A guest of a test's own, with no driver loaded.
std::unique_ptr<harness::Vm> boot(std::vector<harness::GuestChip> chips);

/// `device` is a name such as "0-0032".
Rig rig_on(harness::Vm& vm, fakes::FakeChip& chip, const std::string& device);

Outcome run_in(harness::Vm& vm, const std::vector<std::string>& command);

/// A guest with all of a board's chips, and no driver loaded. An index counts them as the tree
/// does.
struct BoardGuest {
    explicit BoardGuest(const BoardTree& tree);

    /// Such as "0-0032".
    std::string name(std::size_t index) const;
    fakes::FakeChip& model(std::size_t index) const { return *chips.at(index).model; }
    Rig rig(std::size_t index) const { return rig_on(*vm, model(index), name(index)); }
    /// Afterwards, a program that the command has started gets time to light its LEDs.
    Outcome run(const std::vector<std::string>& command) const;

    std::vector<fakes::BoardChip> chips;
    std::unique_ptr<harness::Vm> vm;
};

} // namespace lp55::test
