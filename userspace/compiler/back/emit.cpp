// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/emit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace lp55::compiler {
namespace {

using Lines = std::vector<Line>;
using Jumps = std::vector<std::size_t>;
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
        for (const IrNode& node : code)
            add(node);
    }

private:
    std::size_t add(const IrNode& node, const Instruction& instruction) {
        lines.push_back({&node, instruction});
        return lines.size() - 1;
    }
    std::size_t add_jump(const IrNode& node) { return add(node, {.op = Op::branch}); }
    void land(std::size_t jump) { lines[jump].jump = lines.size(); }

    void add(const IrNode& node) {
        switch (node.shape) {
        case Shape::word:
            add(node, node.instruction);
            return;
        case Shape::map:
            if (const auto leds = node.leds.leds(); leds.size() == 1)
                add(node,
                    {.op = Op::mux_sel, .value = static_cast<std::uint8_t>(leds[0].number())});
            else
                add(node, {.op = Op::mux_map_addr});
            return;
        case Shape::table:
            return add_table(node);
        case Shape::leave:
            ways_out_.push_back(add_jump(node));
            return;
        case Shape::test: // Only within a conditional.
            return;
        case Shape::rounds:
            return add_rounds(node);
        case Shape::branch:
        case Shape::loop:
            return add_conditional(node);
        }
    }

    void add_table(const IrNode& node) {
        const bool points_apart = table_words(node) > 2;
        add(node, {.op = points_apart ? Op::mux_ld_start : Op::mux_map_start});
        lines[add(node, {.op = Op::mux_ld_end})].row = node.rows.size() - 1;
        if (points_apart)
            lines[add(node, {.op = node.is_quiet ? Op::mux_ld_addr : Op::mux_map_addr})].row =
                node.entry;
    }

    void land(Jumps& jumps) {
        for (const std::size_t jump : std::exchange(jumps, {}))
            land(jump);
    }

    void add_rounds(const IrNode& node) {
        Jumps outer = std::exchange(ways_out_, {});
        const std::size_t way_in = node.entry > 0 ? add_jump(node) : 0;
        const std::size_t top = lines.size();
        for (std::size_t i = 0; i < node.body.size(); ++i) {
            if (i == node.entry && i > 0)
                land(way_in);
            add(node.body[i]);
        }
        const auto jumps = static_cast<std::uint8_t>(node.count > 0 ? node.count - 1 : 0);
        lines[add(node, {.op = Op::branch, .value = jumps})].jump = top;
        land(ways_out_);
        ways_out_ = std::move(outer);
    }

    /// A conditional jump reaches only so far. Beyond that, it skips a branch.
    std::size_t add_jump_if(const IrNode& test, bool holds, std::size_t distance) {
        if (distance <= longest_skip)
            return add(test, {.op = jump_if(test.comparison, holds)});
        const std::size_t way_on = add(test, {.op = jump_if(test.comparison, !holds)});
        const std::size_t jump = add_jump(test);
        land(way_on);
        return jump;
    }

    /// Falls through if the condition holds. Returns the jumps that are taken if it does not.
    Jumps add_tests(const IrNode& node) {
        Jumps ways_in;
        Jumps ways_past;
        std::size_t left = node.tests.size();
        for (const IrNode& each : node.tests) {
            const std::size_t to_body = 2 * --left;
            if (each.shape != Shape::test) {
                add(each);
            } else if (each.ends_alternative && left > 0) {
                ways_in.push_back(add_jump_if(each, true, to_body));
                land(ways_past);
            } else {
                ways_past.push_back(add_jump_if(each, false, to_body + words_in(node.body) + 1));
            }
        }
        land(ways_in);
        return ways_past;
    }

    void add_conditional(const IrNode& node) {
        const std::size_t top = lines.size();
        Jumps ways_past = add_tests(node);
        if (node.shape == Shape::loop) {
            ways_past.swap(ways_out_);
            add(node.body);
            lines[add_jump(node)].jump = top;
            land(ways_out_);
            ways_out_ = std::move(ways_past);
            return;
        }
        add(node.body);
        Jumps ways_on;
        if (!node.otherwise.empty() &&
            (node.body.empty() || node.body.back().shape != Shape::leave))
            ways_on.push_back(add_jump(node));
        land(ways_past);
        add(node.otherwise);
        land(ways_on);
    }

    Jumps ways_out_; ///< Of the innermost loop.
};

/// No engine gets to the jump or the `end` that follows a block which never ends.
Lines without_unreachable(const Lines& lines) {
    std::set<std::size_t> reached;
    for (std::vector<std::size_t> todo{0}; !todo.empty();) {
        const std::size_t index = todo.back();
        todo.pop_back();
        if (index == lines.size() || !reached.insert(index).second)
            continue;
        if (falls_through(lines[index].instruction))
            todo.push_back(index + 1);
        if (const auto jump = lines[index].jump)
            todo.push_back(*jump);
    }
    const std::vector<std::size_t> kept(reached.begin(), reached.end());
    Lines result;
    for (const std::size_t index : kept)
        if (auto& jump = result.emplace_back(lines[index]).jump)
            jump = static_cast<std::size_t>(std::ranges::lower_bound(kept, *jump) - kept.begin());
    return result;
}

Rows rows_of(const IrNode& node) {
    return node.shape == Shape::table ? node.rows : Rows{node.leds};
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
        std::vector<const IrNode*> users;
        for (const Lines* lines : engines)
            for (const Line& line : *lines)
                if (names_table_row(line.instruction.op))
                    users.push_back(line.node);
        std::ranges::stable_sort(users, std::greater(),
                                 [](auto* node) { return node->rows.size(); });
        for (const IrNode* node : users)
            if (const Rows wanted = rows_of(*node); find(wanted) == rows.size()) {
                rows.insert(rows.end(), wanted.begin(), wanted.end());
                places.resize(rows.size(), node->place);
            }
    }
};

Word finish(const Lines& lines, std::size_t index, const Table& table, std::size_t table_start,
            InstructionSet set) {
    const Line& line = lines[index];
    Instruction instruction = line.instruction;
    if (names_table_row(instruction.op))
        instruction.address =
            static_cast<std::uint8_t>(table_start + table.find(rows_of(*line.node)) + line.row);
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
        lines[engine] = without_unreachable(flattener.lines);
        c_is_free &= std::ranges::none_of(
            lines[engine], [](const Line& line) { return line.node->target == Slot::decision; });
    }
    for (const Engine engine : all_engines) {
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
                own[i].node->place);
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
                                   ? "the stock driver allows only"
                                   : fmt::format("an engine of the {} can use only", chip.title),
                               slot_limit(options));
    if (compiled.row_words > chip.table_words())
        return fmt::format("the program needs {} mux table rows, but the {} can address only {}",
                           compiled.row_words, chip.title, chip.table_words());
    return "";
}

} // namespace lp55::compiler
