// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/disassembler.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "preview/previews.hpp"
#include "sim/simulate.hpp"
#include "tools/cli/console.hpp"
#include "tools/lp55sim/pace.hpp"
#include "tools/lp55sim/setup.hpp"
#include "tools/lp55sim/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <unistd.h>

namespace {

using namespace lp55;
using namespace std::chrono_literals;

struct Picture {
    std::string_view extension;
    preview::Sink (*make)(OutputFile&, const preview::Subject&);
    bool loops; ///< It is played over and over, so one period is enough.
};

constexpr auto pictures = std::to_array<Picture>({
    {".svg", preview::svg, false},
#ifdef LP55_HAS_GIF
    {".gif", preview::gif, true},
#endif
    {".vcd", preview::vcd, false},
    {".csv", preview::csv, false},
});

const Picture& picture_for(const std::string& path) {
    std::vector<std::string> extensions;
    for (const auto& picture : pictures) {
        if (lower_case(path == "-" ? ".csv" : path).ends_with(picture.extension))
            return picture;
        extensions.emplace_back(picture.extension);
    }
    throw UsageError(fmt::format("'{}' must end in one of: {}", path, join(extensions, " ")));
}

/// What goes into a pipe may well end on the terminal.
bool is_a_file(int fd) {
    return lseek(fd, 0, SEEK_CUR) >= 0;
}

class Simulator {
public:
    explicit Simulator(const cli::Arguments& arguments)
        : arguments_(arguments), setup_(read_setup(arguments)) {
        if (const auto length = arguments.duration("for"))
            length_ = std::max(std::chrono::ceil<Ticks>(*length), Ticks{1});
    }

    int run() {
        const auto paths = arguments_.values("output");
        if (!paths.empty())
            write(paths);

        if (arguments_.has("csv"))
            write({"-"});
        else if (arguments_.has("trace"))
            list_instructions();
        else if (arguments_.has("at"))
            show_state();
        else if (arguments_.has("json"))
            cli::print(summary_json(setup_.scenario, checked()));
        else if (arguments_.has("check") || (paths.empty() && isatty(STDOUT_FILENO) == 0))
            summarise();
        else if (paths.empty())
            play();

        if (!arguments_.has("check"))
            return 0;
        if (!arguments_.has("json"))
            cli::report(checked().findings);
        return has_errors(checked().findings) ? cli::exit_failure : 0;
    }

private:
    const CheckResult& checked() {
        if (checked_)
            return *checked_;
        const std::size_t budget = arguments_.number("budget", ~0U).value_or(default_budget);
        if (budget > default_budget && isatty(STDERR_FILENO) != 0)
            cli::report("lp55sim", Severity::note,
                        fmt::format("searching up to {} steps for a cycle", budget));
        return checked_.emplace(check(setup_.scenario, setup_.board, budget));
    }

    /// Long enough to show all of the light, and twice over if it is short and repeats.
    Ticks length(bool once = false) {
        if (length_)
            return *length_;
        const auto& result = checked();
        Ticks natural = result.length();
        if (std::ranges::all_of(result.behaviours, [](const Behaviour& each) {
                return each.group.steady_from.has_value();
            }))
            natural = std::max<Ticks>(natural + natural / 8, 1s);
        else if (!once && natural < 3s)
            natural *= 2;
        return std::min<Ticks>(natural, 60s);
    }

    preview::Subject subject(Ticks shown, LedMask leds = {}) const {
        return {setup_.board, setup_.title, shown, leds, cli::wants_colour(STDOUT_FILENO)};
    }

    /// Progress is not shown where it would run into the output.
    Pace pace(Ticks length, std::string_view option, bool prints_meanwhile) const {
        return {length, option, !arguments_.has("no-limit"),
                isatty(STDERR_FILENO) != 0 && !prints_meanwhile};
    }

    void refuse_if_too_long(Ticks length) const {
        struct Nowhere final : SampleSink {
            void add(const Sample& /*sample*/) override {}
        } nowhere;
        pace(length, "for", true).rehearse([&](const Progress& progress) {
            simulate(setup_.scenario, length, nowhere, progress);
        });
    }

    /// All are begun before any is drawn, and drawn before any replaces an old file. "-" is CSV.
    void write(const std::vector<std::string>& paths) {
        struct Drawing {
            OutputFile& file;
            Ticks length;
            preview::Sink sink;
        };
        refuse_if_too_long(length());
        std::list<OutputFile> files;
        std::list<Drawing> drawings;
        for (const auto& path : paths) {
            const Picture& picture = picture_for(path);
            const Ticks shown = length(picture.loops);
            const LedMask lit = picture.make == preview::svg ? checked().lit : LedMask();
            OutputFile& file = files.emplace_back(path);
            drawings.push_back(
                {file, shown,
                 picture.make(file, subject(shown, lit.empty() ? setup_.board.wired() : lit))});
        }
        for (const Drawing& each : drawings) {
            simulate(setup_.scenario, each.length, *each.sink,
                     pace(each.length, "for", paths.front() == "-" && !is_a_file(STDOUT_FILENO))
                         .progress());
            each.file.flush();
        }
        for (OutputFile& file : files)
            file.commit();
    }

    void summarise() {
        const bool has_chart = !arguments_.has("check");
        if (has_chart)
            refuse_if_too_long(length());
        OutputFile out("-");
        out.write(summary_text(setup_.scenario, setup_.board, checked()));
        if (has_chart) {
            out.write("\n");
            simulate(setup_.scenario, length(), *preview::strip_chart(out, subject(length())),
                     pace(length(), "for", false).progress());
        }
        out.commit();
        hint_at_findings();
    }

