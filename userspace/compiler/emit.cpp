// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/emit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

using Lines = std::vector<Line>;
using Rows = std::vector<LedMask>;

constexpr std::size_t longest_skip = 31;
constexpr std::size_t longest_program = 128; ///< A branch's target has seven bits.

Op jump_if(Comparison comparison, bool holds) {
    constexpr std::array ops{Op::je, Op::jne, Op::jl, Op::jge};
    return ops.at(static_cast<std::size_t>(comparison) ^ (holds ? 0U : 1U));
}

class Flattener {
public:
    Lines lines;

    void add(const Code& code) {
        for (const Piece& piece : code)
            add(piece);
    }

private:
    std::size_t add(const Piece& piece, const Instruction& instruction) {
        lines.push_back({&piece, instruction});
        return lines.size() - 1;
    }
    std::size_t add_jump(const Piece& piece) { return add(piece, {.op = Op::branch}); }
    void land(std::size_t jump) { lines[jump].jump = lines.size(); }

    void add(const Piece& piece) {
        switch (piece.shape) {
        case Shape::word:
            add(piece, piece.instruction);
            return;
        case Shape::map:
            if (const auto leds = piece.leds.leds(); leds.size() == 1)
                add(piece,
                    {.op = Op::mux_sel, .value = static_cast<std::uint8_t>(leds[0].number())});
            else
                add(piece, {.op = Op::mux_map_addr});
            return;
        case Shape::table:
            add(piece, {.op = Op::mux_ld_start});
            for (const Op op : {Op::mux_ld_end, Op::mux_ld_addr})
                lines[add(piece, {.op = op})].row = piece.rows.size() - 1;
            return;
        case Shape::map_next:
            add(piece, {.op = Op::mux_map_next});
            return;
        case Shape::rounds:
            return add_rounds(piece);
        case Shape::branch:
        case Shape::loop:
            return add_conditional(piece);
        }
    }

    void add_rounds(const Piece& piece) {
        const std::size_t way_in = piece.entry > 0 ? add_jump(piece) : 0;
        const std::size_t top = lines.size();
        for (std::size_t i = 0; i < piece.body.size(); ++i) {
            if (i == piece.entry && i > 0)
                land(way_in);
            add(piece.body[i]);
        }
        const auto jumps = static_cast<std::uint8_t>(piece.count > 0 ? piece.count - 1 : 0);
        lines[add(piece, {.op = Op::branch, .value = jumps})].jump = top;
    }

    void add_conditional(const Piece& piece) {
        const bool is_loop = piece.shape == Shape::loop;
        const std::size_t top = lines.size();
        if (is_loop)
            add(piece.otherwise);
        const bool is_far = words_in(piece.body) + 1 > longest_skip;
        std::size_t way_past = add(piece, {.op = jump_if(piece.comparison, is_far)});
        if (is_far) {
            const std::size_t way_in = std::exchange(way_past, add_jump(piece));
            land(way_in);
        }
        add(piece.body);
        if (!is_loop && piece.otherwise.empty())
            return land(way_past);
        const std::size_t way_on = add_jump(piece);
        land(way_past);
        if (!is_loop)
            add(piece.otherwise);
        lines[way_on].jump = is_loop ? top : lines.size();
    }
};

Rows rows_of(const Piece& piece) {
    return piece.shape == Shape::table ? piece.rows : Rows{piece.leds};
}

struct Table {
    Rows rows;
    std::vector<Place> places;

    std::size_t find(const Rows& wanted) const {
        return static_cast<std::size_t>(
            std::search(rows.begin(), rows.end(), wanted.begin(), wanted.end()) - rows.begin());
    }

    /// The longest come first, since shorter ones may be found in them.
    void add_for(const std::vector<const Lines*>& engines) {
        std::vector<const Piece*> users;
        for (const Lines* lines : engines)
            for (const Line& line : *lines)
                if (names_table_row(line.instruction.op))
                    users.push_back(line.piece);
        std::ranges::stable_sort(users, std::greater(),
                                 [](auto* piece) { return piece->rows.size(); });
        for (const Piece* piece : users)
            if (const Rows wanted = rows_of(*piece); find(wanted) == rows.size()) {
                rows.insert(rows.end(), wanted.begin(), wanted.end());
                places.resize(rows.size(), piece->place);
            }
    }
};

