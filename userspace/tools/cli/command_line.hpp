// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "isa/current.hpp"
#include "isa/led.hpp"
#include "isa/ticks.hpp"

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55::cli {

struct Option {
    std::string_view name;       ///< "device", or "output,o" with a letter.
    std::string_view value_name; ///< Empty for a flag.
    std::string_view help;
};

struct Command {
    std::string_view name;
    std::string_view synopsis; ///< Stands before the options in --help.
    std::vector<Option> options;
    std::string_view examples; ///< Stands after them.
};

/// A parsed command line. Whatever is wrong with it is thrown as UsageError.
class Arguments {
public:
    struct Item {
        std::string option; ///< Empty for an operand.
        std::string value;
    };

    explicit Arguments(std::vector<Item> items) : items_(std::move(items)) {}

    /// Options and operands, in the order given.
    const std::vector<Item>& items() const { return items_; }
    std::vector<std::string> operands() const { return values(""); }

    bool has(std::string_view option) const { return !values(option).empty(); }
    std::vector<std::string> values(std::string_view option) const;
    /// Returns the value of an option that may be given only once.
    std::optional<std::string> value(std::string_view option) const;
    std::optional<Duration> duration(std::string_view option) const;
    /// A length of simulated time: at least one tick.
    std::optional<Ticks> ticks(std::string_view option) const;
    std::optional<Level> level(std::string_view option) const;
    std::optional<Current> current(std::string_view option) const;
    std::optional<unsigned> number(std::string_view option, unsigned most) const;

private:
    std::vector<Item> items_;
};

// These throw UsageError, which says what `what` takes.
Duration to_duration(std::string_view text, std::string_view what);
Level to_level(std::string_view text, std::string_view what);
Current to_current(std::string_view text, std::string_view what);

std::string_view version();

inline constexpr int exit_failure = 1;
inline constexpr int exit_usage = 2;

/// Parses `words`, answers --help and --version, and runs `body`. An exception becomes a message
/// and an exit status.
int run(const Command& command, const std::vector<std::string>& words,
        const std::function<int(const Arguments&)>& body);

} // namespace lp55::cli
