// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/disassembler.hpp"

#include "assembler/mnemonics.hpp"
#include "assembler/timing.hpp"
#include "base/clock.hpp"
#include "base/strings.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace lp55 {
namespace {

using namespace assembler;
using Labels = std::map<Address, std::string>;

/// Four significant digits are enough to round back to the same step time.
std::string time_operand(const Instruction& instruction, InstructionSet set) {
    const double time = duration_of(instruction) / time_unit(set);
    const int decimals = std::max(0, 3 - static_cast<int>(std::floor(std::log10(time))));
    auto text = fmt::format("{:.{}f}", time, decimals);
    if (decimals > 0)
        text.erase(text.find_last_not_of('0') + 1);
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

std::string trigger_operands(const Instruction& instruction, const Chip& chip) {
    const auto group = [&](char letter, Triggers parties) {
        std::vector<std::string> names;
        for (const Engine engine : all_engines)
            if ((parties & trigger_of(engine)) != 0)
                names.push_back(std::to_string(engine.number()));
        if ((parties & trigger_pin) != 0)
            names.emplace_back("e");
        if (names.empty())
            return std::string();
        return chip.is_basic() ? letter + join(names, "")
                               : fmt::format("{}{{{}}}", letter, join(names, "|"));
    };
    const auto waits = group('w', instruction.await);
    const auto sends = group('s', instruction.send);
    return chip.is_basic() ? sends + (sends.empty() || waits.empty() ? "" : ",") + waits
                           : waits + sends;
}

/// One word in the place where it stands.
class Line {
public:
    Line(const Image& image, Address address, Address start, const Labels& labels)
        : image_(image), chip_(*image.chip), address_(address), start_(start), labels_(labels),
          instruction_(image.instruction_at(address)) {}

    std::optional<Address> target() const {
        return names_table_row(instruction_.op) ? Address(instruction_.address)
                                                : jump_target(image_, address_, start_);
    }

    /// Returns false if no instruction in source gives exactly this word.
    bool has_spelling() const {
        const Op op = instruction_.op;
        if (op == Op::invalid ||
            encode(instruction_, chip_.instruction_set()) != image_.at(address_))
            return false;
        if (op == Op::ramp || op == Op::wait) {
            const Ticks step = step_duration(instruction_.step_time, instruction_.prescale);
            return step > Ticks::zero() &&
                   round_step_time(step, chip_.instruction_set()).value().prescale ==
                       instruction_.prescale;
        }
        if (op == Op::trigger)
            return is_trig_clear()
                       ? chip_.family == Family::lp5569
                       : ((instruction_.send | instruction_.await) & ~triggers_of(chip_)) == 0;
        if (op == Op::mux_sel)
            return instruction_.value <= Led::count || (instruction_.value == 16 && chip_.has_gpo);
        if (op == Op::branch && chip_.is_basic())
            return target() == Address(instruction_.address);
        return is_jump(op) || !target() || target()->index() < chip_.memory_words;
    }

    std::string text() const {
        if (!has_spelling())
            return fmt::format("dw 0x{:04x}", image_.at(address_));
        if (is_trig_clear())
            return "trig_clear";
        const bool as_ramp = instruction_.op == Op::wait && instruction_.down;
        const auto rest = operands();
        return fmt::format("{}{}{}", mnemonic_of(as_ramp ? Op::ramp : instruction_.op, chip_),
                           rest.empty() ? "" : " ", rest);
    }

    std::string remark() const {
        const auto& [op, value] = std::pair(instruction_.op, instruction_.value);
        auto time = format_duration(duration_of(instruction_));
        if (op == Op::ramp && instruction_.step_time == 0)
            return fmt::format("a ramp of {}{} with step time 0", instruction_.down ? "-" : "",
                               value);
        if (op == Op::ramp && !has_spelling())
            return fmt::format("a ramp of {}{} in {}", instruction_.down ? "-" : "", value, time);
        if (op == Op::ramp)
            return time;
        if (op == Op::wait)
            return instruction_.down || !has_spelling() ? "waits " + time : time;
        if (op == Op::branch && has_spelling())
            return value == 0 ? "for ever" : fmt::format("{} rounds in all", value + 1);
        if (op == Op::invalid)
            return "no instruction";
        return has_spelling() ? "" : fmt::format("a form of {}", mnemonic_of(op, chip_));
    }

private:
    bool is_trig_clear() const {
        return instruction_.op == Op::trigger && instruction_.send == 0 && instruction_.await == 0;
    }

    std::string place() const {
        const auto label = labels_.find(target().value());
        return label != labels_.end() ? label->second : fmt::format("0x{:02x}", target()->index());
    }

    std::string operands() const {
        const Instruction& i = instruction_;
        const char* sign = i.down ? "-" : "";
        switch (i.op) {
        case Op::ramp:
        case Op::wait:
            return time_operand(i, chip_.instruction_set()) +
                   (i.op == Op::ramp || i.down ? fmt::format(", {}{}", sign, i.value) : "");
        case Op::ramp_variable:
            return fmt::format("{}, pre={:d}, {}{}", name_of(i.x), i.prescale, i.down ? '-' : '+',
                               name_of(i.y));
        case Op::set_pwm:
        case Op::mux_sel:
            return std::to_string(i.value);
        case Op::set_pwm_variable:
            return std::string(name_of(i.x));
        case Op::branch:
            return fmt::format("{}, {}", i.value, place());
        case Op::branch_variable:
            return fmt::format("{}, {}", name_of(i.x), place());
        case Op::ld:
        case Op::add:
        case Op::sub:
            return fmt::format("{}, {}", name_of(i.target), i.value);
        case Op::add_variables:
        case Op::sub_variables:
            return fmt::format("{}, {}, {}", name_of(i.target), name_of(i.x), name_of(i.y));
        case Op::end:
            return i.interrupt && i.reset ? "i, r" : i.interrupt ? "i" : i.reset ? "r" : "";
        case Op::trigger:
            return trigger_operands(i, chip_);
        default:
            if (is_jump(i.op))
                return fmt::format("{}, {}, {}", name_of(i.x), name_of(i.y), place());
            return names_table_row(i.op) ? place() : "";
        }
    }

    const Image& image_;
    const Chip& chip_;
    Address address_;
    Address start_;
    const Labels& labels_;
    Instruction instruction_;
};

class Disassembler {
public:
    explicit Disassembler(Image image)
        : image_(std::move(image)), chip_(*image_.chip), has_starts_(!image_.engines().empty()) {
        if (!has_starts_)
            image_.starts[engine1] = Address();
        for (const Engine engine : image_.engines()) {
            const Flow flow = follow(image_, image_.starts[engine].value());
            code_.insert(flow.code.begin(), flow.code.end());
            rows_.insert(flow.rows.begin(), flow.rows.end());
        }
        for (Address address; address.index() < image_.words.size(); ++address)
            if (is_shown(address) && !is_data(address))
                add_label(address);
    }

    std::string text() const {
        const char comment = chip_.is_basic() ? '#' : ';';
        std::string source = fmt::format(
            "{} For the {}. Comments give each word's address and value.\n", comment, chip_.title);
        for (Address address; address.index() < image_.words.size(); ++address) {
            source += headings_at(address);
            if (!is_shown(address))
                continue;
            const auto label = labels_.find(address);
            const auto [statement, remark] =
                is_data(address) ? row_at(address) : instruction_at(address);
            source += fmt::format("{:<10}{:<30}{} {:02x}: {:04x}{}{}\n",
                                  label != labels_.end() ? label->second + ":" : "", statement,
                                  comment, address.index(), image_.at(address),
                                  remark.empty() ? "" : "  ", remark);
        }
        return source;
    }

private:
    /// The start that the assembler will count a branch from.
    Address segment_of(Address address) const {
        Address latest;
        for (const auto start : image_.starts)
            if (start && *start <= address)
                latest = std::max(latest, *start);
        return latest;
    }

    /// The zeros that fill a basic engine's slot are left out, but for one that ends its program.
    bool is_shown(Address address) const {
        if (!chip_.is_basic())
            return true;
        for (Address later = address; later < segment_of(address) + chip_.slot_words; ++later)
            if (image_.at(later) != 0 || code_.contains(later))
                return true;
        return false;
    }

    bool is_data(Address address) const {
        const bool looks_like_row = could_be_row(image_.at(address)) && !chip_.is_basic();
        if (rows_.contains(address))
            return looks_like_row || !code_.contains(address);
        return looks_like_row && !code_.contains(address);
    }

    void add_label(Address from) {
        const Line line(image_, from, segment_of(from), labels_);
        const auto target = line.has_spelling() ? line.target() : std::nullopt;
        if (!target || target->index() >= image_.words.size() || !is_shown(*target))
            return;
        const char* kind = is_data(*target) ? "row" : *target <= from ? "loop" : "skip";
        labels_.try_emplace(*target, fmt::format("{}_{:02x}", kind, target->index()));
    }

    std::string headings_at(Address address) const {
        constexpr std::array colours{"RED", "GREEN", "BLUE"};
        std::string headings;
        for (const Engine engine : all_engines) {
            if (!has_starts_ || image_.starts[engine] != address)
                continue;
            if (chip_.family == Family::lp5521)
                headings += fmt::format("\n.{}\n", colours.at(engine.index()));
            else
                headings += fmt::format(
                    "\n{}{}\n", chip_.is_basic() ? ".ENGINE" : ".segment program", engine.number());
        }
        return headings;
    }

    std::pair<std::string, std::string> row_at(Address address) const {
        std::vector<std::string> names;
        for (const Led led : LedMask::from_bits(image_.at(address)).leds())
            names.push_back(fmt::format("D{}", led.number()));
        return {fmt::format("dw {:016b}b", image_.at(address)), join(names, " ")};
    }

    std::pair<std::string, std::string> instruction_at(Address address) const {
        const Line line(image_, address, segment_of(address), labels_);
        return {line.text(), line.remark()};
    }

    Image image_;
    const Chip& chip_;
    bool has_starts_;
    std::set<Address> code_;
    std::set<Address> rows_;
    Labels labels_;
};

} // namespace

std::string disassemble(const Image& image) {
    return Disassembler(image).text();
}

std::string describe_instruction(const Image& image, Address address, Address start) {
    const Labels none;
    const Line line(image, address, start, none);
    return line.has_spelling() ? line.text() : line.remark();
}

} // namespace lp55
