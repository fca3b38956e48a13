// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "device/sysfs_device.hpp"
#include "patterns/daemon/service.hpp"
#include "patterns/spelling.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/lp55d/unbind_watch.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace {

using namespace lp55;
using namespace lp55::mce;

void log_line(const std::string& message) {
    cli::report("lp55d", Severity::warning, message);
}

class Daemon {
public:
    Daemon(const cli::Arguments& arguments, const Host& host)
        : host_(host), choice_(cli::device_choice(arguments)),
          path_(arguments.value("file").value_or(usual_path)),
          notifier_({[this] { return open(); }, log_line, choice_.max_current}, host.clock) {
        // The kernel knows nothing of a fake sysfs.
        const char* root = std::getenv("LP55_SYSFS");
        if (!BusAddress::parse(choice_.device) &&
            (root == nullptr || std::string_view(root) == "/sys"))
            unbinding_.emplace();
        if (const auto name = arguments.value("section"))
            section_ = &find_section(*name);
        auto& circumstances = notifier_.arbiter().circumstances;
        circumstances.display = parse_display(arguments.value("display").value_or("off"));
        circumstances.state = parse_system_state(arguments.value("state").value_or("user"));
        configure(Config::read(path_));
    }

    void run(dbus::Connection& bus, bool as_mce) {
        const TerminationSignals signals;
        Service service(bus, notifier_, as_mce, log_line);
        try {
            do
                service.serve();
            while (wait(bus, signals));
        } catch (const Error&) {
            notifier_.shut_down();
            throw;
        }
        notifier_.shut_down();
    }

private:
    std::unique_ptr<Device> open() {
        auto device = open_device(host_, choice_);
        if (device->chip().family != section_->chip->family)
            throw Error(fmt::format("[{}] is for an {}, but {} is an {}; give --section",
                                    section_->name, section_->chip->title, device->name(),
                                    device->chip().title));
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
        throw Error(fmt::format("{} has no section of patterns for an {}", path_,
                                chip != nullptr ? chip->title : "LP5523 or LP5521"));
    }

    void configure(const Config& config) {
        cli::report(find_near_misses(config));
        if (section_ == nullptr)
            section_ = &choose_section(config);
        if (section_->chip == nullptr)
            throw UsageError(fmt::format("[{}] is for a plain LED, not a chip", section_->name));
        const PatternSet patterns = read_patterns(config, *section_);
        for (const auto& file : config.files)
            cli::report(file.syntax_errors);
        for (const auto& definition : patterns.definitions)
            if (definition.is_listed && !definition.pattern)
                cli::report(definition.findings);
        if (patterns.usable().empty())
            throw Error(fmt::format("LEDPatterns in {} lists no sound pattern of [{}]", path_,
                                    section_->name));
        notifier_.configure(patterns);
    }

    void reload() {
        try {
            const Config config = Config::read(path_);
            for (const auto& file : config.files)
                if (!file.syntax_errors.empty())
                    throw SourceError(file.syntax_errors);
            configure(config);
            cli::report("lp55d", Severity::note, "reloaded " + path_);
            return;
        } catch (const SourceError& error) {
            cli::report(error.diagnostics());
        } catch (const Error& error) {
            log_line(error.what());
        }
        log_line("keeping the old configuration");
    }

    /// Returns false when it is time to exit.
    bool wait(const dbus::Connection& bus, const TerminationSignals& signals) {
        using std::chrono::milliseconds;
        const auto next = bus.has_message() ? Duration::zero() : notifier_.time_to_next_update();
        const auto timeout = next ? std::chrono::ceil<milliseconds>(*next).count() : -1;
        const auto ready =
            wait_readable({bus.fd(), signals.fd(), unbinding_ ? unbinding_->fd() : -1},
                          static_cast<int>(std::min<milliseconds::rep>(timeout, INT32_MAX)));
        const auto* driven = dynamic_cast<const SysfsDevice*>(notifier_.device());
        if (ready[2] &&
            unbinding_->take_event_for(driven != nullptr ? driven->files().path() : "") &&
            driven != nullptr)
            notifier_.lose_device("the driver has let go of the chip");
        if (!ready[1])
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
    std::optional<UnbindWatch> unbinding_;
    Notifier notifier_;
};

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55d",
        R"(Usage: lp55d [OPTION]...
Show the right notification pattern from mce.ini, as programs ask for them on D-Bus.

It stays in the foreground. SIGHUP reloads the patterns; SIGTERM turns the LED off and ends it.
)",
        cli::with_device_options(
            {{"file", "PATH", "the mce.ini, which is read with its overlays (/etc/mce/mce.ini)"},
             {"section", "NAME",
              "a group's name, or N900, N950, N810 or N9; by default the first "
              "that fits the chip"},
             {"as-mce", "", "also take the name com.nokia.mce, where MCE is not running"},
             {"session", "", "use the session bus"},
             {"display", "STATE", "until MCE says otherwise: on, dimmed or off (off)"},
             {"state", "STATE", "until DSME says otherwise: user or actdead (user)"}}),
        R"(Examples:
  lp55d --as-mce
  lp55fake --report -- dbus-run-session -- sh -c 'lp55d --session --file mce.ini & sleep 1
      lp55pattern --session activate PatternBatteryFull; sleep 2; kill $!; wait'
)"};
    return cli::run(command, {argv + 1, argv + argc}, [](const cli::Arguments& arguments) {
        if (!arguments.operands().empty())
            throw UsageError("lp55d takes only options; name the configuration with --file");
        auto sysfs = SystemSysfs::from_environment();
        SystemClock clock;
        const Host host{sysfs, clock};
        Daemon daemon(arguments, host);
        dbus::Connection bus(arguments.has("session") ? dbus::Bus::session : dbus::Bus::system);
        daemon.run(bus, arguments.has("as-mce"));
        return 0;
    });
}
