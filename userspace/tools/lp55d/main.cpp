// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "device/sysfs/sysfs_device.hpp"
#include "mce/daemon/service.hpp"
#include "mce/spelling.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/lp55d/disabled_patterns.hpp"
#include "tools/lp55d/uevent_watch.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace {

using namespace lp55;
using namespace lp55::mce;

void log_line(const std::string& message) {
    cli::report(Severity::warning, {Diag::daemon_trouble, message});
}

void logging_failure(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        log_line(error.what());
    }
}

class Daemon {
public:
    Daemon(const cli::Arguments& arguments, const Host& host)
        : host_(host), choice_(cli::device_choice(arguments)),
          path_(arguments.value("file").value_or(default_path)),
          notifier_({[this] { return open(); }, log_line, choice_.currents.users_limit},
                    host.clock),
          disabled_(arguments.has("session")) {
        if (!BusAddress::parse(choice_.device))
            unbinding_.emplace("unbind");
        if (!arguments.has("no-system-patterns")) {
            system_patterns_.emplace();
            changes_.emplace("change");
        }
        logging_failure([&] { notifier_.arbiter().switched_off = disabled_.load(); });
        if (const auto name = arguments.value("section"))
            section_ = &find_section(*name);
        auto& context = notifier_.arbiter().context;
        context.display = parse_display(arguments.value("display").value_or("off"));
        context.state = parse_system_state(arguments.value("state").value_or("user"));
        configure(Config::read(path_));
    }

    void run(dbus::Bus bus, bool as_mce) {
        const TerminationSignals signals;
        Service service({bus, as_mce, log_line,
                         [this](const auto& upower) { before_update(upower); },
                         system_patterns_.has_value()},
                        notifier_);
        try {
            do
                service.serve();
            while (wait(service, signals));
        } catch (const Error&) {
            notifier_.shut_down();
            throw;
        }
        notifier_.shut_down();
    }

private:
    void before_update(const std::optional<PowerState>& upower) {
        logging_failure([&] { disabled_.save(notifier_.arbiter().switched_off); });
        if (!system_patterns_)
            return;
        if (upower)
            supplies_.reset();
        else if (!supplies_)
            supplies_ = read_power_supplies(host_.sysfs);
        system_patterns_->update(notifier_.arbiter(), upower ? *upower : *supplies_);
    }

    /// Without the kernel's events, only looking shows that a charger was plugged in.
    bool must_poll_supplies() const {
        return supplies_ && supplies_->battery != PowerState::Battery::absent && changes_->fd() < 0;
    }

    std::unique_ptr<Device> open() {
        auto device = open_device(host_, choice_);
        if (device->chip().family != section_->chip->family)
            throw Error({Diag::unknown_section,
                         fmt::format("[{}] is for an {}, but {} is an {}", section_->name,
                                     section_->chip->title, device->name(), device->chip().title),
                         "select another with --section"});
        return device;
    }

    /// The first section that the chip can play. If the device is not there yet, the first of all.
    const Section& choose_section(const Config& config) const {
        const Chip* chip = choice_.chip;
        try {
            chip = &open_device(host_, choice_)->chip();
        } catch (const UsageError&) {
            throw;
        } catch (const Error&) {
            // The notifier will say so, and wait for it.
        }
        for (const Section* section : config.sections())
            if (section->chip != nullptr &&
                (chip == nullptr || section->chip->family == chip->family))
                return *section;
        throw Error({Diag::unknown_section,
                     fmt::format("{} has no section of patterns for an {}", path_,
                                 chip != nullptr ? chip->title : "LP5523 or LP5521")});
    }

    void configure(const Config& config) {
        cli::report(find_near_misses(config));
        if (section_ == nullptr)
            section_ = &choose_section(config);
        if (section_->chip == nullptr)
            throw UsageError(fmt::format(
                "[{}] is for an LED without engines, not for an LP55xx chip", section_->name));
        const PatternSet patterns = read_patterns(config, *section_);
        for (const auto& file : config.files)
            cli::report(file.syntax_errors);
        for (const auto& definition : patterns.definitions)
            if (definition.is_listed && !definition.pattern)
                cli::report(definition.findings);
        if (patterns.usable().empty())
            throw Error({Diag::no_pattern_list,
                         fmt::format("LEDPatterns in {} lists no valid pattern from [{}]", path_,
                                     section_->name)});
        notifier_.configure(patterns);
        if (const Entry* low = config.find("Battery", "LowPercentage");
            low != nullptr && system_patterns_)
            system_patterns_->low_percentage =
                parse_unsigned(trim(low->value)).value_or(system_patterns_->low_percentage);
    }

