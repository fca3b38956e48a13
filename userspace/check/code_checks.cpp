// SPDX-License-Identifier: GPL-2.0-only
#include "check/code_checks.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "program/flow.hpp"
#include <fmt/format.h>

namespace lp55 {
namespace {

using enum Severity;

class CodeChecker {
public:
    CodeChecker(const Layout& layout, Findings& findings)
        : layout_(layout), image_(layout.image), chip_(*layout.image.chip), findings_(findings) {
        for (const Engine engine : image_.engines()) {
            flows_[engine] = follow(image_, start(engine));
            code_.insert(flows_[engine].code.begin(), flows_[engine].code.end());
            rows_.insert(flows_[engine].rows.begin(), flows_[engine].rows.end());
            if (const auto row = layout.rows[engine])
                rows_.insert(*row);
        }
    }

    void check() {
        for (const Engine engine : image_.engines()) {
            const Address first = check_start(engine);
            check_trespassing(engine);
            for (const Address address : flows_[engine].code)
                if (address >= first)
                    check_instruction(engine, address);
        }
        check_reachability();
    }

private:
    Address start(Engine engine) const { return image_.starts[engine].value(); }

    bool is_row(Address address) const {
        return rows_.contains(address) && could_be_row(image_.at(address));
    }

    /// Returns the first word after any table that the engine starts on.
    Address check_start(Engine engine) {
        const auto looks_like_row = [&](Address address) {
            return image_.at(address) != 0 && could_be_row(image_.at(address)) && !chip_.is_basic();
        };
        Address first = start(engine);
        while (looks_like_row(first) || (is_row(first) && first > start(engine)))
            ++first;
        if (first == start(engine) && !is_row(first))
            return first;

        // Each program of an image is apt to end in an instruction that nothing comes after.
        std::vector<std::string> starts{fmt::format("0x{:02x}", first.index())};
        for (Address at = first; at.index() + 1 < image_.words.size(); ++at)
            if (!falls_through(image_.instruction_at(at)) && image_.at(at + 1) != 0 &&
                !is_row(at + 1))
                starts.push_back(fmt::format("0x{:02x}", at.index() + 1));
        const bool can_advise =
            image_.engines().size() == 1 && starts.size() <= Engine::count && first > start(engine);
        Problem problem{Diag::starts_on_table,
                        fmt::format("engine{} starts on a mux table row, so it executes the row as "
                                    "an instruction and its branch targets are shifted",
                                    engine.number())};
        if (can_advise) {
            problem.suggested_value = join(starts, ",");
            problem.hint = "if the mux tables come first, add a .segment after them in source, or "
                           "for other formats specify the start addresses " +
                           problem.suggested_value;
        }
        findings_.add(warning, start(engine), problem);
        return first;
    }

    void check_trespassing(Engine engine) {
        const auto& code = flows_[engine].code;
        for (const Engine other : image_.engines()) {
            if (start(other) > start(engine) && code.contains(start(other))) {
                findings_.add(
                    warning, *std::prev(code.find(start(other))),
                    {Diag::runs_into_code,
                     fmt::format("engine{} falls through into engine{}'s code at word 0x{:02x}",
                                 engine.number(), other.number(), start(other).index()),
                     "end its program with rst, end or branch"});
                return;
            }
        }
        for (const Address address : code)
            if (address > start(engine) && is_row(address) && image_.at(address) != 0 &&
                !could_be_row(image_.at(*std::prev(code.find(address)))))
                findings_.add(
                    warning, address,
                    {Diag::runs_into_table,
                     fmt::format("engine{} falls through into the mux table at word 0x{:02x}",
                                 engine.number(), address.index())});
    }

