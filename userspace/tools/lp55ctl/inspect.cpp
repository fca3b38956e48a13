// SPDX-License-Identifier: GPL-2.0-only
// The commands that only look.
#include "base/file.hpp"
#include "base/strings.hpp"
#include "device/discovery.hpp"
#include "device/verify.hpp"
#include "program/flow.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/program_arguments.hpp"
#include "tools/lp55ctl/actions.hpp"
#include "tools/lp55ctl/status_report.hpp"

#include <fmt/core.h>

#include <cerrno>

namespace lp55::ctl {
namespace {

using cli::Json;

Memory readable_memory(Job& job) {
    Memory memory = job.read_memory();
    if (!memory.image)
        throw Error("cannot read the chip's memory: " + memory.obstacle, EBUSY);
    return memory;
}

Address start_of(const Memory& memory, Engine engine) {
    if (const auto start = memory.image->starts[engine])
        return *start;
    throw Error(memory.obstacle.empty()
                    ? fmt::format("verification failed: engine{} has no program", engine.number())
                    : fmt::format("cannot read engine{}: {}", engine.number(), memory.obstacle));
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
        json.push_back({{"device", device->name()},
                        {"chip", device->chip().name},
                        {"route", to_string(device->route())}});
    }
    for (const auto& serial : job.host.list_bridges()) {
        text += fmt::format("usb:{}:ADDR  a USB bridge\n", printable(serial));
        json.push_back({{"device", "usb:" + serial}, {"chip", Json()}, {"route", "USB"}});
    }
    cli::print(job.wants_json() ? cli::to_text(json) : text);
    if (json.empty())
        cli::report("lp55ctl", Severity::note,
                    "sysfs has no LP55xx, and no USB bridge is plugged in; a chip with no driver "
                    "does not show, but --device i2c:BUS:ADDR reaches it");
    return 0;
}

int status(Job& job) {
    job.operands(0, 0, "status");
    DeviceStatus state = job.device().status();
    const Memory memory = job.read_memory();
    // A driver's files show only an engine's row, and not what its program maps by itself.
    if (memory.image && job.device().route() == Route::patched_driver)
        for (const Engine engine : memory.image->engines()) {
            auto& leds = state.engines[engine].leds;
            leds = follow(*memory.image, start_of(memory, engine)).own_leds |
                   (memory.rows[engine] ? leds.value_or(LedMask()) : LedMask());
        }
    // With no program to read, an empty row does not mean that an engine drives nothing.
    if (!memory.image && job.device().route() == Route::patched_driver)
        for (auto& engine : state.engines.values)
            if (engine.occupation == Occupation::running && engine.leds == LedMask())
                engine.leds.reset();
    cli::print((job.wants_json() ? status_json : status_text)(job.device(), state, memory));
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
    if (!memory.obstacle.empty())
        cli::report("lp55ctl", Severity::warning, "not all could be read: " + memory.obstacle);
    if (job.wants_json()) {
        Json starts = Json::array();
        for (const auto start : memory.image->starts)
            starts.push_back(start ? Json(start->index()) : Json());
        write_file(path, cli::to_text({{"starts", starts}, {"words", memory.image->words}}));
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
    cli::ProgramArguments files(job.arguments);
    Device& device = job.device();
    files.set_board(device.board());
    ProgramSet programs = files.read(&device.chip());
    files.choose_leds(programs, device.board());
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
            !memory.rows[assignment.engine] && !memory.obstacle.empty()) {
            cli::report("lp55ctl", Severity::note,
                        fmt::format("engine{}'s LED row is not verified: {}",
                                    assignment.engine.number(), memory.obstacle));
            program.reads_row = false;
        }
        const auto row =
            assignment.program.reads_row ? memory.rows[assignment.engine] : std::nullopt;
        const auto found = LedMask::from_bits(row ? memory.image->at(*row) : 0);
        verifier.expect(assignment, start_of(memory, assignment.engine), row,
                        assignment.leds.value_or(found));
    }
    const std::size_t words = verifier.finish();
    cli::print(job.wants_json()
                   ? cli::to_text({{"verified", true}, {"words_verified", words}})
                   : fmt::format("verified  {} read back from the chip\n", counted(words, "word")));
    return 0;
}

} // namespace lp55::ctl
