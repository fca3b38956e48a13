// SPDX-License-Identifier: GPL-2.0-only
#include "editor/exports.hpp"

#include "base/byte_sink.hpp"
#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "editor/design.hpp"
#include "editor/playback.hpp"
#include "editor/preview.hpp"
#include "formats/language.hpp"
#include "mce/editor/pattern_value.hpp"
#include "program/hex.hpp"
#include "recording/recompile.hpp"
#include "recording/record.hpp"

#include <algorithm>
#include <cerrno>
#include <fmt/format.h>

namespace lp55::editor {
namespace {

constexpr std::array picture_formats{"svg",
#ifdef LP55_HAS_GIF
                                     "gif",
#endif
                                     "csv", "vcd"};

class LimitedSink final : public ByteSink {
public:
    void write(std::string_view data) override {
        constexpr std::size_t max_mebibytes = 16;
        if (bytes.size() + data.size() > max_mebibytes << 20)
            throw Error({Diag::limit_exceeded,
                         fmt::format("the file would be larger than {} MiB", max_mebibytes),
                         "use lp55sim to write it"},
                        EFBIG);
        bytes += data;
    }

    std::string bytes;
};

void add_note(Export& result, const Problem& problem) {
    result.notes.emplace_back(Severity::note, whole_file(result.file_name), problem);
}

Export export_picture(const Design& design, const std::string& format, SimulationOptions options) {
    options.max_steps = 2 * Playback::max_steps;
    Simulation simulation = design.simulate(options);
    Export result{design.title() + "." + format, ""};
    // An SVG has the same size however long the pattern is, so it need not stop after a minute.
    if (format == "svg" && simulation.check().is_proven() && simulation.shortfall()) {
        options.length = make_playback(simulation)->length();
        simulation = design.simulate(options);
    }
    if (const auto shortfall = simulation.shortfall())
        add_note(result, *shortfall);
    LimitedSink sink;
    simulation.draw({{preview_format_for(result.file_name), sink}});
    result.bytes = std::move(sink.bytes);
    return result;
}

compiler::Compiled compile_design(const Design& design, LoadedBy loader) {
    const ReadOptions& read = design.read_options();
    compiler::Options options{read.chip, read.board, false,
                              read.tolerance.value_or(compiler::default_tolerance)};
    options.board.loaded_by = loader;
    return compile_for_loader(std::make_shared<const Source>(*design.source()), options);
}

Export export_mce_line(const Design& design) {
    Export result{design.title() + ".ini", ""};
    if (design.is_language()) {
        result.bytes =
            mce::pattern_line(compile_design(design, LoadedBy::mce).image, {}, result.notes);
        return result;
    }
    const ProgramSet programs = design.programs();
    const mce::PatternFields usual;
    const mce::Pattern fields = design.pattern().value_or(
        mce::Pattern{usual.name,
                     &mce::find_section(programs.chip->is_basic() ? "N810" : "N900"),
                     usual.priority,
                     usual.screen_on,
                     usual.timeout,
                     {},
                     {},
                     {}});
    result.bytes = fmt::format("{}={}\n", fields.name,
                               mce::pattern_value(*fields.section, programs, fields.priority,
                                                  fields.screen_on, fields.timeout));
    return result;
}

/// A program is recorded on the simulator and written anew, as lp55cc does.
Export export_language(const Design& design) {
    Export result{design.title() + ".lp", ""};
    if (design.is_language()) {
        result.bytes = design.source()->text();
        return result;
    }
    const ProgramSet programs = design.programs();
    auto recompiled =
        recording::recompile(recording::record(programs, result.notes), {programs.chip});
    result.bytes = std::move(recompiled.source);
    for (const Diagnostic& diagnostic : recompiled.diagnostics)
        add_note(result, diagnostic);
    return result;
}

/// Separate programs become an image with the addresses that the stock driver gives them.
Image image_of(const ProgramSet& programs, Export& result) {
    if (programs.image)
        return *programs.image;
    const Chip& chip = *programs.chip;
    std::string strings;
    for (const auto& [engine, program, leds] : programs.assignments) {
        strings += fmt::format(
            "engine{} {}\n", engine.number(),
            to_sysfs_string(program.linked(chip.stock_start(engine), chip.stock_row(engine))));
        if (leds && !leds->empty())
            add_note(result, {Diag::information,
                              fmt::format("the file does not say that engine{} is to drive {}",
                                          engine.number(), bare_board(chip).describe(*leds))});
    }
    return read_program({result.file_name, strings}, {&chip, &find_format("sysfs")}).image;
}

Export export_program(const Design& design, const Format& format) {
    Export result{design.title() + std::string(split(format.extensions, ' ').front()), ""};
    const Image image = image_of(design.programs(), result);
    result.bytes = format.name == "src" && design.is_language()
                       ? compiler::commented_assembly(image)
                       : format.write({image, {}, {}, {}});
    if ((format.name == "bin" || format.name == "bits") && !image.chip->is_basic() &&
        image.starts != Starts{{Address()}}) {
        std::vector<std::string> starts;
        for (const auto start : image.starts)
            starts.push_back(start ? std::to_string(start->index()) : "-");
        add_note(result, {Diag::format_loses_starts,
                          "this format has no start addresses; they are " + join(starts, ",")});
    }
    return result;
}

} // namespace

std::vector<std::string> export_formats() {
    std::vector<std::string> names{"lp", "mce"};
    for (const Format& format : formats())
        names.emplace_back(format.name);
    names.insert(names.end(), picture_formats.begin(), picture_formats.end());
    return names;
}

Export export_design(const Design& design, const std::string& format,
                     const SimulationOptions& inputs) {
    if (std::ranges::count(picture_formats, format) > 0)
        return export_picture(design, format, inputs);
    if (format == "lp")
        return export_language(design);
    return format == "mce" ? export_mce_line(design) : export_program(design, find_format(format));
}

} // namespace lp55::editor
