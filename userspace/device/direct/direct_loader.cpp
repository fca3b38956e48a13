// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/direct_loader.hpp"

#include "base/error.hpp"
#include "board/current_limit.hpp"
#include "device/direct/residents.hpp"
#include "device/verify.hpp"
#include "device/warnings.hpp"
#include "isa/instruction.hpp"
#include "program/flow.hpp"
#include "program/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

using namespace std::chrono_literals;
using enum Occupation;

Engines without(Engines engines, const Engines& others) {
    std::erase_if(engines, [&](Engine engine) { return others.contains(engine); });
    return engines;
}

class Loader {
public:
    Loader(ChipRegisters& registers, const Board& board, const ProgramSet& programs,
           const LoadOptions& options)
        : registers_(registers), chip_(registers.chip()), board_(board), options_(options),
          programs_(chip_.is_basic() ? programs.as_separate_programs() : programs),
          control_(registers), found_(control_) {
        const auto working = programs.engines();
        named_.insert(working.begin(), working.end());
        if (programs.image)
            named_.insert(all_engines.begin(), all_engines.end());
        others_ = without(found_.active(), named_);
        report_.left_running.assign(others_.begin(), others_.end());
    }

    LoadReport load() {
        check();
        if (options_.dry_run) {
            describe();
            return report_;
        }
        try {
            change_chip();
        } catch (const Error& error) {
            throw Error(error.what() + recover(), error.code());
        }
        return report_;
    }

private:
    /// All that can be refused before the first write.
    void check() {
        if (programs_.engines().empty())
            throw Error("the image has nothing to run: every engine begins with end or rst");
        if (chip_.is_basic())
            choose_outputs();
        else
            programs_.check_fits();
        if (programs_.image || chip_.is_basic())
            layout_ = lay_out(programs_);
        else if (!place_around(programs_, {}))
            throw Error(fmt::format("the tables of these programs would lie beyond word {}, where "
                                    "the {} cannot name them",
                                    chip_.table_words() - 1, chip_.title),
                        ENOSPC);
        // An LED row that is kept is not known yet, so it may be any LED.
        const bool keeps_row = std::ranges::any_of(programs_.assignments, [](const auto& each) {
            return each.program.reads_row && !each.leds;
        });
        for (const Led led : (keeps_row ? board_.wired() : driven()).leds())
            if (options_.current)
                check_current(board_, led, *options_.current, options_.max_current);
    }

    /// An LP5521 ties each engine to an output. An LP5562 lets each output choose an engine.
    void choose_outputs() {
        const auto mappings = registers_.read_mappings();
        const bool can_choose = registers_.map().sources.has_value();
        for (auto& [engine, program, leds] : programs_.assignments) {
            const LedMask after_reset(Led::from_index(Engine::count - engine.number()));
            if (!leds)
                leds = mappings[engine].empty() ? after_reset : mappings[engine];
            else if (!can_choose && leds != mappings[engine])
                throw Error(fmt::format("engine{} of an {} drives {}, and nothing else",
                                        engine.number(), chip_.title,
                                        board_.describe(mappings[engine])),
                            EINVAL);
            program.own_leds = *leds & registers_.outputs();
        }
    }

    void change_chip() {
        was_in_standby_ =
            control_.start_up(starting_currents(board_, options_.current, options_.max_current));
        for (const Engine engine : without(found_.that_are({loading}), named_)) {
            warn(fmt::format("engine{} was left in load, which holds up all three; disabling it",
                             engine.number()));
            spoiled_.insert(engine);
        }
        if (!programs_.image && !chip_.is_basic())
            find_room();
        describe();

        open_memory(named_);
        point_tables_at_rows();
        registers_.write_words(starts(), words());
        if (options_.verify)
            verify();
        prepare_outputs();

        for (const Engine engine : all_engines)
            if (!others_.contains(engine))
                leave_idle(control_, engine);
        for (const Engine engine : programs_.engines())
            control_.set(engine, options_.run ? Mode::run : Mode::disabled, Exec::run);
        control_.commit();
        report_.started = options_.run;
    }

    /// Some chips are reported to take writes only with all three in load, so idle ones join in.
    void open_memory(Engines engines) {
        spoiled_.insert(engines.begin(), engines.end());
        if (!chip_.is_basic())
            engines.merge(found_.that_are({empty, stopped, loading}));
        control_.enter_load(engines);
    }

