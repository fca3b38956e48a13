// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "check/check.hpp"
#include "formats/program_input.hpp"
#include "preview/previews.hpp"
#include "sim/step_limit.hpp"

namespace lp55::mce {
struct Pattern;
} // namespace lp55::mce

namespace lp55 {

struct PreviewFormat {
    std::string_view extension;
    preview::Sink (*make)(ByteSink&, const preview::Subject&);
    bool loops; ///< It is played over and over, so one period is enough.
};

/// The format that a file's name, or a bare ".svg", ends in. Throws UsageError.
const PreviewFormat& preview_format_for(std::string_view name);

struct SimulationOptions {
    /// Its board, if any, is also the one that is shown.
    ReadOptions read = {};
    std::optional<Current> current = {}; ///< For every LED, in place of the board's.
    Dimming dimming = Dimming::linear;
    std::uint8_t variable_d = 0;
    Pulses pulses = {};
    std::optional<Ticks> length = {};    ///< By default long enough to show all, up to a minute.
    std::size_t budget = default_budget; ///< For the search for a cycle.
    std::optional<std::uint64_t> max_steps = StepLimit::default_steps;
};

/// Programs on a board, and all that can be shown of them. It reads no file and prints nothing.
/// Mistakes in the input are thrown as SourceError.
class Simulation {
public:
    Simulation(const std::vector<ProgramInput>& inputs, const SimulationOptions& options);
    Simulation(const mce::Pattern& pattern, const SimulationOptions& options);

    const Scenario& scenario() const { return scenario_; }
    const Board& board() const { return board_; }
    /// Returns the diagnostics from reading and setting up the programs. The checker's are in
    /// check().
    const Diagnostics& diagnostics() const { return diagnostics_; }

    /// Hears how far a long run has got.
    std::function<void(Ticks now, Ticks length)> on_progress;

    /// It is worked out at the first call.
    const CheckResult& check();
    /// How long previews are. With `once`, a short pattern is not shown twice.
    Ticks length(bool once = false);
    /// Says so if the default length does not show all that the programs do.
    std::optional<Problem> shortfall();
    /// Throws Error now if a preview would take too many steps.
    void check_length();

    struct Drawing {
        const PreviewFormat& format;
        ByteSink& output;
    };
    /// What any format refuses is refused before the first is drawn.
    void draw(const std::vector<Drawing>& drawings);
    void draw_chart(ByteSink& output, bool in_colour);
    /// Plays it in real time, for ever if it neither ends nor has a length. `wait` lets time pass.
    void play(ByteSink& output, bool in_colour, const std::function<void(Ticks until)>& wait);
    bool plays_for_ever();

    /// A line for each instruction that is executed.
    void write_trace(ByteSink& output);
    MachineState state_at(Ticks time);

private:
    void choose_board(const Chip& chip, const std::optional<Board>& implied);
    void set_up(const ProgramSet& given);
    Progress progress(Ticks length) const;

    SimulationOptions options_; ///< Its board is used only by the constructors.
    Scenario scenario_;
    Board board_;
    std::string title_;
    Diagnostics diagnostics_;
    std::optional<CheckResult> checked_;
};

} // namespace lp55
