// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/loader.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/engine_names.hpp"
#include "device/load_plan.hpp"
#include "device/sysfs/currents.hpp"
#include "device/sysfs/engines.hpp"
#include "device/sysfs/firmware.hpp"
#include "device/sysfs/messages.hpp"
#include "device/sysfs/slots.hpp"
#include "isa/instruction.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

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
        : device_(device), options_(options), clock_(clock), plan_(programs, !device.is_patched()) {
    }

    LoadReport load() {
        check_sizes();
        if (is_basic())
            check_colours();
        device_.sysfs().exclusively(device_.path(), [&] {
            survey();
            describe();
            if (options_.dry_run)
                return;
            check_not_borrowed();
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
                    {Diag::fixed_output,
                     fmt::format("engine{} of the {} always drives {}, and cannot be mapped to {}",
                                 engine.number(), device_.chip().title,
                                 device_.board().describe(device_.leds(engine)),
                                 device_.board().describe(*leds))},
                    EINVAL);
    }

    bool is_basic() const { return device_.chip().is_basic(); }

    void survey() {
        for (const Engine engine : all_engines) {
            modes_[engine] = device_.mode(engine);
            plan_.present_rows[engine] = device_.leds(engine);
            if (named_.contains(engine) || modes_[engine] == Mode::disabled)
                continue;
            // The stock driver still says "load" of an engine that another's "run" has started.
            if (modes_[engine] == Mode::run || !device_.is_patched())
                report_.left_running.push_back(engine);
            else
                report_.warnings.push_back(left_in_load_warning(engine));
        }
    }

    void describe() {
        plan_.describe(report_);
        for (auto& warning : check_leds(device_, plan_.driven_leds(), options_))
            report_.warnings.push_back(std::move(warning));
        warn_of_variable_d();
    }

    void warn_of_variable_d() {
        const auto reader = std::ranges::find_if(programs_.assignments, [](const Assignment& each) {
            return std::ranges::any_of(each.program.words,
                                       [](Word word) { return reads_d(decode(word)); });
        });
        if (reader != programs_.assignments.end() && !is_basic() && !device_.has("variable_d"))
            report_.warnings.push_back(
                or_else_i2c(device_, fmt::format("{} reads variable D, which this driver cannot "
                                                 "set; only the LP5523's patched driver can",
                                                 reader->program.name)));
    }

    /// To find this out halfway through would cost the other engines their programs.
    void check_not_borrowed() const {
        for (const Engine engine : named_)
            if (device_.is_patched() && modes_[engine] == Mode::run &&
                device_.plays_hw_pattern(engine))
                throw Error({Diag::engine_busy,
                             fmt::format("engine{} is playing a hw_pattern", engine.number()),
                             advice_on(device_, EBUSY)},
                            EBUSY);
    }

    void change_device_or_stop() {
        try {
            change_device();
        } catch (const Error& error) {
            const std::string hint = advice(error.code());
            throw load_failure(error, stop_touched_engines(), hint);
        }
    }

    void change_device() {
        const LedMask stale = old_leds();
        if (!device_.is_patched())
            restore_stock_tables();
        write_and_verify();
        device_.restore_brightness(stale);
        set_currents(device_, plan_.driven_leds(), options_);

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

    /// Some chips are reported to take writes only with all three engines in load. Where the result
    /// can be checked, that is tried only after a failure, because it costs eight transfers.
    void write_and_verify() {
        const bool can_check = options_.verify && device_.is_patched();
        const bool can_load_all = report_.left_running.empty() && named_.size() < Engine::count;
        const auto attempt = [&](bool with_all) {
            enter_load(with_all);
            write_programs();
            if (options_.verify)
                verify();
        };
        try {
            attempt(can_load_all && !can_check);
        } catch (const Error& error) {
            if (!can_load_all || error.problem().code != Diag::verification_failed)
                throw;
            attempt(true);
        }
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

    void enter_load(bool with_all) {
        // After a failed write, our "run" could also start an engine that reads "disabled".
        for (const Engine engine : all_engines)
            if (!named_.contains(engine) && modes_[engine] != Mode::run && device_.is_patched())
                set_mode(engine, Mode::disabled);
        if (lets_driver_enter_load())
            return;
        for (const Engine engine : all_engines)
            if (needs_load(engine, with_all))
                set_mode(engine, Mode::load);
    }

    bool needs_load(Engine engine, bool with_all) const {
        // A basic engine that has been touched takes its LED from the brightness file.
        if (is_basic())
            return std::ranges::count(programs_.engines(), engine) > 0 ||
                   (named_.contains(engine) && modes_[engine] != Mode::disabled);
        return named_.contains(engine) || with_all;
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
        const Words words = slot_words(device_.chip(), assignment, plan_.row_of(assignment));
        touch(engine, [&] { device_.load(engine, words); });
        if (assignment.leds && !is_basic())
            device_.set_leds(engine, *assignment.leds);
    }

    void verify() {
        if (!device_.is_patched()) {
            report_.verification = Verification::impossible;
            return;
        }
        LoadPlan::Placement placement;
        for (const auto& loaded : report_.engines)
            placement.found_starts[loaded.engine] = loaded.start;
        placement.starts = programs_.image ? programs_.image->starts : placement.found_starts;
        for (const auto& assignment : programs_.assignments)
            placement.rows[assignment.engine] = device_.row(assignment.engine);
        plan_.verify(read_back(placement), placement, report_);
    }

    /// Reads only what was loaded, since the other engines stand still meanwhile.
    Words read_back(const LoadPlan::Placement& placement) const {
        // No final jump or LED row can be mistaken for this.
        constexpr Word not_read = 0xffff;
        Words memory(device_.chip().memory_words, not_read);
        for (const auto& loaded : report_.engines) {
            auto words = device_.read_program(loaded.engine);
            if (!words)
                return device_.read_memory();
            if (const auto row = placement.rows[loaded.engine]; row && !words->empty()) {
                memory.at(row->index()) = words->back();
                words->pop_back();
            }
            const std::size_t base = programs_.image ? 0 : loaded.start.value().index();
            for (std::size_t i = 0; i < words->size() && base + i < memory.size(); ++i)
                memory[base + i] = (*words)[i];
            // Each engine of an image has the whole of it.
            if (programs_.image)
                break;
        }
        return memory;
    }

    /// A stopped engine leaves its LEDs as they were, so the old program's would stay lit. While
    /// other engines run on the stock driver, only the rows tell whose LED is whose.
    LedMask old_leds() const {
        std::vector<Engine> replaced;
        for (const Engine engine : named_)
            if (modes_[engine] != Mode::disabled)
                replaced.push_back(engine);
        if (replaced.empty())
            return {};
        if (device_.is_patched() || report_.left_running.empty())
            return abandoned_leds(device_, replaced, report_.left_running);
        LedMask rows;
        for (const Engine engine : replaced)
            rows |= plan_.present_rows[engine];
        for (const Engine engine : report_.left_running)
            rows = rows.without(plan_.present_rows[engine]);
        return rows;
    }

    std::string advice(int code) const {
        const auto others = name_engines(report_.left_running);
        if (code == ENOSPC && !others.empty())
            return fmt::format(
                "not enough program memory is free beside {}; stop or shorten what is running",
                others);
        if (auto general = advice_on(device_, code); !general.empty())
            return general;
        if (code == EBUSY && !others.empty())
            return fmt::format(
                "the free program memory is fragmented by {}, which cannot be moved while running; "
                "stop what is running, or reload it in the same command",
                others);
        return "";
    }

    std::string stop_touched_engines() const {
        std::vector<Engine> stopped;
        std::vector<Engine> stuck;
        for (const Engine engine : touched_)
            (try_to_stop(engine) ? stopped : stuck).push_back(engine);
        if (!stuck.empty())
            return fmt::format("{} could not be stopped", name_engines(stuck));
        std::erase_if(stopped, [&](Engine engine) { return !named_.contains(engine); });
        return stopped.empty() ? "" : fmt::format("stopped {}", name_engines(stopped));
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
    LoadPlan plan_;
    const ProgramSet& programs_ = plan_.programs;
    const std::set<Engine>& named_ = plan_.named;
    std::set<Engine> touched_;
    PerEngine<Mode> modes_; ///< As they were found.
    LoadReport report_;
};

} // namespace

LoadReport load_programs(const SysfsChip& device, const ProgramSet& programs,
                         const LoadOptions& options, Clock& clock) {
    if (programs.chip->family != device.chip().family)
        throw Error({Diag::wrong_chip,
                     fmt::format("the programs are for the {}, but {} is an {}",
                                 programs.chip->title, device.name(), device.chip().title)},
                    EINVAL);
    LoadReport report = device.chip().family == Family::lp5562
                            ? load_as_firmware(device, programs, options, clock)
                            : Loader(device, programs, options, clock).load();
    if (device.chip().is_basic() && device.faults().loads_wrong_engine)
        report.warnings.push_back(
            {Diag::kernel_loads_wrong_engine,
             fmt::format("Linux {} writes an {}'s program into the next engine's memory, unless it "
                         "has commit d6058316d16e",
                         printable(device.faults().kernel_release), device.chip().title),
             "update to 6.12.53, 6.17.3 or later, install the patched driver, or use direct I2C "
             "access"});
    return report;
}

} // namespace lp55