    void reload() {
        try {
            const Config config = Config::read(path_);
            for (const auto& file : config.files)
                if (!file.syntax_errors.empty())
                    throw SourceError(file.syntax_errors);
            configure(config);
            cli::report(Severity::note, {Diag::information, "reloaded " + path_});
            return;
        } catch (const SourceError& error) {
            cli::report(error.diagnostics());
        } catch (const Error& error) {
            log_line(error.what());
        }
        log_line("keeping the old configuration");
    }

    /// Returns false when it is time to exit.
    bool wait(const Service& service, const TerminationSignals& signals) {
        using std::chrono::milliseconds;
        constexpr Duration poll_interval = std::chrono::seconds(1);
        auto next = service.has_message() ? Duration::zero() : notifier_.time_to_next_update();
        if (must_poll_supplies())
            next = std::min(next.value_or(poll_interval), poll_interval);
        const auto timeout = next ? std::chrono::ceil<milliseconds>(*next).count() : -1;
        const auto ready =
            wait_readable({signals.fd(), unbinding_ ? unbinding_->fd() : -1,
                           changes_ ? changes_->fd() : -1, service.fds()[0], service.fds()[1]},
                          static_cast<int>(std::min<milliseconds::rep>(timeout, INT32_MAX)));
        const auto* driven = dynamic_cast<const SysfsDevice*>(notifier_.device());
        if (ready[1] &&
            unbinding_->take_event_for(driven != nullptr ? driven->files().path() : "") &&
            driven != nullptr)
            notifier_.lose_device("the driver was unbound from the chip");
        if ((ready[2] && changes_->take_event_of("power_supply")) || must_poll_supplies())
            supplies_.reset();
        if (!ready[0])
            return true;
        if (signals.take() != SIGHUP)
            return false;
        reload();
        return true;
    }

    const Host& host_;
    DeviceChoice choice_;
    std::string path_;
    const Section* section_ = nullptr;
    std::optional<UeventWatch> unbinding_;
    Notifier notifier_;
    DisabledPatterns disabled_;
    std::optional<SystemPatterns> system_patterns_;
    std::optional<UeventWatch> changes_;
    std::optional<PowerState> supplies_; ///< Empty if stale, or if UPower is followed.
};

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55d",
        R"(Usage: lp55d [OPTION]...
Play the LED notification patterns from mce.ini that applications request over D-Bus.

Of the active patterns, lp55d shows the one with the highest priority. If MCE is running, lp55d
also monitors the requests that are sent to MCE. It runs in the foreground. SIGHUP reloads the
patterns, and SIGTERM turns the LED off and exits.
)",
        cli::with_device_options(
            {{"file", "PATH",
              "the mce.ini file to read, together with its overlays (default: /etc/mce/mce.ini)"},
             {"section", "NAME",
              "the section to use: a group name, or N900, N950, N810 or N9 (default: the first "
              "that matches the chip)"},
             {"as-mce", "",
              "also own the D-Bus name com.nokia.mce, on a system that does not run MCE"},
             {"no-system-patterns", "",
              "do not activate the battery patterns and PatternDeviceOn automatically"},
             {"session", "", "use the D-Bus session bus instead of the system bus"},
             {"display", "STATE",
              "the display state until MCE reports one: on, dimmed or off (default: off)"},
             {"state", "STATE",
              "the system state until DSME reports one: user or actdead (default: user)"}}),
        R"(Examples:
  lp55d --as-mce
  lp55fake --report -- dbus-run-session -- sh -c 'lp55d --session --file mce.ini & sleep 1
      lp55pattern --session activate PatternBatteryFull; sleep 2; kill $!; wait'
)"};
    return cli::run(command, {argv + 1, argv + argc}, [](const cli::Arguments& arguments) {
        if (!arguments.operands().empty())
            throw UsageError({Diag::usage, "unexpected argument: lp55d takes only options",
                              "specify the configuration file with --file"});
        auto sysfs = SystemSysfs::from_environment();
        SystemClock clock;
        const Host host{sysfs, clock};
        Daemon daemon(arguments, host);
        daemon.run(arguments.has("session") ? dbus::Bus::session : dbus::Bus::system,
                   arguments.has("as-mce"));
        return 0;
    });
}
