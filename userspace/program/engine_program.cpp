// SPDX-License-Identifier: GPL-2.0-only
#include "program/engine_program.hpp"

#include "base/diagnostic.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace lp55 {
namespace {

constexpr Word address_field = 0x7f;

Word with_address(Word word, std::size_t address) {
    return static_cast<Word>((word & ~unsigned{address_field}) | (address & address_field));
}

/// A program that is to be moved must bring along all that it names.
void check_range(const Image& image, Address start, const Flow& flow) {
    const std::size_t size = image.chip->memory_words;
    for (const Address address : flow.code) {
        const Instruction instruction = image.instruction_at(address);
        const auto target = jump_target(image, address, start);
        if (target && *target - start >= size && image.words.size() <= size + start.index())
            throw SourceError(
                image.location(address),
                {Diag::jump_out_of_range,
                 fmt::format("the target, word {} of the program, is out of range: the {} has {}",
                             *target - start, image.chip->title, size)});
        if (names_table_row(instruction.op) &&
            instruction.address >= std::max(size, image.words.size()))
            throw SourceError(
                image.location(address),
                {Diag::row_out_of_range,
                 fmt::format("mux table row 0x{:02x} is out of range: the {} has {} words",
                             instruction.address, image.chip->title, size)});
    }
}

/// Lays the code out from `start` on, and then the other words in `keep`. A table instruction
/// that names `led_row` means the engine's LED row.
EngineProgram gather(const Image& image, Address start, std::set<Address> keep,
                     std::optional<Address> led_row = std::nullopt) {
    const Flow flow = follow(image, start);
    check_range(image, start, flow);
    keep.insert(flow.rows.begin(), flow.rows.end());
    if (led_row)
        keep.erase(*led_row);

    EngineProgram program;
    program.name = image.name;
    program.reads_row = flow.inherits_table;
    program.changes_levels = flow.changes_levels;
    program.own_leds = flow.own_leds;

    // Branches count from the start, so nothing between the first and last instruction may move.
    std::map<Address, std::size_t> offsets;
    const auto append = [&](Address address) {
        if (!offsets.emplace(address, program.words.size()).second)
            return;
        program.words.push_back(image.at(address));
        program.origins.push_back(image.origin(address));
    };
    const Address last = *flow.code.rbegin();
    for (Address address = start; address <= last; ++address)
        append(address);
    const std::size_t code_size = program.words.size();
    std::for_each(keep.upper_bound(last), keep.end(), append);
    std::for_each(keep.begin(), keep.end(), append);

    if (flow.unbounded_step)
        program.unbounded_step = offsets.at(*flow.unbounded_step);

    // A zero that only stands for the end of the file is left to whoever places the program.
    const auto goes_to_last = [&](Address from) { return jump_target(image, from, start) == last; };
    program.runs_off = last.index() == image.words.size() && code_size > 1 &&
                       program.words.size() == code_size && !keep.contains(last) &&
                       std::none_of(flow.code.begin(), flow.code.end(), goes_to_last);
    if (program.runs_off)
        program.words.pop_back();

    for (const Address address : flow.code) {
        const Instruction instruction = image.instruction_at(address);
        if (!names_table_row(instruction.op))
            continue;
        const std::size_t offset = offsets.at(address);
        if (Address(instruction.address) == led_row) {
            program.row_references.push_back(offset);
            program.reads_row = true;
        } else {
            program.table_references.push_back(offset);
            program.words[offset] =
                with_address(program.words[offset], offsets.at(Address(instruction.address)));
        }
    }
    return program;
}

/// All words but padding and the parked segments. Unreachable ones are the user's to remove.
std::set<Address> words_in_use(const Image& image, Address from) {
    std::set<Address> used;
    Address end(image.words.size());
    while (end > from && image.at(Address(end.index() - 1)) == 0)
        end = Address(end.index() - 1);
    for (Address address = from; address < end; ++address)
        used.insert(address);
    for (const Engine engine : image.engines())
        if (image.is_parked(engine))
            used.erase(image.starts[engine].value());
    return used;
}

/// A sysfs string has no addresses of its own: Linux puts it in the engine's slot. One that makes
/// sense only from address 0 is taken as written for there.
EngineProgram from_bare_words(const Image& image, Engine engine) {
    const Chip& chip = *image.chip;
    std::optional<Address> stray;
    for (const Address base : {chip.stock_start(engine), Address()}) {
        Image placed = image;
        placed.words.insert(placed.words.begin(), base.index(), 0);
        placed.origins.insert(placed.origins.begin(), base.index(), Origin());
        const Flow flow = follow(placed, base);
        const Address end = base + std::max(image.words.size(), chip.slot_words);
        const auto led_row =
            chip.stock_row(engine) >= end ? std::optional(chip.stock_row(engine)) : std::nullopt;

        const auto misfit = std::find_if(flow.rows.begin(), flow.rows.end(), [&](Address row) {
            const bool outside = (row < base || row >= end) && row != led_row;
            // A row may come first, since executing it only takes a tick.
            return outside ||
                   (base != Address() && flow.code.contains(row) && !could_be_row(placed.at(row)));
        });
        if (misfit == flow.rows.end())
            return gather(placed, base, words_in_use(placed, base), led_row);
        stray = *misfit;
    }
    throw SourceError(
        whole_file(image.name),
        {Diag::row_out_of_range, fmt::format("the program refers to a mux table row at word {} "
                                             "(0x{:02x}), which is outside its own {} words",
                                             stray->index(), stray->index(), image.words.size())});
}

} // namespace

Words EngineProgram::linked(Address base, Address row) const {
    Words result = words;
    for (const std::size_t offset : table_references)
        result[offset] =
            with_address(words[offset], (words[offset] & address_field) + base.index());
    for (const std::size_t offset : row_references)
        result[offset] = with_address(words[offset], row.index());
    return result;
}

EngineProgram single_program(const Image& image, Engine engine) {
    auto segments = image.engines();
    if (segments.empty())
        return from_bare_words(image, engine);

    const Engine first = segments.front();
    std::erase_if(segments, [&](Engine each) { return image.is_parked(each); });
    if (segments.size() > 1)
        throw SourceError(
            whole_file(image.name),
            {Diag::several_programs,
             fmt::format("the file has programs for {} engines", segments.size()),
             fmt::format("omit 'engine{}' to use it as a whole image", engine.number())});
    const Address start = image.starts[segments.empty() ? first : segments.front()].value();
    auto keep = words_in_use(image, Address());
    if (image.chip->is_basic())
        std::erase_if(keep, [&](Address word) {
            return word < start || word >= start + image.chip->slot_words;
        });
    return gather(image, start, keep);
}

EngineProgram extract_program(const Image& image, Engine engine) {
    return gather(image, image.starts[engine].value(), {});
}

} // namespace lp55
