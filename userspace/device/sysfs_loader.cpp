// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_loader.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "device/verify.hpp"
#include "device/warnings.hpp"
#include "isa/instruction.hpp"
#include "program/flow.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <set>

namespace lp55 {
namespace {

using namespace std::chrono_literals;

template <typename Engines>
std::string name_engines(const Engines& engines) {
    std::vector<std::string> names;
    names.reserve(engines.size());
    for (const Engine engine : engines)
        names.push_back(fmt::format("engine{}", engine.number()));
    return join(names, " and ");
}

void check_fits_stock_slot(const EngineProgram& program, const Chip& chip) {
    if (program.words.size() + (program.runs_off ? 1 : 0) <= chip.slot_words)
        return;
    throw Error(fmt::format("{} needs {}{}, but the stock driver gives an engine only {} and "
                            "would drop the rest; the patched driver opens all {}",
                            program.name, counted(program.words.size(), "word"),
                            program.runs_off ? " and a final jump" : "", chip.slot_words,
                            chip.memory_words),
                ENOSPC);
}

class Loader {
public:
    Loader(const SysfsChip& device, const ProgramSet& programs, const LoadOptions& options,
           Clock& clock)
        : device_(device), options_(options), clock_(clock),
          programs_(device.is_patched() ? programs : programs.as_separate_programs()) {
        const auto working = programs.engines();
        named_.insert(working.begin(), working.end());
        if (programs.image)
            named_.insert(all_engines.begin(), all_engines.end());
    }

    LoadReport load() {
        check_sizes();
        device_.sysfs().exclusively(device_.path(), [&] {
            survey();
            describe();
            if (!options_.dry_run)
                change_device_or_stop();
        });
        return report_;
    }

private:
    void check_sizes() const {
        if (programs_.engines().empty())
            throw Error("the image has nothing to run: every engine begins with end or rst");
        if (!device_.is_patched())
            for (const auto& assignment : programs_.assignments)
                check_fits_stock_slot(assignment.program, device_.chip());
        programs_.check_fits();
    }

    void survey() {
        for (const Engine engine : all_engines) {
            modes_[engine] = device_.mode(engine);
            rows_[engine] = device_.leds(engine);
            if (named_.contains(engine) || modes_[engine] == Mode::disabled)
                continue;
            // The stock driver still says "load" of an engine that another's "run" has started.
            if (modes_[engine] == Mode::run || !device_.is_patched())
                report_.left_running.push_back(engine);
            else
                warn(
                    fmt::format("engine{} was left in load, which holds up all three; disabling it",
                                engine.number()));
        }
    }

    LedMask row_of(const Assignment& assignment) const {
        return assignment.leds.value_or(rows_[assignment.engine]);
    }

    void warn(std::string warning) { report_.warnings.push_back(std::move(warning)); }
    void warn(const std::vector<std::string>& warnings) {
        report_.warnings.insert(report_.warnings.end(), warnings.begin(), warnings.end());
    }

    void describe() {
        if (const auto& image = programs_.image) {
            for (const Engine engine : programs_.engines()) {
                const Flow flow = follow(*image, image->starts[engine].value());
                report_.engines.push_back({engine, image->name, flow.code.size(),
                                           image->starts[engine], false, flow.own_leds});
            }
        }
        for (const auto& assignment : programs_.assignments) {
            const auto& program = assignment.program;
            const LedMask row = program.reads_row ? row_of(assignment) : LedMask();
            report_.engines.push_back({assignment.engine, program.name, program.words.size(),
                                       std::nullopt, program.reads_row, program.own_leds | row});
            warn(row_warnings(assignment, row));
        }
        LedMask driven;
        for (const auto& engine : report_.engines)
            driven |= engine.leds;
        warn(led_warnings(device_, driven));
        report_.words_used = programs_.words_needed();
    }

    void change_device_or_stop() {
        try {
            change_device();
        } catch (const Error& error) {
            throw Error(error.what() + advice(error.code()) + stop_touched_engines(), error.code());
        }
    }

    void change_device() {
        if (!device_.is_patched())
            restore_stock_tables();
        enter_load();
        write_programs();
        if (options_.verify)
            verify();
        put_out_old_light();

        const auto starting = options_.run ? programs_.engines() : std::vector<Engine>();
        auto idle = touched_;
        for (const Engine engine : starting)
            idle.erase(engine);
        for (const Engine engine : idle)
            device_.set_mode(engine, Mode::disabled);
        // The first of these starts them all. The rest keep the stock driver's files true.
        for (const Engine engine : starting)
            device_.set_mode(engine, Mode::run);
        report_.started = options_.run;
    }

    /// If so, the write has changed nothing, and there is nothing to stop.
    bool was_refused(Engine engine, int code) const {
        return code == EACCES || code == EROFS ||
               ((code == ENOSPC || code == EBUSY) && device_.mode(engine) == Mode::run);
    }

    void set_mode(Engine engine, Mode mode) {
        const bool is_new = touched_.insert(engine).second;
        try {
            device_.set_mode(engine, mode);
        } catch (const Error& error) {
            if (is_new && was_refused(engine, error.code()))
                touched_.erase(engine);
            throw;
        }
    }

