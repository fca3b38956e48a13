// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "patterns/editor/pattern_value.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/idle_options.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/losses.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/conversion.hpp"

#include <fmt/core.h>

#include <unistd.h>

#include <algorithm>
#include <charconv>

namespace {

using namespace lp55;
using compiler::Compiled;

double read_tolerance(const cli::Arguments& arguments) {
    const auto given = arguments.value("tolerance").value_or("1");
    const auto text = std::string_view(given).substr(0, given.size() - given.ends_with('%'));
    double percent = -1;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), percent);
    if (error != std::errc() || end != text.end() || !(percent >= 0 && percent <= 25))
        throw UsageError(fmt::format("--tolerance is from 0% to 25%; not '{}'", given));
    return percent / 100;
}

std::string format_name(const cli::Arguments& arguments, const std::string& path) {
    if (const auto named = arguments.value("format"))
        return lower_case(*named) == "mce" ? "mce" : std::string(find_format(*named).name);
    const Format* by_path = format_for_path(path);
    return lower_case(path).ends_with(".ini") ? "mce"
           : by_path != nullptr               ? std::string(by_path->name)
                                              : "hex";
}

std::string mce_line(const cli::Arguments& arguments, const Compiled& compiled) {
    const auto name = arguments.value("name").value_or("PatternNew");
    if (name.empty() || !std::ranges::all_of(name, [](unsigned char c) {
            return std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.';
        }))
        throw UsageError("--name can have letters, digits, '_', '-' and '.'");
    const Chip& chip = *compiled.image.chip;
    const auto& section = mce::find_section(chip.is_basic() ? "N810" : "N900");
    const auto value =
        mce::pattern_value(section, {&chip, compiled.image, {}},
                           static_cast<int>(arguments.number("priority", 255).value_or(30)),
                           static_cast<int>(arguments.number("screen-on", 5).value_or(1)),
                           cli::pattern_timeout(arguments));
    Diagnostics ignored;
    if (const auto beyond = mce::parse_pattern(section, name, value, ignored).extension;
        !beyond.empty())
        cli::report("lp55cc", Severity::warning,
                    fmt::format("the pattern has {}, so lp55d plays it, but MCE does not", beyond));
    return fmt::format("{}={}\n", name, value);
}

std::string report_text(const Compiled& compiled) {
    const auto at = [](std::size_t line) {
        return line == 0 ? "" : fmt::format(", at line {}", line);
    };
    const auto& accuracy = compiled.accuracy;
    std::string text;
    for (const Engine engine : compiled.image.engines())
        text += fmt::format("engine{}   {}, LEDs {}\n", engine.number(),
                            counted(compiled.code_words[engine], "word"),
                            compiled.board.describe(compiled.leds[engine]));
    return text + fmt::format("memory    {} of {} words\ntime      worst error {}{}\n"
                              "level     worst error {} in a fade{}\n",
                              compiled.words_used(), compiled.image.chip->memory_words,
                              format_duration(accuracy.worst_time), at(accuracy.worst_time_line),
                              accuracy.worst_level, at(accuracy.worst_level_line));
}

std::string report_json(const Compiled& compiled) {
    cli::Json engines = cli::Json::array();
    for (const Engine engine : compiled.image.engines())
        engines.push_back({{"engine", engine.number()},
                           {"words", compiled.code_words[engine]},
                           {"leds", compiled.leds[engine].digits()}});
    const std::chrono::duration<double, std::milli> worst_time = compiled.accuracy.worst_time;
    return cli::to_text({{"chip", compiled.image.chip->name},
                         {"engines", engines},
                         {"words_used", compiled.words_used()},
                         {"words_total", compiled.image.chip->memory_words},
                         {"worst_time_error_ms", worst_time.count()},
                         {"worst_level_error", compiled.accuracy.worst_level}});
}

int compile_file(const cli::Arguments& arguments) {
    const cli::Conversion files(arguments);
    const std::string& path = files.output;
    const auto format = format_name(arguments, path);
    const bool only_reports = arguments.has("json") && !arguments.has("output");
    files.check_suits(format);
    if (format != "mce")
        cli::warn_of_idle("lp55cc", arguments, {"name", "priority", "screen-on", "timeout"},
                          "-f mce");
    if (format == "mce" && path != "-" && access(path.c_str(), F_OK) == 0 &&
        Source::read(path).text().find('[') != std::string_view::npos)
        throw UsageError(fmt::format("{0} would be replaced by one line; to add to it, write: "
                                     "lp55pattern --file {0} add NAME {1}",
                                     path, files.input));

    const Chip* chip = cli::read_options(arguments).chip;
    const auto board = arguments.value("board");
    const compiler::Options options{chip != nullptr ? chip : &lp5523,
                                    board             ? &find_board(*board)
                                    : format == "mce" ? &n900_board()
                                                      : nullptr,
                                    arguments.has("stock"), read_tolerance(arguments)};
    const Compiled compiled =
        compiler::compile(std::make_shared<const Source>(Source::read(files.input)), options);
    cli::report(compiled.warnings);
    if (!only_reports)
        write_file(path, format == "mce" ? mce_line(arguments, compiled)
                         : format == "src"
                             ? compiler::commented_assembly(compiled.image)
                             : find_format(format).write({compiled.image, {}, {}, {}}));
    if (!only_reports && format != "mce")
        cli::note_losses("lp55cc", compiled.image, find_format(format));
    const auto report = arguments.has("json") ? report_json(compiled) : report_text(compiled);
    (path == "-" && !only_reports ? cli::print_to_stderr : cli::print)(report);
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55cc",
        R"(Usage: lp55cc [OPTION]... FILE
Compile the pattern language for an LP55xx, and check the result on the simulator.

  board n900
  forever {
      fade rgb to orange in 1.5s eased
      repeat 3 { set rgb to #0040ff; wait 100ms; set rgb to off; wait 100ms }
  }

lp55load, lp55sim and lp55pattern add take such a file directly; - is standard input.
)",
        {{"output,o", "FILE", "where to write; its extension chooses the format"},
         {"format,f", "FORMAT",
          "hex (the default), src with the source as comments, mce for a line "
          "of mce.ini, or any other that lp55asm writes"},
         {"chip", "CHIP", "lp5521, lp5523 (the default), lp55231, lp5562 or lp5569"},
         {"board", "BOARD", "for a file that names none: n900, sparkfun or plain"},
         {"stock", "", "fit what the stock driver gives each engine"},
         {"tolerance", "PERCENT", "how far times may be off; more takes fewer words (1)"},
         {"name", "NAME", "for mce: the pattern's name (PatternNew)"},
         {"priority", "N", "for mce: 0 comes first (30)"},
         {"screen-on", "N", "for mce: when it may show, from 0 to 5 (1)"},
         {"timeout", "SECONDS", "for mce: how long it shows (0, until dismissed)"},
         {"json", "", "report in JSON; without -o, write nothing else"}},
        R"(Examples:
  lp55cc rainbow.lp -o rainbow.hex
  lp55cc heartbeat.lp -f src
  lp55cc --stock --tolerance 5 -f mce --name PatternBreath breath.lp
)"};
    return cli::run(command, {argv + 1, argv + argc}, compile_file);
}
