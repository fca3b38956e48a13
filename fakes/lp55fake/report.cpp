// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/lp55fake/report.hpp"

#include "base/strings.hpp"
#include "preview/previews.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unistd.h>

namespace lp55::fakes {
namespace {

using MakeSink = preview::Sink (*)(ByteSink&, const preview::Subject&);

void show(ByteSink& output, const BoardChip& chip, MakeSink make_sink) {
    Board board = make_board(chip.title(), chip.node);
    // The other chips have a LOG_EN bit for each output.
    if (chip.node.chip->is_basic())
        board.dimming = chip.model->dimming(Led::from_index(0));
    const preview::Subject subject{
        board, "", chip.model->recorded_time(), {}, cli::wants_colour(STDOUT_FILENO)};
    chip.model->trace().play(subject.length, *make_sink(output, subject));
}

/// One chip's columns, as its trace is stepped through.
struct Columns {
    std::span<const Sample> to_come;
    std::size_t count;
    Levels levels = {};
};

std::optional<Ticks> next_change(const std::vector<Columns>& all) {
    std::optional<Ticks> time;
    for (const auto& columns : all)
        if (!columns.to_come.empty())
            time = std::min(time.value_or(Ticks::max()), columns.to_come.front().time);
    return time;
}

void write_side_by_side(ByteSink& output, std::span<const BoardChip> chips) {
    std::vector<Columns> all;
    output.write("ms");
    for (const auto& chip : chips) {
        all.push_back({chip.model->trace().samples(), chip.node.chip->output_count()});
        for (std::size_t i = 0; i < all.back().count; ++i)
            output.write(fmt::format(",{:#04x}:D{}", chip.node.address(), i + 1));
    }
    output.write("\n");
    while (const auto time = next_change(all)) {
        const auto microseconds = std::chrono::round<std::chrono::microseconds>(*time).count();
        auto row = fmt::format("{}.{:03}", microseconds / 1000, microseconds % 1000);
        for (auto& [to_come, count, levels] : all) {
            if (!to_come.empty() && to_come.front().time == *time) {
                levels = to_come.front().levels;
                to_come = to_come.subspan(1);
            }
            for (std::size_t i = 0; i < count; ++i)
                row.append(",").append(std::to_string(levels[Led::from_index(i)]));
        }
        output.write(row + "\n");
    }
}

} // namespace

void write_csv(ByteSink& output, std::span<const BoardChip> chips) {
    if (chips.size() == 1)
        show(output, chips.front(), preview::csv);
    else
        write_side_by_side(output, chips);
}

void write_report(ByteSink& output, std::span<const BoardChip> chips, const Traffic& traffic) {
    const bool several = chips.size() > 1;
    std::vector<std::string> violations;
    for (const auto& chip : chips) {
        output.write(several ? fmt::format("\n{}\n", chip.title()) : "\n");
        show(output, chip, preview::strip_chart);
        for (const auto& violation : chip.model->violations())
            violations.push_back(
                fmt::format("  {}{}\n", several ? chip.title() + ": " : "", violation.describe()));
    }
    output.write(fmt::format("{}{} and {} on the bus; {} of the datasheet\n{}", several ? "\n" : "",
                             counted(traffic.transfers, "transfer"), counted(traffic.bytes, "byte"),
                             counted(violations.size(), "violation"), join(violations, "")));
}

std::vector<std::string> overdriven_outputs(std::span<const BoardChip> chips) {
    std::vector<std::string> lines;
    for (const auto& chip : chips) {
        const Board board = make_board(chip.title(), chip.node);
        for (const auto& led : board.leds) {
            const Current peak = chip.model->peak_currents()[led.output];
            if (led.max_current != Current() && peak > led.max_current)
                lines.push_back(fmt::format(
                    "{} of the {} was driven at {:.1f} mA, above its max-cur of {:.1f} mA",
                    board.full_label(led.output), chip.title(), peak.milliamps(),
                    led.max_current.milliamps()));
        }
    }
    return lines;
}

} // namespace lp55::fakes