    void hint_at_findings() {
        const auto count = checked().findings.size();
        if (count > 0 && !arguments_.has("check"))
            cli::report("lp55sim", Severity::note,
                        fmt::format("--check has {}", counted(count, "finding")));
    }

    void list_instructions() {
        const Image& image = setup_.scenario.layout.image;
        Pace tracing = pace(length(), "for", !is_a_file(STDOUT_FILENO));
        tracing.rehearse([&](const Progress& progress) {
            trace_instructions(
                setup_.scenario, length(), [](Ticks, Engine, Address) {}, progress);
        });
        OutputFile out("-");
        out.write("          ms  engine  address  word  instruction\n");
        trace_instructions(
            setup_.scenario, length(),
            [&](Ticks time, Engine engine, Address address) {
                out.write(fmt::format(
                    "{:12.3f}  {:<6}  0x{:02x}     {:04x}  {}\n",
                    std::chrono::duration<double, std::milli>(time).count(), engine.number(),
                    address.index(), image.at(address),
                    describe_instruction(image, address, image.starts[engine].value())));
            },
            tracing.progress());
        out.commit();
    }

    void show_state() {
        const auto time = std::chrono::ceil<Ticks>(arguments_.duration("at").value());
        const auto state = state_at(setup_.scenario, time, pace(time, "at", false).progress());
        std::string text;
        for (const Engine engine : setup_.scenario.layout.image.engines()) {
            const auto& each = state.engines[engine];
            text += fmt::format("engine{}   {} word 0x{:02x}, ra {}, rb {}, maps {}\n",
                                engine.number(), each.exec == Exec::hold ? "ended, at" : "at",
                                (each.start + each.pc).index(), each.a, each.b,
                                setup_.board.describe_outputs(each.mapping));
        }
        text += fmt::format("shared    rc {}, rd {}\nlevels   ", state.c, state.d);
        for (const Led led : setup_.board.wired().leds())
            text += fmt::format(" D{}={}", led.number(), state.levels[led]);
        cli::print(text + "\n");
    }

    void play() {
        struct Interrupted {};
        const bool endless = !length_ && !checked().comes_to_rest();
        const Ticks shown =
            endless ? Ticks(24h * 365) : length_.value_or(checked().length() + long_step * 2);
        cli::print(summary_text(setup_.scenario, setup_.board, checked()) +
                   (endless ? "\nCtrl-C stops it.\n" : "\n"));
        hint_at_findings();

        const TerminationSignals signals;
        SystemClock clock;
        const Duration began = clock.now();
        const auto wait = [&](Ticks until) {
            const auto left = std::chrono::ceil<std::chrono::milliseconds>(
                began + std::chrono::ceil<Duration>(until) - clock.now());
            if (wait_readable({signals.fd()}, static_cast<int>(std::max(left, 0ms).count()))[0])
                throw Interrupted{};
        };
        OutputFile out("-");
        try {
            simulate(setup_.scenario, shown, *preview::live(out, subject(shown), wait));
        } catch (const Interrupted&) {
            signals.take();
        }
        cli::print("\n");
    }

    const cli::Arguments& arguments_;
    Setup setup_;
    std::optional<Ticks> length_;
    std::optional<CheckResult> checked_;
};

int simulate_as_asked(const cli::Arguments& arguments) {
    const auto paths = arguments.values("output");
    const auto is_given = [&](const char* name) { return arguments.has(name); };
    if (std::ranges::count_if(std::array{"csv", "trace", "at", "json"}, is_given) +
            std::ranges::count(paths, "-") >
        1)
        throw UsageError("only one of --csv, --trace, --at and --json can have standard output");
    for (const auto& path : paths)
        picture_for(path);
    return Simulator(arguments).run();
}

} // namespace

int main(int argc, char** argv) {
    auto options = setup_options();
    options.insert(
        options.begin(),
        {{"check", "", "say what the program does, and find its mistakes"},
         {"output,o", "FILE",
          "write a timeline (.svg), an animation (.gif), a .vcd or a .csv; - is as --csv"},
         {"csv", "", "print a row of levels at each change"},
         {"trace", "", "list the instructions executed"},
         {"at", "TIME", "print the state at this time"},
         {"json", "", "print the summary and the findings in JSON"},
         {"for", "TIME", "how long to simulate; by default until all has been seen, up to 60s"},
         {"no-limit", "", "allow a --for or an --at that takes over 1000000000 steps"},
         {"budget", "STEPS", "when the search for a cycle gives up (5000000)"}});
    const cli::Command command{
        "lp55sim",
        R"(Usage: lp55sim [OPTION]... engineN FILE [--leds LEDS] [engineN FILE [--leds LEDS]]...
  or:  lp55sim [OPTION]... IMAGE
  or:  lp55sim [OPTION]... MCE.INI --pattern NAME
Simulate, check and draw programs for an LP55xx chip.

A FILE is source, or anything else that lp55asm reads; - is standard input. With no options, a
terminal shows the LEDs live, and anything else gets a summary.
)",
        options,
        R"(Examples:
  lp55sim prog.src --board n900
  lp55sim --check engine1 fade.hex --leds D1,D2
  lp55sim prog.src --for 20s -o prog.svg

With --check, the exit status is 1 if the program cannot work as written.
)"};
    return cli::run(command, {argv + 1, argv + argc}, simulate_as_asked);
}
