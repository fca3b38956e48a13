// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/boards/board_chips.hpp"
#include "fakes/bus/fake_bus.hpp"
#include "fakes/driver/engines.hpp"
#include "tools/cli/command_line.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55::fakes {

/// What lp55fake and lp55vm have in common: the board, their options for faults, and their
/// reports.
class Bench {
public:
    /// Whether "--driver none" is on offer. A fake sysfs with no driver would have nothing in it.
    enum class Driver { required, optional };

    static std::vector<cli::Option> options(Driver need = Driver::required);

    explicit Bench(const cli::Arguments& arguments, DriverKind usual = DriverKind::patched,
                   Driver need = Driver::required);

    bool has_driver() const { return driver_.has_value(); }
    DriverKind driver() const { return driver_.value(); }
    const BoardTree& board() const { return board_; }
    const std::vector<std::string>& command() const { return command_; }

    /// Call this after probe, just before the command.
    void begin(FakeBus& bus, std::span<const BoardChip> chips) const;
    /// Lets the chips run on after the command, and reports.
    void finish(FakeBus& bus, std::span<const BoardChip> chips) const;

private:
    std::optional<DriverKind> driver_;
    BoardTree board_;
    std::vector<std::string> command_;
    bool report_;
    std::optional<std::string> csv_;
    Duration afterwards_;
    std::optional<unsigned> failing_transfer_;
    std::vector<std::pair<Address, unsigned>> corrupted_bits_;
};

/// The directory that this program is in, where the toolkit's other commands are too.
std::string own_directory();

/// Our PATH, with own_directory() in front.
std::string path_with_tools();

} // namespace lp55::fakes
