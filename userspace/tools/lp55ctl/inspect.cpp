// SPDX-License-Identifier: GPL-2.0-only
// The commands that only look.
#include "base/file.hpp"
#include "base/strings.hpp"
#include "device/sysfs/discovery.hpp"
#include "device/verify.hpp"
#include "report/json.hpp"
#include "report/status_report.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/lp55ctl/actions.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::ctl {
namespace {

Memory readable_memory(Job& job) {
    Memory memory = job.read_memory();
    if (!memory.image)
        throw Error(memory.obstacle.value().within("cannot read the chip's memory: "), EBUSY);
    return memory;
}

Address start_of(const Memory& memory, Engine engine) {
    if (const auto start = memory.image->starts[engine])
        return *start;
    if (memory.obstacle)
        throw Error(
            memory.obstacle->within(fmt::format("cannot read engine{}: ", engine.number())));
    throw Error({Diag::verification_failed,
                 fmt::format("verification failed: engine{} has no program", engine.number())});
}

} // namespace

int list(Job& job) {
    job.operands(0, 0, "list");
    std::string text;
    Json json = Json::array();
    for (const auto& path : find_chips(job.host.sysfs)) {
        const auto device = open_device(job.host, {path});
        const auto leds = device->board().describe(device->board().wired());
        text += fmt::format("{:10} {}, {}, LEDs {}\n", printable(device->name()),
                            device->chip().title, to_string(device->route()), leds);
        json.push_back(Json::object({{"device", device->name()},
                                     {"chip", device->chip().name},
                                     {"route", to_string(device->route())}}));
    }
    for (const auto& serial : job.host.list_bridges()) {
        text += fmt::format("usb:{}:ADDR  a USB bridge\n", printable(serial));
        json.push_back(
            Json::object({{"device", "usb:" + serial}, {"chip", Json()}, {"route", "USB"}}));
    }
    if (job.wants_json())
        cli::print_json(json);
    else
        cli::print(text);
    if (text.empty())
        cli::report(
            Severity::note,
            {Diag::no_device, "no LP55xx chip was found in sysfs, and no USB bridge is plugged in",
             "a chip without a driver is not listed; access it with --device i2c:BUS:ADDR"});
    return 0;
}

int status(Job& job) {
    job.operands(0, 0, "status");
    StatusReport report = read_status_report(job.device(), job.restart());
    report_on(report.memory);
    for (auto& note : report.notes)
        note = cli::with_option_hints(note);
    if (job.wants_json())
        cli::print_json(status_json(job.device(), report));
    else
        cli::print(status_text(job.device(), report));
    return 0;
}

int dump(Job& job) {
    job.operands(0, 0, "dump");
    const auto path = job.arguments.value("output").value_or("-");
    const Format* by_path = format_for_path(path);
    const Format& format = by_path != nullptr && !job.arguments.has("format")
                               ? *by_path
                               : find_format(job.arguments.value("format").value_or("src"));
    const Memory memory = readable_memory(job);
    if (memory.obstacle)
        cli::report(Severity::warning, memory.obstacle->within("the dump is incomplete: "));
    if (job.wants_json()) {
        Json starts = Json::array();
        for (const auto start : memory.image->starts)
            starts.push_back(start ? Json(start->index()) : Json());
        const auto dump =
            Json::object({{"starts", starts}, {"words", Json::array(memory.image->words)}});
        if (path == "-")
            cli::print_json(dump);
        else
            write_file(path, dump.text());
        return 0;
    }
    std::string rows;
    for (const Engine engine : all_engines)
        if (const auto row = memory.rows[engine]; row && format.name == "src")
            rows += fmt::format(
                "; engine{}'s LED row is at {:#04x}: {}\n", engine.number(), row->index(),
                job.device().board().describe(LedMask::from_bits(memory.image->at(*row))));
    Image image = *memory.image;
    if (!job.arguments.has("all") && !image.engines().empty())
        image.words.resize(memory_map(memory).find_last_not_of(unused_word) + 1);
    write_file(path, rows + format.write({image, {}, {}, {}}));
    return 0;
}

int verify(Job& job) {
    const cli::ProgramArguments files(job.arguments);
    Device& device = job.device();
    ProgramSet programs =
        files.read_and_choose_leds(&device.chip(), device.board_context()).programs;
    if (device.chip().is_basic())
        programs = programs.as_separate_programs();

    const Memory memory = readable_memory(job);
    Verifier verifier(memory.image->words);
    if (const auto& image = programs.image) {
        verifier.expect(*image);
        for (const Engine engine : programs.engines())
            verifier.expect_start(engine, image->starts[engine].value(), start_of(memory, engine));
    }
    for (auto& assignment : programs.assignments) {
        if (auto& program = assignment.program;
            program.reads_row && program.row_references.empty() &&
            !memory.rows[assignment.engine] && memory.obstacle) {
            cli::report(Severity::note,
                        memory.obstacle->within(fmt::format("engine{}'s LED row is not verified: ",
                                                            assignment.engine.number())));
            program.reads_row = false;
        }
        const auto row =
            assignment.program.reads_row ? memory.rows[assignment.engine] : std::nullopt;
        const auto found = LedMask::from_bits(row ? memory.image->at(*row) : 0);
        verifier.expect(assignment, start_of(memory, assignment.engine), row,
                        assignment.leds.value_or(found));
    }
    const std::size_t words = verifier.finish();
    if (job.wants_json())
        cli::print_json(Json::object({{"verified", true}, {"words_verified", words}}));
    else
        cli::print(fmt::format("verified  {} read back from the chip\n", counted(words, "word")));
    return 0;
}

} // namespace lp55::ctl
