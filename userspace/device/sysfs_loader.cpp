// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_loader.hpp"

#include "base/error.hpp"
#include "device/sysfs_currents.hpp"
#include "device/sysfs_engines.hpp"
#include "device/sysfs_firmware.hpp"
#include "device/sysfs_messages.hpp"
#include "device/sysfs_slots.hpp"
#include "device/verify.hpp"
#include "device/warnings.hpp"
#include "isa/instruction.hpp"
#include "program/flow.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <set>

namespace lp55 {
namespace {

using namespace std::chrono_literals;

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
        if (is_basic())
            check_colours();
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
        if (!device_.is_patched())
            for (const auto& assignment : programs_.assignments)
                check_fits_slot(device_, assignment);
        programs_.check_fits();
    }

    void check_colours() const {
        for (const auto& [engine, program, leds] : programs_.assignments)
            if (leds && *leds != device_.leds(engine))
                throw Error(
                    fmt::format("engine{} of the {} always drives {}, and cannot be given {}",
                                engine.number(), device_.chip().title,
                                device_.board().describe(device_.leds(engine)),
                                device_.board().describe(*leds)),
                    EINVAL);
    }

    bool is_basic() const { return device_.chip().is_basic(); }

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
            const LedMask leds = is_basic() ? rows_[assignment.engine] : program.own_leds | row;
            report_.engines.push_back({assignment.engine, program.name, program.words.size(),
                                       std::nullopt, program.reads_row, leds});
            if (!is_basic())
                warn(row_warnings(assignment, row));
        }
        warn(check_leds(device_, driven_leds(report_), options_));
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
        set_currents(device_, driven_leds(report_), options_);

        const auto starting = options_.run ? programs_.engines() : std::vector<Engine>();
        auto idle = touched_;
        for (const Engine engine : starting)
            idle.erase(engine);
        for (const Engine engine : idle)
            device_.set_mode(engine, Mode::disabled);
        // The first of these starts them all. The rest keep the stock driver's files true.
        for (const Engine engine : starting)
            device_.set_mode(engine, Mode::run);
        if (starting.empty() && report_.left_running.empty())
            hand_outputs_back(device_);
        report_.started = options_.run;
    }

    /// If so, the write has changed nothing, and there is nothing to stop.
    bool was_refused(Engine engine, int code) const {
        return code == EACCES || code == EROFS ||
               ((code == ENOSPC || code == EBUSY) && device_.mode(engine) == Mode::run);
    }

    /// Makes a write after which, should anything fail, the engine must be stopped.
    void touch(Engine engine, const std::function<void()>& write) {
        const bool is_new = touched_.insert(engine).second;
        try {
            write();
        } catch (const Error& error) {
            if (is_new && was_refused(engine, error.code()))
                touched_.erase(engine);
            throw;
        }
    }

    void set_mode(Engine engine, Mode mode) {
        touch(engine, [&] { device_.set_mode(engine, mode); });
    }

    /// The stock driver points each engine's table at its LED row only once, at probe. Any program
    /// with a table of its own since then has pointed it elsewhere.
    void restore_stock_tables() {
        std::vector<Engine> restoring;
        for (const auto& [engine, program, leds] : programs_.assignments) {
            if (!program.reads_row)
                continue;
            const auto row = static_cast<std::uint8_t>(slot_row(device_.chip(), engine).index());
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
        for (const Engine engine : all_engines)
            if (!named_.contains(engine) && modes_[engine] == Mode::load && device_.is_patched())
                set_mode(engine, Mode::disabled);
        if (lets_driver_enter_load())
            return;
        for (const Engine engine : all_engines)
            if (needs_load(engine))
                set_mode(engine, Mode::load);
    }

    bool needs_load(Engine engine) const {
        // A basic engine that has been touched takes its LED from the brightness file.
        if (is_basic())
            return std::ranges::count(programs_.engines(), engine) > 0 ||
                   (named_.contains(engine) && modes_[engine] != Mode::disabled);
        // Some chips are reported to take writes only with all three engines in load.
        return named_.contains(engine) || report_.left_running.empty();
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
        const Words words = slot_words(device_.chip(), assignment, row_of(assignment));
        touch(engine, [&] { device_.load(engine, words); });
        if (assignment.leds && !is_basic())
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
        device_.restore_brightness(stale);
    }

    std::string advice(int code) const {
        const auto others = name_engines(report_.left_running);
        if (code == ENOSPC && !others.empty())
            return fmt::format("; too little memory is left beside {}: stop or shorten that",
                               others);
        if (auto general = advice_on(device_, code); !general.empty())
            return general;
        if (code == EBUSY && !others.empty())
            return fmt::format("; the free memory is split by {}, which cannot move while running: "
                               "stop that, or load it in the same command",
                               others);
        return "";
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
    if (programs.chip->family != device.chip().family)
        throw Error(fmt::format("the programs are for the {}, but {} is an {}",
                                programs.chip->title, device.name(), device.chip().title),
                    EINVAL);
    if (programs.engines().empty())
        throw Error("the image has nothing to run: every engine begins with end or rst");
    if (device.chip().family == Family::lp5562)
        return load_as_firmware(device, programs, options, clock);
    return Loader(device, programs, options, clock).load();
}

} // namespace lp55
