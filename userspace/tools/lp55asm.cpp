// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "formats/formats.hpp"
#include "mce/lone_pattern.hpp"
#include "program/hex.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/losses.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/conversion.hpp"

#include <fmt/format.h>

namespace {

using namespace lp55;

const Format& output_format(const cli::Arguments& arguments, const std::string& path) {
    const auto named = arguments.value("format");
    const Format* chosen = named ? &find_format(*named) : format_for_path(path);
    if (!arguments.has("disassemble"))
        return chosen != nullptr ? *chosen : find_format("hex");
    if (chosen != nullptr && chosen->name != "src" && (named || chosen->name != "sysfs"))
        throw UsageError(
            fmt::format("-d writes assembly source, so it cannot be combined with the format {}",
                        chosen->name));
    return find_format("src");
}

/// Drops the zeros that fill a file to the size of a chip, and checks that the rest fits.
void fit_to_chip(Image& image) {
    if (image.words.size() >= image.chip->memory_words) {
        const bool is_bare = image.engines().empty();
        if (is_bare)
            image.starts[engine1] = Address();
        image = without_padding(std::move(image));
        if (is_bare)
            image.starts = {};
    }
}

/// A pattern from an mce.ini is read as the strings that MCE would write for its engines.
Source as_sysfs_strings(const std::vector<mce::Entry>& lines, ReadOptions& options) {
    const auto name = options.names.empty() ? std::nullopt : std::optional(options.names.front());
    const mce::Pattern pattern = cli::lone_pattern(lines, std::nullopt, name, options.chip);
    const Chip& chip = *pattern.programs.chip;
    options.names.clear();
    options.chip = &chip;
    std::string text;
    for (const auto& [engine, program, leds] : pattern.programs.assignments) {
        text += fmt::format(
            "engine{} {}\n", engine.number(),
            to_sysfs_string(program.linked(chip.stock_start(engine), chip.stock_row(engine))));
        if (leds && !leds->empty())
            cli::report(Severity::note,
                        {Diag::information,
                         fmt::format("the output file does not record that engine{} drives {}",
                                     engine.number(), pattern.section->board().describe(*leds))});
    }
    return {lines.front().source->name(), text};
}

int convert(const cli::Arguments& arguments) {
    const cli::Conversion files(arguments);
    const std::string& path = files.output;
    const Format& format = output_format(arguments, path);
    files.check_suits(format.name);

    const Source source = Source::read(files.input);
    if (mce::is_config(source))
        throw UsageError(
            {Diag::usage, fmt::format("{} is an mce.ini, not a program", files.input),
             fmt::format("to disassemble a pattern, run: lp55pattern --file {} show NAME",
                         files.input)});
    const auto choice = cli::board_choice(arguments);
    ReadOptions options = cli::read_options(arguments);
    options.chip = choice.chip;
    options.board = choice.context();
    const auto lines = mce::lone_pattern_lines(source);
    const Source text = lines.empty() ? source : as_sysfs_strings(lines, options);
    ProgramFile file = read_program(text, options);
    cli::report(file.warnings);
    if (file.labels.empty() && file.segments.empty())
        fit_to_chip(file.image);
    write_file(path, format.write(file));
    cli::note_losses(file.image, format);
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55asm",
        R"(Usage: lp55asm [OPTION]... FILE
Assemble, disassemble or convert a program for an LP55xx LED chip.

The input format is detected from the content of FILE; - is standard input. The formats are src
(assembly in either of TI's dialects), hex (TI's hex file), lst (a listing), sysfs (the hex string
for engineN_load), bin (raw binary), bits (the .bin of TI's LP5562 compiler) and c (a C array).

lp55asm also reads arrays and strings in C, C++, Python, Rust or shell source, a line from an
mce.ini, and the pattern language (lp), for which lp55cc has more options.
)",
        {{"output,o", "FILE",
          "write to FILE, whose extension selects the format (default: standard output)"},
         {"format,f", "FORMAT", "the output format (default: hex)"},
         {"disassemble,d", "", "write assembly source, with labels, mux tables and actual times"},
         cli::chip_option,
         cli::board_option(),
         cli::board_chip_option,
         cli::starts_option,
         cli::from_option,
         cli::name_option,
         cli::tolerance_option},
        R"(Examples:
  lp55asm prog.src -o prog.hex
  lp55asm prog.src -f sysfs
  echo 9d80400004ff05ff437f0000 | lp55asm -d -
  lp55asm -d driver.c --name blink
  lp55asm -d --chip lp5562 blink.hex
)"};
    return cli::run(command, {argv + 1, argv + argc}, convert);
}
