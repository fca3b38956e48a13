// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/lp55fake/bench.hpp"

#include "base/file.hpp"
#include "base/strings.hpp"
#include "preview/previews.hpp"
#include "tools/cli/console.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <unistd.h>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;

std::optional<DriverKind> parse_driver(const std::string& name, Bench::Driver need) {
    const bool may_be_none = need == Bench::Driver::optional;
    if (name == "none" && may_be_none)
        return std::nullopt;
    if (name != "stock" && name != "patched")
        throw UsageError(fmt::format("--driver is {}; not '{}'",
                                     may_be_none ? "stock, patched or none" : "stock or patched",
                                     name));
    return name == "stock" ? DriverKind::stock : DriverKind::patched;
}

std::pair<Address, unsigned> parse_bit(const std::string& text) {
    const auto fields = split(text, ':');
    const auto word = parse_unsigned(fields.front(), 0);
    const auto bit = parse_unsigned(fields.back());
    if (fields.size() != 2 || !word || !bit || *word >= lp5523.memory_words || *bit > 15)
        throw UsageError(fmt::format(
            "--corrupt takes a word from 0 to 95 and a bit from 0 to 15, as in 37:4; not '{}'",
            text));
    return {Address(*word), *bit};
}

} // namespace

std::vector<cli::Option> Bench::options(Driver need) {
    return {
        {"driver", "KIND",
         need == Driver::optional ? "stock, patched (the default), or none to leave the chip free"
                                  : "stock, or patched (the default)"},
        {"report", "", "show what the LEDs did, the bus traffic and any violations"},
        {"csv", "FILE", "write what the LEDs did, a row for each change; - is standard output"},
        {"for", "TIME",
         "how long the chip runs on after the command, in virtual time, up to 1h (4s)"},
        {"fail-transfer", "N", "make the command's Nth I2C transfer fail"},
        {"corrupt", "WORD:BIT", "invert this bit of program memory whenever it is written"},
    };
}

Bench::Bench(const cli::Arguments& arguments, DriverKind usual, Driver need)
    : driver_(arguments.has("driver") ? parse_driver(arguments.value("driver").value(), need)
                                      : usual),
      command_(arguments.operands()), report_(arguments.has("report")),
      csv_(arguments.value("csv")), afterwards_(arguments.duration("for").value_or(4s)),
      failing_transfer_(arguments.number("fail-transfer", 1'000'000)) {
    for (const auto& text : arguments.values("corrupt"))
        spoiled_bits_.push_back(parse_bit(text));
    if (afterwards_ > 1h)
        throw UsageError("--for can be an hour at most");
}

void Bench::begin(FakeBus& bus, FakeChip& chip) const {
    bus.reset_traffic();
    bus.fail_transfer(failing_transfer_.value_or(0));
    for (const auto& [address, bit] : spoiled_bits_)
        chip.spoil_bit(address, bit);
    if (report_ || csv_)
        chip.start_recording();
}

void Bench::finish(FakeBus& bus, const FakeChip& chip, const Board& board) const {
    if (!report_ && !csv_)
        return;
    bus.advance(afterwards_);
    const preview::Subject subject{
        board, "", chip.recorded_time(), {}, cli::wants_colour(STDOUT_FILENO)};
    if (csv_) {
        OutputFile file(*csv_);
        chip.trace().play(subject.length, *preview::csv(file, subject));
        file.commit();
    }
    if (!report_)
        return;
    OutputFile out("-");
    out.write("\n");
    chip.trace().play(subject.length, *preview::strip_chart(out, subject));
    auto text = fmt::format(
        "{} and {} on the bus; {} of the datasheet\n", counted(bus.traffic().transfers, "transfer"),
        counted(bus.traffic().bytes, "byte"), counted(chip.violations().size(), "violation"));
    for (const auto& violation : chip.violations())
        text += fmt::format("  {}\n", violation.describe());
    out.write(text);
    out.commit();
}

std::string own_folder() {
    return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

std::string path_with_tools() {
    const char* path = std::getenv("PATH");
    return fmt::format("{}:{}", own_folder(), path != nullptr ? path : "/usr/bin:/bin");
}

} // namespace lp55::fakes
