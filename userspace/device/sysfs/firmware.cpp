// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/firmware.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/load_plan.hpp"
#include "device/sysfs/currents.hpp"
#include "device/sysfs/messages.hpp"
#include "device/sysfs/slots.hpp"
#include "program/hex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

using namespace std::chrono_literals;

constexpr const char* firmware_class = "/sys/class/firmware";
constexpr const char* common_module = "/sys/module/leds_lp55xx_common";
constexpr Duration patience = 5s;
/// How long to allow a callback that has nothing left to wait for but the scheduler.
constexpr Duration time_to_call_back = 100ms;

constexpr LedMask white(Led::from_number(4));

/// One chip's requests to the kernel's fallback loader.
class FirmwareLoader {
public:
    FirmwareLoader(const SysfsChip& device, Clock& clock)
        : device_(device), sysfs_(device.sysfs()), clock_(clock),
          request_(fmt::format("{}/{}", firmware_class, device.chip().name)) {}

    /// Requests are named after the kind of chip, and those of one name all get the same data.
    void check_is_free() const {
        if (sysfs_.exists(request_) && !has_request())
            throw Error({Diag::device_error,
                         request_ + " is waiting for the firmware of another chip",
                         "write -1 to its 'loading' file to cancel that request"},
                        EBUSY);
    }

    /// A request has no time limit, so one that a script has abandoned stays for good.
    void cancel_request() const {
        if (!has_request())
            return;
        sysfs_.write(request_ + "/loading", "-1");
        await_callback();
    }

    /// Returns with the engine in load, and still selected.
    void send(Engine engine, const Words& words) const {
        device_.write("select_engine", std::to_string(engine.number()));
        if (!await([&] { return sysfs_.exists(request_ + "/data"); }))
            throw Error(
                {Diag::device_error,
                 fmt::format("{} did not appear within {}: either the kernel's firmware fallback "
                             "loader is disabled, or the kernel loaded /lib/firmware/{} instead",
                             request_, format_duration(patience), device_.chip().name)},
                ETIMEDOUT);
        sysfs_.write(request_ + "/loading", "1");
        // With a newline, the stock driver would silently drop a program of 16 words.
        sysfs_.write(request_ + "/data", to_sysfs_string(words));
        sysfs_.write(request_ + "/loading", "0");
        await_callback();
    }

private:
    bool has_request() const {
        return device_.has(fmt::format("firmware/{}", device_.chip().name));
    }

    bool await(const std::function<bool()>& condition) const {
        const Duration deadline = clock_.now() + patience;
        while (!condition()) {
            if (clock_.now() >= deadline)
                return false;
            clock_.sleep(1ms);
        }
        return true;
    }

    /// The driver gets the data after the request's directory has gone, and gives it to whichever
    /// engine is selected by then. Until it has, the request holds a reference to the module.
    void await_callback() const {
        if (!await([&] { return !sysfs_.exists(request_); }))
            throw Error({Diag::device_error, fmt::format("the kernel did not close {} within {}",
                                                         request_, format_duration(patience))},
                        ETIMEDOUT);
        const auto references = fmt::format("{}/refcnt", common_module);
        if (!sysfs_.exists(references)) {
            // A built-in driver shows nothing. Once its callback has begun, its lock keeps order.
            clock_.sleep(time_to_call_back);
            return;
        }
        // Should this time out, the reference is that of another kind of chip's request.
        const auto holders = sysfs_.list(fmt::format("{}/holders", common_module)).size();
        await([&] { return parse_unsigned(trim(sysfs_.read(references))).value_or(0) <= holders; });
    }

    const SysfsChip& device_;
    Sysfs& sysfs_;
    Clock& clock_;
    std::string request_;
};

/// What engine_mux can do: give all three engines their colours or none, and white to one.
struct Mux {
    bool colours = false;
    std::optional<Engine> white;
};

