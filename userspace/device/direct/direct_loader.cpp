// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/direct_loader.hpp"

#include "base/problem.hpp"
#include "device/direct/currents.hpp"
#include "device/direct/resident_programs.hpp"
#include "device/engine_names.hpp"
#include "device/load_plan.hpp"
#include "isa/instruction.hpp"
#include "program/flow.hpp"
#include "program/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

using namespace std::chrono_literals;
using enum EngineActivity;

Engines without(Engines engines, const Engines& others) {
    std::erase_if(engines, [&](Engine engine) { return others.contains(engine); });
    return engines;
}

class Loader {
public:
    Loader(ChipRegisters& registers, const Board& board, const ProgramSet& programs,
           const LoadOptions& options, const DirectOptions& device_options)
        : registers_(registers), chip_(registers.chip()), board_(board),
          options_(options), policy_{options.max_current ? options.max_current
                                                         : device_options.currents.users_limit,
                                     device_options.currents.allows_overcurrent},
          dimming_(device_options.dimming), plan_(programs, chip_.is_basic()), control_(registers),
          found_(control_) {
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
            throw load_failure(error, recover());
        }
        return report_;
    }

private:
    /// All that can be refused before the first write.
    void check() {
        if (chip_.is_basic())
            choose_outputs();
        else
            programs_.check_fits();
        if (programs_.image || chip_.is_basic())
            layout_ = lay_out(programs_);
        else if (!place_around(programs_, {}))
            throw Error({Diag::table_out_of_reach,
                         fmt::format("the mux tables of these programs would be beyond word {}, "
                                     "where the {} cannot address them",
                                     chip_.table_words() - 1, chip_.title)},
                        ENOSPC);
        // An LED row that is kept is not known yet, so it may be any LED.
        const bool keeps_row = std::ranges::any_of(programs_.assignments, [](const auto& each) {
            return each.program.reads_row && !each.leds;
        });
        for (const Led led : (keeps_row ? board_.wired() : plan_.driven_leds()).leds())
            if (options_.current)
                check_current(board_, led, *options_.current, policy_.users_limit);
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
                throw Error({Diag::fixed_output,
                             fmt::format("engine{} of an {} can drive only {}", engine.number(),
                                         chip_.title, board_.describe(mappings[engine]))},
                            EINVAL);
            leds = *leds & registers_.outputs();
        }
    }

    void change_chip() {
        was_in_standby_ = control_.start_up(
            starting_currents(board_, options_.current, policy_.users_limit), dimming_);
        for (const Engine engine : without(found_.engines_in({loading}), named_)) {
            warn(left_in_load_warning(engine));
            overwritten_.insert(engine);
        }
        if (!programs_.image && !chip_.is_basic())
            find_room();
        describe();

        open_memory(named_);
        set_up_tables();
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
        overwritten_.insert(engines.begin(), engines.end());
        if (!chip_.is_basic())
            engines.merge(found_.engines_in({empty, stopped, loading}));
        control_.enter_load(engines);
    }

    void find_room() {
        const Engines resting = without(found_.engines_in({stopped}), named_);
        const Engines loaded = found_.engines_in({stopped, running, held});
        const bool keeps_row = std::ranges::any_of(programs_.assignments, [&](const auto& each) {
            return each.program.reads_row && !each.leds && loaded.contains(each.engine);
        });
        if (!others_.empty() || !resting.empty() || keeps_row) {
            // If an idle engine can open memory, a refusal leaves the old program running.
            open_memory(found_.active().size() < Engine::count ? Engines() : named_);
            residents_ = read_resident_programs(registers_, loaded);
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
                warn({Diag::program_evicted,
                      fmt::format("engine{}'s stopped program was overwritten to make room",
                                  engine.number())});
                overwritten_.insert(engine);
            }
    }

    Error no_room() const {
        const std::size_t taken = residents_.words_of(others_).size();
        const std::size_t left = chip_.memory_words - std::min(taken, chip_.memory_words);
        const std::size_t needed = programs_.words_needed();
        return Error(
            {Diag::no_room,
             fmt::format("not enough program memory: {} words are needed, and {} are free beside "
                         "{}{}; stop what is running, or reload it in the same command",
                         needed, left, name_engines(report_.left_running),
                         needed > left ? "" : ", but they are not contiguous")},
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
    void set_up_tables() {
        Starts setup_starts;
        std::map<Address, Word> setup;
        Engines engines;
        for (const auto& [engine, program, leds] : programs_.assignments) {
            const auto table = layout_.table(engine);
            const auto row = layout_.rows[engine];
            // An LED row comes with room for this. A program without one has only its own words.
            if (!table || (!row && program.words.size() < table_setup_words))
                continue;
            const Address first = row.value_or(layout_.image.starts[engine].value());
            const auto address = static_cast<std::uint8_t>(table->index());
            setup[first] = encode({.op = Op::mux_ld_start, .address = address});
            setup[first + 1] = encode({.op = Op::mux_ld_end, .address = address});
            setup[first + 2] = encode({.op = Op::mux_ld_addr, .address = address});
            setup[first + (table_setup_words - 1)] = encode({.op = Op::end});
            setup_starts[engine] = first;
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
        Words memory = registers_.read_words(written);
        LoadPlan::Placement placement{layout_.image.starts, layout_.rows, {}};
        const auto found = registers_.read_starts();
        for (const Engine engine : programs_.engines())
            placement.found_starts[engine] = found[engine];
        plan_.verify(std::move(memory), placement, report_);
    }

    void prepare_outputs() {
        const RegisterMap& map = registers_.map();
        RegisterWrites writes;
        for (const Led led : old_leds().leds())
            writes.emplace_back(map.pwm[led], 0);
        for (const Led led : plan_.driven_leds().leds())
            if (options_.current && !was_in_standby_)
                writes.emplace_back(map.current[led], options_.current->tenths_ma);
        registers_.write(writes);
        const LedMask unset =
            may_light().without(options_.current ? plan_.driven_leds() : LedMask());
        if (!was_in_standby_)
            for (auto& warning : make_currents_safe(registers_, board_, unset, policy_))
                warn(std::move(warning));

        for (const auto& [engine, program, leds] : programs_.assignments)
            if (map.sources) {
                registers_.write_sources(registers_.read_mappings()[engine], std::nullopt);
                registers_.write_sources(leds.value(), engine);
            }
        // Reading clears the old programs' interrupts; but also those of engines that go on.
        if (others_.empty() && !was_in_standby_)
            registers_.read(map.status);
    }

    /// A stopped engine leaves its LEDs as they were.
    LedMask old_leds() const {
        const Engines replaced = without(found_.active(), others_);
        if (replaced.empty() || chip_.is_basic())
            return {};
        return residents_.memory.words.empty()
                   ? LedMask::all()
                   : residents_.leds_of(replaced).without(residents_.leds_of(others_));
    }

    /// An image that steps through a table without choosing one maps what the last program left.
    LedMask may_light() const {
        const auto& image = programs_.image;
        const bool inherits =
            image && std::ranges::any_of(programs_.engines(), [&](Engine engine) {
                return follow(*image, image->starts[engine].value()).inherits_table;
            });
        return inherits ? LedMask::all() : plan_.driven_leds();
    }

    void describe() {
        plan_.describe(report_);
        for (auto& loaded : report_.engines)
            loaded.start = layout_.image.starts[loaded.engine];
    }

    void warn(Problem warning) { report_.warnings.push_back(std::move(warning)); }

    /// An engine that only helped to open memory goes back to how it was found.
    void leave_idle(EngineControl& control, Engine engine) const {
        if (overwritten_.contains(engine) || !found_.is_enabled())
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
                return overwritten_.empty()
                           ? ""
                           : "stopped " + name_engines({overwritten_.begin(), overwritten_.end()});
            } catch (const Error&) {
                continue;
            }
        }
        return "the chip may remain in load mode until the next load or stop";
    }

    ChipRegisters& registers_;
    const Chip& chip_;
    const Board& board_;
    const LoadOptions& options_;
    const CurrentPolicy policy_;
    const std::optional<Dimming> dimming_;
    LoadPlan plan_;
    ProgramSet& programs_ = plan_.programs;
    const Engines& named_ = plan_.named;
    EngineControl control_;
    const EngineControl found_;
    Engines others_;      ///< Those that go on running.
    Engines overwritten_; ///< Those whose old program is lost.
    bool was_in_standby_ = false;
    ResidentPrograms residents_;
    Layout layout_;
    LoadReport report_;
};

} // namespace

LoadReport load_directly(ChipRegisters& registers, const Board& board, const ProgramSet& programs,
                         const LoadOptions& options, const DirectOptions& device_options) {
    return Loader(registers, board, programs, options, device_options).load();
}

} // namespace lp55