    void find_room() {
        const Engines resting = without(found_.that_are({stopped}), named_);
        const Engines loaded = found_.that_are({stopped, running, held});
        const bool keeps_row = std::ranges::any_of(programs_.assignments, [&](const auto& each) {
            return each.program.reads_row && !each.leds && loaded.contains(each.engine);
        });
        if (!others_.empty() || !resting.empty() || keeps_row) {
            // If an idle engine can open memory, a refusal leaves the old program running.
            open_memory(found_.active().size() < Engine::count ? Engines() : named_);
            residents_ = read_residents(registers_, loaded);
        }
        for (auto& [engine, program, leds] : programs_.assignments)
            if (const auto& old = residents_.programs[engine];
                program.reads_row && !leds && old && old->row)
                leds = LedMask::from_bits(residents_.memory.at(*old->row));

        auto layout = place_around(programs_, residents_.words_of(without(loaded, named_)));
        if (!layout)
            layout = place_around(programs_, residents_.words_of(others_));
        if (!layout)
            throw no_room();
        layout_ = *layout;
        for (const Engine engine : resting)
            if (std::ranges::any_of(residents_.words_of({engine}),
                                    [used = words()](Address at) { return used.contains(at); })) {
                warn(fmt::format("engine{}'s stopped program had to make room", engine.number()));
                spoiled_.insert(engine);
            }
    }

    Error no_room() const {
        const std::size_t taken = residents_.words_of(others_).size();
        const std::size_t left = chip_.memory_words - std::min(taken, chip_.memory_words);
        const std::size_t needed = programs_.words_needed();
        return Error(fmt::format("{} words are needed, and {} are left beside {}{}: stop that, or "
                                 "load it in the same command",
                                 needed, left, name_engines(report_.left_running),
                                 needed > left ? "" : ", but not in one piece"),
                     needed > left ? ENOSPC : EBUSY);
    }

    Starts starts() const {
        Starts chosen;
        for (const Engine engine :
             programs_.image ? programs_.image->engines() : programs_.engines())
            chosen[engine] = layout_.image.starts[engine];
        return chosen;
    }

    std::map<Address, Word> words() const {
        std::map<Address, Word> chosen;
        const auto add = [&](Address first, Address end) {
            for (Address at = first; at < std::min(end, Address(chip_.memory_words)); ++at)
                chosen[at] = layout_.image.at(at);
        };
        if (programs_.image)
            add(Address(), Address(programs_.image->words.size()));
        for (const auto& [engine, program, leds] : programs_.assignments) {
            const Address start = layout_.image.starts[engine].value();
            add(layout_.rows[engine].value_or(start),
                start + program.words.size() + (program.runs_off ? 1 : 0));
        }
        return chosen;
    }

    /// Only an engine can set its own table, so each runs a few words that do.
    void point_tables_at_rows() {
        Starts setup_starts;
        std::map<Address, Word> setup;
        Engines engines;
        for (const Engine engine : all_engines) {
            const auto row = layout_.rows[engine];
            if (!row)
                continue;
            const auto address = static_cast<std::uint8_t>(row->index());
            setup[*row] = encode({.op = Op::mux_ld_start, .address = address});
            setup[*row + 1] = encode({.op = Op::mux_ld_end, .address = address});
            setup[*row + 2] = encode({.op = Op::mux_ld_addr, .address = address});
            setup[*row + (table_setup_words - 1)] = encode({.op = Op::end});
            setup_starts[engine] = row;
            engines.insert(engine);
        }
        if (engines.empty())
            return;
        registers_.write_words(setup_starts, setup);
        for (const Engine engine : all_engines)
            if (engines.contains(engine))
                control_.set(engine, Mode::run, Exec::run);
            else if (!others_.contains(engine))
                leave_idle(control_, engine);
        control_.commit();
        registers_.clock().sleep(4ms);
        open_memory(named_);
    }

    void verify() {
        std::set<Address> written;
        for (const auto& [address, word] : words())
            written.insert(address);
        Verifier verifier(registers_.read_words(written));
        if (programs_.image)
            verifier.expect(*programs_.image);
        for (const auto& assignment : programs_.assignments)
            verifier.expect(assignment, layout_.image.starts[assignment.engine].value(),
                            layout_.rows[assignment.engine], assignment.leds.value_or(LedMask()));
        const auto found_starts = registers_.read_starts();
        for (const Engine engine : programs_.engines())
            verifier.expect_start(engine, layout_.image.starts[engine].value(),
                                  found_starts[engine]);
        report_.words_verified = verifier.finish();
        report_.verification = Verification::done;
        if (!was_in_standby_ && !options_.current)
            warn_of_currents();
    }

    void warn_of_currents() {
        const auto currents = registers_.read_currents(driven());
        LedMask dark;
        LedMask strong;
        for (const Led led : driven().leds())
            if (currents[led] == Current())
                dark |= LedMask(led);
            else if (currents[led] == reset_current &&
                     reset_current > current_limit(board_, led, options_.max_current))
                strong |= LedMask(led);
        if (!dark.empty())
            warn(fmt::format("{} will stay dark: the current is 0", board_.describe(dark)));
        if (!strong.empty())
            warn(fmt::format("the current of {} is still the {} mA of a reset; give --current",
                             board_.describe(strong), reset_current.milliamps()));
    }