    /// The stock driver points each engine's table at its LED row only once, at probe. Any program
    /// with a table of its own since then has pointed it elsewhere.
    void restore_stock_tables() {
        std::vector<Engine> restoring;
        for (const auto& [engine, program, leds] : programs_.assignments) {
            if (!program.reads_row)
                continue;
            const auto row = static_cast<std::uint8_t>(device_.chip().stock_row(engine).index());
            set_mode(engine, Mode::load);
            device_.load(engine, {encode({.op = Op::mux_ld_start, .address = row}),
                                  encode({.op = Op::mux_ld_end, .address = row}),
                                  encode({.op = Op::mux_ld_addr, .address = row}),
                                  encode({.op = Op::end})});
            restoring.push_back(engine);
        }
        if (restoring.empty())
            return;
        device_.set_mode(restoring.front(), Mode::run);
        clock_.sleep(5ms);
    }

    /// The patched driver enters load by itself, and only once it has found room. So a program
    /// that is refused for want of room leaves the old one running.
    bool lets_driver_enter_load() const {
        return device_.is_patched() && named_.size() == 1 && !report_.left_running.empty();
    }

    void enter_load() {
        const bool alone = report_.left_running.empty();
        for (const Engine engine : all_engines)
            if (!named_.contains(engine) && modes_[engine] == Mode::load && device_.is_patched())
                set_mode(engine, Mode::disabled);
        if (lets_driver_enter_load())
            return;
        // Some chips are reported to take writes only with all three engines in load.
        for (const Engine engine : all_engines)
            if (alone || named_.contains(engine))
                set_mode(engine, Mode::load);
    }

    void write_programs() {
        if (const auto& image = programs_.image) {
            device_.load_image(image->words);
            for (const Engine engine : image->engines())
                device_.set_start(engine, image->starts[engine].value());
        }
        for (const auto& assignment : programs_.assignments)
            write_program(assignment);
        // A later program can move an earlier one, so ask only now.
        for (auto& loaded : report_.engines)
            loaded.start = device_.is_patched() ? device_.start(loaded.engine)
                                                : device_.chip().stock_start(loaded.engine);
    }

    void write_program(const Assignment& assignment) {
        const Engine engine = assignment.engine;
        const Chip& chip = device_.chip();
        const bool is_new = touched_.insert(engine).second;
        try {
            device_.load(engine, assignment.program.linked(chip.stock_start(engine),
                                                           chip.stock_row(engine)));
        } catch (const Error& error) {
            if (is_new && was_refused(engine, error.code()))
                touched_.erase(engine);
            throw;
        }
        if (assignment.leds)
            device_.set_leds(engine, *assignment.leds);
    }

    void verify() {
        if (!device_.is_patched()) {
            report_.verification = Verification::impossible;
            return;
        }
        Verifier verifier(device_.read_memory());
        if (const auto& image = programs_.image) {
            verifier.expect(*image);
            for (const Engine engine : image->engines())
                verifier.expect_start(engine, image->starts[engine].value(), device_.start(engine));
        }
        for (const auto& assignment : programs_.assignments)
            verifier.expect(assignment, device_.start(assignment.engine),
                            device_.row(assignment.engine), row_of(assignment));
        report_.words_verified = verifier.finish();
        report_.verification = Verification::done;
    }

    /// A stopped engine leaves its LEDs as they were, so the old program's would stay lit. While
    /// other engines run, only the rows tell whose LED is whose.
    void put_out_old_light() const {
        LedMask stale;
        for (const Engine engine : named_)
            if (modes_[engine] != Mode::disabled)
                stale |= report_.left_running.empty() ? LedMask::all() : rows_[engine];
        for (const Engine engine : report_.left_running)
            stale = stale.without(rows_[engine]);
        for (const auto& led : device_.board().leds)
            if (stale.contains(led.output) && device_.trigger(led).empty())
                device_.restore_brightness(led);
    }

    std::string advice(int code) const {
        const auto others = name_engines(report_.left_running);
        if (code == ENOSPC && !others.empty())
            return fmt::format("; too little memory is left beside {}: stop or shorten that",
                               others);
        for (const auto& led : device_.board().leds)
            if (code == EBUSY && device_.trigger(led) == "pattern")
                return fmt::format("; a hw_pattern on {} may have the engine or its memory: write "
                                   "'none' to that LED's trigger",
                                   led.name);
        if (code == EBUSY && !others.empty())
            return fmt::format("; the free memory is split by {}, which cannot move while running: "
                               "stop that, or load it in the same command",
                               others);
        return code == EACCES ? "; the driver's files can be written by root only" : "";
    }

    std::string stop_touched_engines() const {
        std::vector<Engine> stopped;
        std::vector<Engine> stuck;
        for (const Engine engine : touched_)
            (try_to_stop(engine) ? stopped : stuck).push_back(engine);
        if (!stuck.empty())
            return fmt::format("; {} could not be stopped", name_engines(stuck));
        std::erase_if(stopped, [&](Engine engine) { return !named_.contains(engine); });
        return stopped.empty() ? "" : fmt::format("; stopped {}", name_engines(stopped));
    }

    bool try_to_stop(Engine engine) const {
        constexpr int attempts = 3;
        for (int attempt = 0; attempt < attempts; ++attempt) {
            try {
                device_.set_mode(engine, Mode::disabled);
                return true;
            } catch (const Error&) {
                clock_.sleep(1ms);
            }
        }
        return false;
    }

    const SysfsChip& device_;
    const LoadOptions& options_;
    Clock& clock_;
    const ProgramSet programs_;
    std::set<Engine> named_;
    std::set<Engine> touched_;
    PerEngine<Mode> modes_;   ///< As they were found.
    PerEngine<LedMask> rows_; ///< Likewise.
    LoadReport report_;
};

} // namespace

LoadReport load_programs(const SysfsChip& device, const ProgramSet& programs,
                         const LoadOptions& options, Clock& clock) {
    return Loader(device, programs, options, clock).load();
}

} // namespace lp55