Mux choose_mux(const SysfsChip& device, const std::vector<LoadedEngine>& engines) {
    Mux mux;
    for (const auto& loaded : engines) {
        mux.colours |= !loaded.leds.without(white).empty();
        if (!(loaded.leds & white).empty())
            mux.white = loaded.engine;
    }
    for (const auto& loaded : engines) {
        const LedMask given = (mux.colours ? device.leds(loaded.engine) : LedMask()) |
                              (mux.white == loaded.engine ? white : LedMask());
        if (given != loaded.leds)
            throw Unsupported(needs_i2c(
                device,
                fmt::format("the driver cannot map engine{} to only {}: it maps red, green and "
                            "blue to engines 1, 2 and 3 or to none, and white to one engine",
                            loaded.engine.number(), device.board().describe(loaded.leds))));
    }
    return mux;
}

LoadReport describe(const SysfsChip& device, const LoadPlan& plan, bool is_for_driver) {
    LoadReport report;
    plan.describe(report);
    bool swaps_colours = false;
    for (const auto& assignment : plan.programs.assignments) {
        check_fits_slot(device, assignment);
        swaps_colours |= !assignment.leds && assignment.engine != engine2;
    }
    if (swaps_colours && !is_for_driver)
        report.warnings.push_back(
            {Diag::engine_order_differs,
             "the driver maps red to engine1 and blue to engine3; lp55sim and direct I2C access "
             "use the reverse order, which is the chip's reset default"});
    if (plan.named.size() < Engine::count)
        report.warnings.push_back({Diag::other_engines_stopped,
                                   "the LP5562's driver stops all engines when it loads a program, "
                                   "so any other engine is now stopped",
                                   "load all programs in the same command"});
    return report;
}

std::string stop_after_failure(const SysfsChip& device, const FirmwareLoader& loader) {
    try {
        loader.cancel_request();
        device.write("run_engine", "0");
        return "stopped all engines";
    } catch (const Error&) {
        return "the engines could not be stopped";
    }
}

void change_device(const SysfsChip& device, const ProgramSet& programs, const Mux& mux,
                   const FirmwareLoader& loader) {
    loader.cancel_request();
    // The chip must not go from run to load, and this is the only stop. It also clears the mux.
    device.write("run_engine", "0");
    for (const auto& assignment : programs.assignments) {
        loader.send(assignment.engine, slot_words(device.chip(), assignment, {}));
        if (mux.white == assignment.engine)
            device.write("engine_mux", "W");
    }
    if (mux.colours)
        device.write("engine_mux", "RGB");
}

} // namespace

LoadReport load_as_firmware(const SysfsChip& device, const ProgramSet& programs,
                            const LoadOptions& options, Clock& clock) {
    LoadPlan plan(programs, true);
    for (const Engine engine : all_engines)
        plan.present_rows[engine] = device.leds(engine);
    LoadReport report = describe(device, plan, options.knows_engine_order);
    const Mux mux = choose_mux(device, report.engines);
    for (auto& warning : check_leds(device, plan.driven_leds(), options))
        report.warnings.push_back(std::move(warning));
    Sysfs& sysfs = device.sysfs();
    if (!sysfs.exists(firmware_class))
        throw Unsupported(needs_i2c(device, "the LP5562's driver takes programs only as firmware, "
                                            "and the kernel has no fallback loader "
                                            "(CONFIG_FW_LOADER_USER_HELPER)"));
    if (options.dry_run)
        return report;

    const FirmwareLoader loader(device, clock);
    const auto load = [&] {
        loader.check_is_free();
        try {
            change_device(device, plan.programs, mux, loader);
            set_currents(device, plan.driven_leds(), options);
            if (options.run)
                device.write("run_engine", "1");
        } catch (const Error& error) {
            throw error.code() == EACCES ? load_failure(error, "", advice_on(device, EACCES))
                                         : load_failure(error, stop_after_failure(device, loader));
        }
    };
    sysfs.exclusively(device.path(), [&] { sysfs.exclusively(firmware_class, load); });

    for (auto& loaded : report.engines)
        loaded.start = device.chip().stock_start(loaded.engine);
    report.verification = options.verify ? Verification::impossible : Verification::skipped;
    report.started = options.run;
    return report;
}

} // namespace lp55