Word finish(const Lines& lines, std::size_t index, const Table& table, std::size_t table_start,
            InstructionSet set) {
    const Line& line = lines[index];
    Instruction instruction = line.instruction;
    if (names_table_row(instruction.op))
        instruction.address =
            static_cast<std::uint8_t>(table_start + table.find(rows_of(*line.piece)) + line.row);
    else if (line.jump)
        instruction.address =
            static_cast<std::uint8_t>(*line.jump - (is_jump(instruction.op) ? index + 1 : 0));
    return encode(instruction, set);
}

std::size_t slot_limit(const Options& options) {
    return options.stock_driver || options.chip->is_basic() ? options.chip->slot_words
                                                            : longest_program;
}

} // namespace

Compiled emit(const PerEngine<Code>& code, const SharedSource& source, const Options& options) {
    const Chip& chip = *options.chip;
    const bool has_slots = options.stock_driver || chip.is_basic();
    Compiled compiled;
    PerEngine<Lines> lines;
    PerEngine<Table> own_tables;
    Table shared_table;
    bool c_is_free = true;
    for (const Engine engine : all_engines) {
        Flattener flattener;
        flattener.add(code[engine]);
        lines[engine] = std::move(flattener.lines);
        if (lines[engine].size() <= longest_program)
            assign_registers(lines[engine], c_is_free);
        if (has_slots)
            own_tables[engine].add_for({&lines[engine]});
        compiled.code_words[engine] = lines[engine].size() + own_tables[engine].rows.size();
    }
    if (!has_slots)
        shared_table.add_for({&lines[engine1], &lines[engine2], &lines[engine3]});
    compiled.row_words = shared_table.rows.size();

    Image& image = compiled.image;
    image.name = source->name();
    image.chip = &chip;
    const bool fits = excess(compiled, options).empty();
    const auto put = [&](Word value, Place place) {
        image.words.push_back(value);
        image.origins.push_back({source, place.text});
    };
    const auto put_rows = [&](const Table& table) {
        for (std::size_t i = 0; i < table.rows.size(); ++i)
            put(table.rows[i].bits(), table.places[i]);
    };
    put_rows(shared_table);
    for (const Engine engine : all_engines) {
        const Lines& own = lines[engine];
        if (own.empty())
            continue;
        if (has_slots && fits) {
            image.words.resize(chip.stock_start(engine).index());
            image.origins.resize(image.words.size());
        }
        const std::size_t start = image.words.size();
        image.starts[engine] = Address(start);
        for (std::size_t i = 0; i < own.size(); ++i)
            put(!fits ? Word{0}
                : has_slots
                    ? finish(own, i, own_tables[engine], start + own.size(), chip.instruction_set())
                    : finish(own, i, shared_table, 0, chip.instruction_set()),
                own[i].piece->place);
        put_rows(own_tables[engine]);
    }
    return compiled;
}

std::string excess(const Compiled& compiled, const Options& options) {
    const Chip& chip = *options.chip;
    if (compiled.words_used() > chip.memory_words && slot_limit(options) == longest_program)
        return fmt::format("the program needs {} words, but the {} has {}", compiled.words_used(),
                           chip.title, chip.memory_words);
    for (const Engine engine : all_engines)
        if (compiled.code_words[engine] > slot_limit(options))
            return fmt::format("engine{} needs {} words, but {} {}", engine.number(),
                               compiled.code_words[engine],
                               options.stock_driver && !chip.is_basic()
                                   ? "the stock driver gives it"
                                   : fmt::format("an engine of the {} can use", chip.title),
                               slot_limit(options));
    if (compiled.row_words > chip.table_words())
        return fmt::format("the program needs {} rows, but the {} can name {}", compiled.row_words,
                           chip.title, chip.table_words());
    return "";
}

} // namespace lp55::compiler
