// SPDX-License-Identifier: GPL-2.0-only
#include "recording/record.hpp"

#include "program/flow.hpp"
#include "sim/cycle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace lp55::recording {
namespace {

class LevelRecorder : public Observer {
public:
    explicit LevelRecorder(const Machine& machine) : machine_(machine) {}

    void outputs_changed() override {
        const Levels& levels = machine_.levels();
        if (levels == last_)
            return;
        for (const Led led : all_leds)
            if (levels[led] != last_[led])
                append(track.signals[led], machine_.now(), levels[led]);
        last_ = levels;
    }

    Track track;

protected:
    const Machine& machine() const { return machine_; }

private:
    const Machine& machine_;
    Levels last_;
};

/// Also watches for all that is not light.
class ProgramRecorder final : public LevelRecorder {
public:
    ProgramRecorder(const Machine& machine, const Image& image,
                    std::map<std::string_view, Location>& losses)
        : LevelRecorder(machine), image_(image), losses_(losses) {}

    void executing(Engine engine, Address address) override {
        const Instruction& instruction = machine().instruction_at(address);
        const Triggers parties = triggers_of(*image_.chip);
        if (reads_d(instruction))
            refuse(address, "reads variable D");
        if ((instruction.await & parties & trigger_pin) != 0)
            refuse(address, "waits for the TRIG pin");
        if ((instruction.send & parties & trigger_pin) != 0)
            lose(address, "pulse the TRIG pin");
        if (instruction.op == Op::interrupt || (instruction.op == Op::end && instruction.interrupt))
            lose(address, "raise an interrupt");
        if (machine().engine(engine).maps_gpo)
            lose(address, "drive the GPO");
    }

private:
    [[noreturn]] void refuse(Address address, std::string_view what) const {
        throw SourceError(
            image_.location(address),
            {Diag::needs_input,
             fmt::format(
                 "cannot record the program: it {}, so its LED output depends on external input",
                 what)});
    }

    void lose(Address address, std::string_view what) {
        if (!losses_.contains(what))
            losses_.emplace(what, image_.location(address));
    }

    const Image& image_;
    std::map<std::string_view, Location>& losses_;
};

/// A program that maps its LED row must have something in it to be seen.
void choose_missing_leds(ProgramSet& programs, Diagnostics& diagnostics) {
    for (auto& [engine, program, leds] : programs.assignments)
        if (!leds && program.reads_row && program.changes_levels) {
            leds = LedMask(Led::from_index(engine.index()));
            diagnostics.emplace_back(
                Severity::note, whole_file(program.name),
                Problem{Diag::no_leds_chosen,
                        fmt::format("no LEDs are selected for engine{0}, so it is recorded on D{0}",
                                    engine.number())});
        }
}

} // namespace

Recording record(ProgramSet programs, Diagnostics& diagnostics) {
    choose_missing_leds(programs, diagnostics);
    const Scenario scenario{lay_out(programs), 0, {}};
    Recording recording;
    recording.name =
        programs.image ? programs.image->name : programs.assignments.at(0).program.name;
    const auto too_long = [&](const std::string& message) {
        return SourceError(whole_file(recording.name), {Diag::limit_exceeded, message});
    };
    const auto groups = proven_groups(scenario, default_budget);
    if (!groups)
        throw too_long(
            fmt::format("the program neither ends nor repeats within {} steps", default_budget));

    std::map<std::string_view, Location> losses;
    for (const Group& group : *groups) {
        const Cycle cycle = earliest(scenario, group);
        if (cycle.horizon() > max_length)
            throw too_long("the program neither ends nor repeats within 30 days");
        Run run = group.start(scenario);
        ProgramRecorder recorder(run.machine(), scenario.layout.image, losses);
        Track& track = recorder.track;
        while (run.now() < cycle.horizon()) {
            run.step(recorder, cycle.horizon());
            if (track.change_count() > max_changes)
                throw too_long(fmt::format(
                    "the program makes more than {} level changes before it ends or repeats",
                    max_changes));
        }
        track.lead_in = group.steady_from.value_or(cycle.from);
        track.period = group.steady_from ? Ticks::zero() : cycle.period;
        if (!track.leds().empty())
            recording.tracks.push_back(std::move(track));
    }
    for (const auto& [what, location] : losses)
        diagnostics.emplace_back(
            Severity::warning, location,
            Problem{Diag::signal_lost,
                    fmt::format("only the LED output is recorded, so the new program does not {}",
                                what)});
    return recording;
}

Signals play(const Image& image, Time end) {
    const Scenario scenario{{image, {}, image.words.size()}, 0, {}};
    Run run(scenario, image.engines());
    LevelRecorder recorder(run.machine());
    const auto last = std::chrono::ceil<Ticks>(end);
    while (run.now() < last && !run.at_rest())
        run.step(recorder, last);
    return std::move(recorder.track.signals);
}

} // namespace lp55::recording
