// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/lp55fake/bench.hpp"

#include "base/file.hpp"
#include "base/strings.hpp"
#include "fakes/lp55fake/report.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;

std::optional<DriverKind> parse_driver(const std::string& name, Bench::Driver need) {
    const bool may_be_none = need == Bench::Driver::optional;
    if (name == "none" && may_be_none)
        return std::nullopt;
    if (name != "stock" && name != "patched")
        throw UsageError(fmt::format("invalid --driver '{1}'; expected {0}",
                                     may_be_none ? "stock, patched or none" : "stock or patched",
                                     name));
    return name == "stock" ? DriverKind::stock : DriverKind::patched;
}

std::pair<Address, unsigned> parse_bit(const std::string& text) {
    const auto fields = split(text, ':');
    const auto word = parse_unsigned(fields.front(), 0);
    const auto bit = parse_unsigned(fields.back());
    if (fields.size() != 2 || !word || !bit || *word >= lp5523.memory_words || *bit > 15)
        throw UsageError(fmt::format("invalid --corrupt '{}'; expected a word address from 0 to 95 "
                                     "and a bit from 0 to 15, as in 37:4",
                                     text));
    return {Address(*word), *bit};
}

} // namespace

std::vector<cli::Option> Bench::options(Driver need) {
    return {
        cli::board_option(),
        {"driver", "KIND",
         need == Driver::optional ? "stock, patched (default) or none: the driver to bind; none "
                                    "leaves the chip free for I2C access"
                                  : "stock or patched (default): the driver to emulate"},
        {"report", "", "print the LED output, the bus traffic and any datasheet violations"},
        {"csv", "FILE",
         "write the LED output as CSV, with one row for each change; - is standard output"},
        {"for", "TIME",
         "keep the chip running for this much simulated time after the command exits (default: 4s, "
         "maximum: 1h)"},
        {"fail-transfer", "N", "make the command's Nth I2C transfer fail"},
        {"corrupt", "WORD:BIT",
         "invert this bit of program memory whenever it is written, to test verification"},
    };
}

Bench::Bench(const cli::Arguments& arguments, DriverKind usual, Driver need)
    : driver_(arguments.has("driver") ? parse_driver(arguments.value("driver").value(), need)
                                      : usual),
      board_(cli::board_tree(arguments).value_or(find_board_tree("n900"))),
      command_(arguments.operands()), report_(arguments.has("report")),
      csv_(arguments.value("csv")), afterwards_(arguments.duration("for").value_or(4s)),
      failing_transfer_(arguments.number("fail-transfer", 1'000'000)) {
    for (const auto& text : arguments.values("corrupt"))
        corrupted_bits_.push_back(parse_bit(text));
    if (afterwards_ > 1h)
        throw UsageError("--for is too long (the maximum is 1h)");
}

void Bench::begin(FakeBus& bus, std::span<const BoardChip> chips) const {
    bus.reset_traffic();
    bus.fail_transfer(failing_transfer_.value_or(0));
    for (const auto& chip : chips) {
        for (const auto& [address, bit] : corrupted_bits_)
            chip.model->corrupt_bit(address, bit);
        if (report_ || csv_)
            chip.model->start_recording();
    }
}

void Bench::finish(FakeBus& bus, std::span<const BoardChip> chips) const {
    if (!report_ && !csv_)
        return;
    bus.advance(afterwards_);
    if (csv_) {
        OutputFile file(*csv_);
        write_csv(file, chips);
        file.commit();
    }
    if (!report_)
        return;
    OutputFile out("-");
    write_report(out, chips, bus.traffic());
    out.commit();
    for (const auto& line : overdriven_outputs(chips))
        cli::report(Severity::warning, {Diag::led_overdriven, line});
}

std::string own_directory() {
    return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

std::string path_with_tools() {
    const char* path = std::getenv("PATH");
    return fmt::format("{}:{}", own_directory(), path != nullptr ? path : "/usr/bin:/bin");
}

} // namespace lp55::fakes
