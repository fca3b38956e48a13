// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "formats/language.hpp"
#include "mce/editor/pattern_value.hpp"
#include "recording/recompile.hpp"
#include "report/compile_report.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/idle_options.hpp"
#include "tools/cli/losses.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/cli/recording_arguments.hpp"
#include "tools/conversion.hpp"

#include <fmt/format.h>

#include <unistd.h>

#include <algorithm>

namespace {

using namespace lp55;
using compiler::Compiled;

std::string format_name(const cli::Arguments& arguments, const std::string& path) {
    if (const auto named = arguments.value("format"))
        return lower_case(*named) == "mce" ? "mce" : std::string(find_format(*named).name);
    const Format* by_path = format_for_path(path);
    return lower_case(path).ends_with(".ini") ? "mce"
           : by_path != nullptr               ? std::string(by_path->name)
                                              : "hex";
}

std::string mce_line(const cli::Arguments& arguments, const Compiled& compiled) {
    mce::PatternFields fields;
    fields.name = arguments.value("name").value_or(fields.name);
    fields.priority = static_cast<int>(arguments.number("priority", 255).value_or(fields.priority));
    fields.screen_on =
        static_cast<int>(arguments.number("screen-on", 5).value_or(fields.screen_on));
    fields.timeout = cli::pattern_timeout(arguments);
    Diagnostics warnings;
    auto line = mce::pattern_line(compiled.image, fields, warnings);
    cli::report(warnings);
    return line;
}

void write_program(const cli::Arguments& arguments, const Compiled& compiled,
                   const std::string& format, const std::string& path) {
    write_file(path, format == "mce"   ? mce_line(arguments, compiled)
                     : format == "src" ? compiler::commented_assembly(compiled.image)
                                       : find_format(format).write({compiled.image, {}, {}, {}}));
    if (format != "mce")
        cli::note_losses(compiled.image, find_format(format));
}

/// Returns nothing if there is only source to write, and no program to report on.
std::optional<Compiled> compile_recording(const recording::Recording& recorded,
                                          const compiler::Options& options,
                                          const std::optional<std::string>& source_path) {
    auto [source, compiled, diagnostics] = recording::recompile(recorded, options);
    if (!compiled && !source_path)
        throw SourceError(std::move(diagnostics));
    // Source that does not compile is still a start for an edit.
    for (Diagnostic& diagnostic : diagnostics)
        diagnostic.severity = std::min(diagnostic.severity, Severity::warning);
    cli::report(diagnostics);
    if (source_path)
        write_file(*source_path, source);
    else
        compiled->accuracy.worst_time_line = compiled->accuracy.worst_level_line = 0;
    return compiled;
}

int compile_file(const cli::Arguments& arguments) {
    const cli::Conversion files(arguments, cli::names_engines(arguments));
    const std::string& path = files.output;
    auto format = format_name(arguments, path);
    const bool only_reports = arguments.has("json") && !arguments.has("output");
    const cli::CompilerInput input(arguments, format == "mce");
    if (input.language() == nullptr && !files.names_format && lower_case(path).ends_with(".lp"))
        format = "lp";
    files.check_suits(format);
    if (format != "mce")
        cli::warn_of_idle(arguments, {"priority", "screen-on", "timeout"}, "-f mce");
    if (format == "mce" && path != "-" && access(path.c_str(), F_OK) == 0 &&
        Source::read(path).text().find('[') != std::string_view::npos)
        throw UsageError(
            {Diag::usage, fmt::format("refusing to overwrite {} with a single pattern", path),
             fmt::format("to add the pattern to it, run: lp55pattern --file {} add NAME {}", path,
                         files.input)});

    auto choice = cli::board_choice(arguments);
    if (!choice.board && format == "mce")
        choice.board = n900_board();
    compiler::Options options{
        choice.chip, choice.context(), arguments.has("stock"),
        cli::read_options(arguments).tolerance.value_or(compiler::default_tolerance)};
    options.board.loaded_by = format == "mce" ? LoadedBy::mce : LoadedBy::any;

    // Linux ties an LP5562's engines to other colours than a reset does.
    if (format == "sysfs")
        options.board.order = EngineOrder::rgb;

    const bool writes_source = input.language() == nullptr && format == "lp";
    std::optional<Compiled> result;
    if (input.language() != nullptr) {
        result = compile_for_loader(input.language(), options);
        cli::report(result->warnings);
    } else {
        const auto [recorded, chip] = input.record(options);
        options.chip = options.chip != nullptr || format == "mce" ? options.chip : chip;
        result = compile_recording(
            recorded, options, writes_source && !only_reports ? std::optional(path) : std::nullopt);
    }
    if (result)
        for (Diagnostic note : compile_notes(*result)) {
            // The places in a recording's source mean nothing to the user.
            if (input.language() == nullptr)
                note = {note.severity, whole_file(result->image.name), note};
            cli::report({note});
        }
    // Where the program has standard output, the report goes to standard error.
    const auto print = path == "-" && !only_reports ? cli::print_to_stderr : cli::print;
    if (result && !only_reports && !writes_source)
        write_program(arguments, *result, format, path);
    if (arguments.has("json"))
        print((result ? compile_report_json(*result) : Json::object({}))
                  .add({{"diagnostics", to_json(cli::take_diagnostics())}})
                  .text());
    else if (result)
        print(compile_report_text(*result));
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55cc",
        R"(Usage: lp55cc [OPTION]... FILE
  or:  lp55cc [OPTION]... FILE.csv [--period TIME[,TIME]...]
  or:  lp55cc [OPTION]... engineN FILE [--leds LEDS] [engineN FILE [--leds LEDS]]...
Compile an LED pattern into a program for an LP55xx chip, and verify the result in the simulator.
FILE is written in the pattern language (.lp); - is standard input. For example:

  board n900
  forever {
      fade rgb to orange in 1.5s eased
      repeat 3 { set rgb to #0040ff; wait 100ms; set rgb to off; wait 100ms }
  }

lp55load, lp55sim and 'lp55pattern add' also accept such a file directly.

FILE can also be a CSV recording of LED levels, as written by lp55sim --csv, or a program in any
format that lp55asm reads. A program is recorded in the simulator and recompiled, which can make it
smaller or port it to another chip.
)",
        {{"output,o", "FILE",
          "write to FILE, whose extension selects the format (default: standard output)"},
         {"format,f", "FORMAT",
          "the output format: hex (default), src (assembly, with the source as comments), mce (a "
          "line for mce.ini), lp (a recording, in the pattern language), or any other that lp55asm "
          "writes"},
         {"chip", "CHIP",
          "the target chip: lp5521, lp5523, lp55231, lp5562 or lp5569 (default: the board's, a "
          "recorded program's, or else lp5523)"},
         cli::board_option(),
         cli::board_chip_option,
         {"stock", "", "limit each engine's program to the size that the stock driver allows"},
         cli::tolerance_option,
         cli::period_option,
         cli::from_chip_option,
         cli::from_option,
         cli::leds_option,
         cli::starts_option,
         cli::pattern_option,
         cli::section_option,
         {"name", "NAME",
          "with -f mce, the pattern's name (default: PatternNew); otherwise, the array or string "
          "to read from source in C or another language"},
         {"priority", "N", "with -f mce, the pattern's priority; 0 is the highest (default: 30)"},
         {"screen-on", "N",
          "with -f mce, the ScreenOn policy from 0 to 5, which says in which display states the "
          "pattern is shown (default: 1)"},
         {"timeout", "SECONDS",
          "with -f mce, how long the pattern is shown (default: 0, until it is deactivated)"},
         {"json", "", "print the report as JSON; without -o, the program is not written"}},
        R"(Examples:
  lp55cc rainbow.lp -o rainbow.hex
  lp55cc heartbeat.lp -f src
  lp55cc --stock --tolerance 5 -f mce --name PatternBreath breath.lp
  lp55cc levels.csv --period 2s -o levels.lp
  lp55cc --stock engine1 long.hex --leds D1,D2 -o short.hex
  lp55cc --from-chip lp5562 --chip lp5523 breathing.hex
)"};
    return cli::run(command, {argv + 1, argv + argc}, compile_file);
}
