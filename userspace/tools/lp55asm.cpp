// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "base/strings.hpp"
#include "formats/formats.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/losses.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/conversion.hpp"

#include <fmt/core.h>

namespace {

using namespace lp55;

const Format& output_format(const cli::Arguments& arguments, const std::string& path) {
    const auto named = arguments.value("format");
    const Format* chosen = named ? &find_format(*named) : format_for_path(path);
    if (!arguments.has("disassemble"))
        return chosen != nullptr ? *chosen : find_format("hex");
    if (chosen != nullptr && chosen->name != "src" && (named || chosen->name != "sysfs"))
        throw UsageError(fmt::format("-d writes source, not the format {}", chosen->name));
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

int convert(const cli::Arguments& arguments) {
    const cli::Conversion files(arguments);
    const std::string& path = files.output;
    const Format& format = output_format(arguments, path);
    files.check_suits(format.name);

    const Source source = Source::read(files.input);
    if (cli::is_config(source))
        throw UsageError(
            fmt::format("{0} is an mce.ini; write: lp55pattern --file {0} show NAME", files.input));
    ProgramFile file = read_program(source, cli::read_options(arguments));
    cli::report(file.warnings);
    if (file.labels.empty() && file.segments.empty())
        fit_to_chip(file.image);
    write_file(path, format.write(file));
    cli::note_losses("lp55asm", file.image, format);
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const cli::Command command{
        "lp55asm",
        R"(Usage: lp55asm [OPTION]... FILE
Assemble, disassemble or convert a program for an LP55xx chip.

The input's format is told from its content; - is standard input. The formats are: src (either of
TI's dialects), hex (TI's), lst, sysfs, bin (raw), bits (the LP5562 compiler's .bin) and c.
The pattern language, lp, can be read too; lp55cc has more options for it.
)",
        {{"output,o", "FILE", "where to write; its extension chooses the format"},
         {"format,f", "FORMAT", "the format to write; the default is hex"},
         {"disassemble,d", "", "write source, with labels, tables and real times"},
         cli::chip_option,
         cli::starts_option,
         cli::from_option},
        R"(Examples:
  lp55asm prog.src -o prog.hex
  lp55asm prog.src -f sysfs
  echo 9d80400004ff05ff437f0000 | lp55asm -d -
  lp55asm -d --chip lp5562 blink.hex
)"};
    return cli::run(command, {argv + 1, argv + argc}, convert);
}