    void prepare_outputs() {
        const RegisterMap& map = registers_.map();
        RegisterWrites writes;
        for (const Led led : old_light().leds())
            writes.emplace_back(map.pwm[led], 0);
        for (const Led led : driven().leds())
            if (options_.current && !was_in_standby_)
                writes.emplace_back(map.current[led], options_.current->tenths_ma);
        registers_.write(writes);

        for (const auto& [engine, program, leds] : programs_.assignments)
            if (map.sources) {
                registers_.write_sources(registers_.read_mappings()[engine], std::nullopt);
                registers_.write_sources(program.own_leds, engine);
            }
        // Reading clears the old programs' interrupts; but also those of engines that go on.
        if (others_.empty() && !was_in_standby_)
            registers_.read(map.status);
    }

    /// A stopped engine leaves its LEDs as they were.
    LedMask old_light() const {
        const Engines replaced = without(found_.active(), others_);
        if (replaced.empty() || chip_.is_basic())
            return {};
        return residents_.memory.words.empty()
                   ? LedMask::all()
                   : residents_.leds_of(replaced).without(residents_.leds_of(others_));
    }

    std::vector<LoadedEngine> loaded_engines() const {
        std::vector<LoadedEngine> engines;
        for (const Engine engine : programs_.image ? programs_.engines() : std::vector<Engine>()) {
            const Image& image = *programs_.image;
            const Flow flow = follow(image, image.starts[engine].value());
            engines.push_back(
                {engine, image.name, flow.code.size(), image.starts[engine], false, flow.own_leds});
        }
        for (const auto& [engine, program, leds] : programs_.assignments)
            engines.push_back(
                {engine, program.name, program.words.size(), layout_.image.starts[engine],
                 program.reads_row,
                 program.own_leds | (program.reads_row ? leds.value_or(LedMask()) : LedMask())});
        return engines;
    }

    LedMask driven() const {
        LedMask leds;
        for (const auto& engine : loaded_engines())
            leds |= engine.leds;
        return leds;
    }

    void describe() {
        report_.engines = loaded_engines();
        report_.words_used = programs_.words_needed();
        for (const auto& assignment : programs_.assignments)
            for (auto& warning : row_warnings(assignment, assignment.leds.value_or(LedMask())))
                if (!chip_.is_basic())
                    warn(std::move(warning));
    }

    void warn(std::string warning) { report_.warnings.push_back(std::move(warning)); }

    /// An engine that only helped to open memory goes back to how it was found.
    void leave_idle(EngineControl& control, Engine engine) const {
        if (spoiled_.contains(engine) || !found_.is_enabled())
            control.set(engine, Mode::disabled, Exec::hold);
        else if (!found_.active().contains(engine))
            control.set(engine, found_.mode(engine), found_.exec(engine));
    }

    /// Returns what to add to the error's message.
    std::string recover() const {
        constexpr int attempts = 3;
        for (int attempt = 0; attempt < attempts; ++attempt) {
            try {
                registers_.clock().sleep(2ms);
                EngineControl now(registers_);
                if (!now.is_enabled())
                    return "";
                for (const Engine engine : all_engines)
                    leave_idle(now, engine);
                now.commit();
                return spoiled_.empty()
                           ? ""
                           : "; stopped " + name_engines({spoiled_.begin(), spoiled_.end()});
            } catch (const Error&) {
                continue;
            }
        }
        return "; the chip may be left in load, until the next load or stop";
    }

    ChipRegisters& registers_;
    const Chip& chip_;
    const Board& board_;
    const LoadOptions& options_;
    ProgramSet programs_;
    EngineControl control_;
    const EngineControl found_;
    Engines named_;
    Engines others_;  ///< Those that go on running.
    Engines spoiled_; ///< Those whose old program is lost.
    bool was_in_standby_ = false;
    Residents residents_;
    Layout layout_;
    LoadReport report_;
};

} // namespace

LoadReport load_directly(ChipRegisters& registers, const Board& board, const ProgramSet& programs,
                         const LoadOptions& options) {
    return Loader(registers, board, programs, options).load();
}

PerLed<Current> starting_currents(const Board& board, std::optional<Current> wanted,
                                  std::optional<Current> users_limit) {
    PerLed<Current> currents;
    for (const Led led : all_leds)
        currents[led] =
            std::min(wanted.value_or(safe_current), current_limit(board, led, users_limit));
    return currents;
}

} // namespace lp55