    void check_instruction(Engine engine, Address address) {
        const Instruction instruction = image_.instruction_at(address);
        const Word word = image_.at(address);
        if (is_row(address))
            return;
        if (instruction.op == Op::invalid)
            findings_.add(
                warning, address,
                {Diag::invalid_instruction,
                 fmt::format("{:04x} is not a valid {} instruction; the simulator skips it", word,
                             chip_.title)});
        if (instruction.op == Op::ramp && instruction.step_time == 0 &&
            chip_.family != Family::lp5569)
            findings_.add(warning, address,
                          {Diag::zero_step_time,
                           fmt::format("{:04x} is a ramp with step time 0, which is out of range; "
                                       "the simulator applies the whole change at once",
                                       word)});
        if (instruction.op == Op::mux_sel && instruction.value > Led::count &&
            !(instruction.value == 16 && chip_.has_gpo))
            findings_.add(warning, address,
                          {Diag::no_such_output,
                           fmt::format("LED {} does not exist, so this instruction maps no LED",
                                       instruction.value)});
        if (instruction.op == Op::trigger)
            check_trigger(address, instruction);
        if (names_table_row(instruction.op))
            check_row(address, Address(instruction.address));
        if (steps_through_table(instruction.op) && flows_[engine].inherits_table &&
            !layout_.rows[engine])
            findings_.add(
                warning, address,
                {Diag::table_not_set_up,
                 fmt::format("this instruction uses a mux table that engine{} never sets up",
                             engine.number()),
                 fmt::format("to use the LED row that the Linux driver provides, load the code as "
                             "engine{}'s own program and select its LEDs",
                             engine.number()),
                 fmt::format("engine{}", engine.number())});
        if (const auto target = jump_target(image_, address, start(engine));
            target && !is_written(*target))
            findings_.add(
                warning, address,
                {Diag::jump_out_of_range,
                 fmt::format("the target, word 0x{:02x}, is out of range: it is beyond the {}",
                             target->index(),
                             target->index() >= chip_.memory_words ? "memory" : "program")});
    }

    /// A jump to the zero just after a program is a way to repeat it.
    bool is_written(Address address) const {
        const Address before(address.index() > 0 ? address.index() - 1 : 0);
        return address.index() < chip_.memory_words &&
               (image_.at(address) != 0 || image_.at(before) != 0 || code_.contains(before));
    }

    void check_trigger(Address address, const Instruction& instruction) {
        const Triggers on_pin = (instruction.send | instruction.await) & trigger_pin;
        if (on_pin != 0 && !chip_.has_trigger_pin()) {
            findings_.add(
                warning, address,
                {Diag::not_on_this_chip, fmt::format("the {} has no TRIG pin", chip_.title)});
        } else if ((instruction.send & instruction.await & trigger_pin) != 0) {
            Instruction only_send = instruction;
            only_send.await ^= trigger_pin;
            findings_.add(warning, address,
                          {Diag::waits_for_own_pulse,
                           fmt::format("{:04x} sends on the TRIG pin but also waits for it, and a "
                                       "chip does not receive its own pulse",
                                       image_.at(address)),
                           fmt::format("to send only, use {:04x}",
                                       encode(only_send, chip_.instruction_set()))});
        }
    }

    void check_row(Address address, Address row) {
        if (row.index() >= chip_.memory_words)
            findings_.add(
                warning, address,
                {Diag::row_out_of_range,
                 fmt::format("mux table row 0x{:02x} is out of range: the {} has {} words",
                             row.index(), chip_.title, chip_.memory_words)});
        else if (!could_be_row(image_.at(row)))
            findings_.add(warning, address,
                          {Diag::row_holds_instruction,
                           fmt::format("word 0x{:02x} is used as a mux table row, but contains the "
                                       "instruction {:04x}",
                                       row.index(), image_.at(row))});
    }

    void check_reachability() {
        // A row that is not used, or an `end` after a loop for ever, is no mistake.
        const auto is_lost = [&](Address address) {
            const bool could_be_data = could_be_row(image_.at(address)) && !chip_.is_basic();
            return image_.at(address) != 0 && !could_be_data && !code_.contains(address) &&
                   !rows_.contains(address);
        };
        for (Address address; address.index() < image_.words.size(); ++address) {
            const Address first = address;
            while (is_lost(address))
                ++address;
            if (address - first > 1)
                findings_.add(
                    warning, first,
                    {Diag::unreachable_code,
                     fmt::format("unreachable code: no engine executes words 0x{:02x} to 0x{:02x}",
                                 first.index(), address.index() - 1)});
            else if (address > first && image_.instruction_at(first).op != Op::end)
                findings_.add(warning, first,
                              {Diag::unreachable_code,
                               fmt::format("unreachable code: no engine executes word 0x{:02x}",
                                           first.index())});
        }
    }

    const Layout& layout_;
    const Image& image_;
    const Chip& chip_;
    Findings& findings_;
    PerEngine<Flow> flows_;
    std::set<Address> code_;
    std::set<Address> rows_;
};

} // namespace

void check_code(const Layout& layout, Findings& findings) {
    CodeChecker(layout, findings).check();
}

} // namespace lp55
