// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55ctl/status_report.hpp"

#include "base/strings.hpp"
#include "device/diagnosis.hpp"
#include "program/flow.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/json.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::ctl {
namespace {

using cli::Json;
using cli::or_null;

std::size_t words_used(const std::string& map) {
    return map.size() - static_cast<std::size_t>(std::ranges::count(map, unused_word));
}

/// Adds what only the programs themselves can tell.
std::vector<std::string> notes_on(const Device& device, const DeviceStatus& status,
                                  const Memory& memory) {
    auto notes = diagnose(status, device.board());
    for (const Engine engine : memory.image ? memory.image->engines() : std::vector<Engine>()) {
        const Flow flow = follow(*memory.image, memory.image->starts[engine].value());
        const auto row = memory.rows[engine];
        const bool row_has_leds = row && !LedMask::from_bits(memory.image->at(*row)).empty();
        if (status.engines[engine].occupation == Occupation::running && flow.changes_levels &&
            flow.own_leds.empty() && !row_has_leds && (row || !flow.inherits_table))
            notes.push_back(fmt::format("engine{} runs, but maps no LED{}", engine.number(),
                                        row ? "; load it with --leds" : ""));
    }
    return notes;
}

std::string engine_text(const EngineStatus& engine, const Board& board) {
    std::string text(to_string(engine.occupation));
    if (engine.start)
        text += fmt::format(", starts at {:#04x}", engine.start->index());
    if (engine.pc)
        text += fmt::format(", pc {}", *engine.pc);
    if (engine.leds)
        text += ", LEDs " + board.describe(*engine.leds);
    return text;
}

std::string memory_text(const Memory& memory) {
    if (!memory.image)
        return fmt::format("memory    not read: {}\n", memory.obstacle);
    constexpr std::size_t line_words = 48;
    const auto map = memory_map(memory);
    std::string text = fmt::format("memory    {} of {} words; 1 to 3 mark an engine's code, t a "
                                   "table\n",
                                   words_used(map), map.size());
    for (std::size_t i = 0; i < map.size(); i += 16) {
        if (i % line_words == 0)
            text += fmt::format("  {:#04x}   ", i);
        text += " " + map.substr(i, 16);
        if ((i + 16) % line_words == 0 || i + 16 == map.size())
            text += "\n";
    }
    return memory.obstacle.empty() ? text : fmt::format("{}  not all: {}\n", text, memory.obstacle);
}

std::string leds_text(const DeviceStatus& status, const Board& board) {
    std::size_t width = 9;
    for (const auto& led : status.leds)
        width = std::max(width, board.full_label(led.output).size());
    std::string text = fmt::format("\n{:{}} level  current  fader\n", "LED", width);
    for (const auto& led : status.leds)
        text += fmt::format("{:{}} {:>5}  {:>7}  {:>5}\n", board.full_label(led.output), width,
                            led.level ? std::to_string(*led.level) : "?",
                            led.current ? fmt::format("{:.1f} mA", led.current->milliamps()) : "?",
                            led.fader ? std::to_string(led.fader->number()) : "-");
    return text;
}

Json engines_json(const DeviceStatus& status) {
    Json engines = Json::array();
    for (const Engine engine : all_engines) {
        const auto& each = status.engines[engine];
        engines.push_back({{"engine", engine.number()},
                           {"state", to_string(each.occupation)},
                           {"start", each.start ? Json(each.start->index()) : Json()},
                           {"pc", or_null(each.pc)},
                           {"variable_a", or_null(each.variable_a)},
                           {"leds", each.leds ? Json(each.leds->digits()) : Json()}});
    }
    return engines;
}

Json leds_json(const DeviceStatus& status, const Board& board) {
    Json leds = Json::array();
    for (const auto& led : status.leds)
        leds.push_back({{"output", led.output.number()},
                        {"name", board.label(led.output)},
                        {"level", or_null(led.level)},
                        {"current_ma", led.current ? Json(led.current->milliamps()) : Json()},
                        {"fader", led.fader ? Json(led.fader->number()) : Json()}});
    return leds;
}

} // namespace

std::string memory_map(const Memory& memory) {
    const Image& image = memory.image.value();
    std::string map(image.chip->memory_words, unused_word);
    const auto mark = [&](Address address, char owner) {
        if (address.index() < map.size() && map[address.index()] == unused_word)
            map[address.index()] = owner;
    };
    for (const Engine engine : image.engines()) {
        const Flow flow = follow(image, image.starts[engine].value());
        for (const Address address : flow.code)
            mark(address, static_cast<char>('0' + engine.number()));
        for (const Address address : flow.rows)
            mark(address, 't');
        if (memory.rows[engine])
            mark(*memory.rows[engine], 't');
    }
    return map;
}

std::string_view to_string(Occupation occupation) {
    constexpr std::array names{"empty", "stopped", "loading", "running", "held", "unknown"};
    return names.at(static_cast<std::size_t>(occupation));
}

std::string status_text(const Device& device, const DeviceStatus& status, const Memory& memory) {
    std::string text = fmt::format("device    {}\n", cli::describe(device));
    for (const Engine engine : all_engines)
        text += fmt::format("engine{}   {}\n", engine.number(),
                            engine_text(status.engines[engine], device.board()));
    text += memory_text(memory);
    if (const auto& faders = status.faders)
        text += fmt::format("faders    {}, {}, {}\n", faders->values[0], faders->values[1],
                            faders->values[2]);
    if (status.variable_d)
        text += fmt::format("d         {}\n", *status.variable_d);
    text += leds_text(status, device.board());
    const auto notes = notes_on(device, status, memory);
    return notes.empty() ? text : fmt::format("{}\n{}\n", text, join(notes, "\n"));
}

std::string status_json(const Device& device, const DeviceStatus& status, const Memory& memory) {
    const auto map = memory.image ? std::optional(memory_map(memory)) : std::nullopt;
    return cli::to_text({{"device", device.name()},
                         {"chip", device.chip().name},
                         {"route", to_string(device.route())},
                         {"enabled", status.enabled},
                         {"engines", engines_json(status)},
                         {"memory_map", or_null(map)},
                         {"words_used", map ? Json(words_used(*map)) : Json()},
                         {"unread", memory.obstacle.empty() ? Json() : Json(memory.obstacle)},
                         {"faders", status.faders ? Json(status.faders->values) : Json()},
                         {"variable_d", or_null(status.variable_d)},
                         {"leds", leds_json(status, device.board())},
                         {"notes", notes_on(device, status, memory)}});
}

std::string moment_text(const Board& board, const DeviceStatus& status) {
    std::string text = "levels";
    for (const auto& led : status.leds)
        text += fmt::format(" {:>3}", led.level ? std::to_string(*led.level) : "?");
    for (const Engine engine : all_engines) {
        const auto& each = status.engines[engine];
        if (!each.pc)
            continue;
        text += fmt::format(" | engine{}{} pc {:2}", engine.number(),
                            each.occupation == Occupation::held ? " held" : "", *each.pc);
        if (each.variable_a)
            text += fmt::format(" a {:3}", *each.variable_a);
        text += " maps " + board.describe(each.leds.value_or(LedMask()));
    }
    return text;
}

std::string moment_json(Duration time, const Board& board, const DeviceStatus& status) {
    return cli::to_text({{"seconds", std::chrono::duration<double>(time).count()},
                         {"engines", engines_json(status)},
                         {"leds", leds_json(status, board)}},
                        -1);
}

} // namespace lp55::ctl
