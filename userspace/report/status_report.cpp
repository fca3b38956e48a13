// SPDX-License-Identifier: GPL-2.0-only
#include "report/status_report.hpp"

#include "base/strings.hpp"
#include "device/diagnosis.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

std::size_t words_used(const std::string& map) {
    return map.size() - static_cast<std::size_t>(std::ranges::count(map, unused_word));
}

std::string engine_text(const EngineStatus& engine, const Board& board) {
    const bool has_ended = engine.has_ended == true;
    std::string text(has_ended ? "ended" : to_string(engine.activity));
    if (engine.start)
        text += fmt::format(", starts at {:#04x}", engine.start->index());
    if (engine.pc && !has_ended)
        text += fmt::format(", pc {}", *engine.pc);
    if (engine.leds)
        text += ", LEDs " + board.describe(*engine.leds);
    return text;
}

std::string memory_text(const Memory& memory) {
    if (!memory.image)
        return fmt::format("memory    not read: {}\n", memory.obstacle.value().text());
    constexpr std::size_t line_words = 48;
    const auto map = memory_map(memory);
    std::string text = fmt::format(
        "memory    {} of {} words are in use (1, 2, 3: that engine's code; t: a mux table)\n",
        words_used(map), map.size());
    for (std::size_t i = 0; i < map.size(); i += 16) {
        if (i % line_words == 0)
            text += fmt::format("  {:#04x}   ", i);
        text += " " + map.substr(i, 16);
        if ((i + 16) % line_words == 0 || i + 16 == map.size())
            text += "\n";
    }
    return memory.obstacle
               ? fmt::format("{}  The map may be incomplete: {}.\n", text, memory.obstacle->text())
               : text;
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
        engines.push_back(Json::object({{"engine", engine.number()},
                                        {"state", to_string(each.activity)},
                                        {"ended", each.has_ended},
                                        {"start", each.start ? Json(each.start->index()) : Json()},
                                        {"pc", each.pc},
                                        {"variable_a", each.variable_a},
                                        {"leds", each.leds ? Json(each.leds->digits()) : Json()}}));
    }
    return engines;
}

Json leds_json(const DeviceStatus& status, const Board& board) {
    Json leds = Json::array();
    for (const auto& led : status.leds) {
        const BoardLed& wired = *board.find(led.output);
        leds.push_back(Json::object(
            {{"output", led.output.number()},
             {"name", board.label(led.output)},
             {"level", led.level},
             {"current_ma", led.current ? Json(led.current->milliamps()) : Json()},
             {"fader", led.fader ? Json(led.fader->number()) : Json()},
             {"colour", to_string(wired.colour)},
             {"max_current_ma",
              wired.max_current != Current() ? Json(wired.max_current.milliamps()) : Json()}}));
    }
    return leds;
}

bool can_end(const Image& image, Engine engine) {
    return std::ranges::any_of(
        follow(image, image.starts[engine].value()).code,
        [&](Address address) { return image.instruction_at(address).op == Op::end; });
}

/// Adds what only the programs themselves can tell.
std::vector<Problem> problems_of(const Device& device, const DeviceStatus& status,
                                 const Memory& memory) {
    auto notes = diagnose(status, device.board());
    for (const Engine engine : memory.image ? memory.image->engines() : std::vector<Engine>()) {
        const Flow flow = follow(*memory.image, memory.image->starts[engine].value());
        const auto row = memory.rows[engine];
        const bool row_has_leds = row && !LedMask::from_bits(memory.image->at(*row)).empty();
        if (status.engines[engine].activity == EngineActivity::running && flow.changes_levels &&
            flow.own_leds.empty() && !row_has_leds && (row || !flow.inherits_table))
            notes.push_back(
                {row ? Diag::empty_led_row : Diag::no_led_mapped,
                 fmt::format(
                     "engine{} is running, but it lights nothing, because no LED is mapped to it",
                     engine.number()),
                 row ? "reload it and select its LEDs" : ""});
    }
    return notes;
}

} // namespace

StatusReport read_status_report(Device& device, Restart restart) {
    StatusReport report{device.status(), device.read_memory(restart), {}};
    auto& [status, memory, notes] = report;
    const bool is_patched = device.route() == Route::patched_driver;
    // A driver's files show only an engine's row, and not what its program maps by itself.
    if (is_patched && memory.image)
        for (const Engine engine : memory.image->engines()) {
            auto& leds = status.engines[engine].leds;
            leds = follow(*memory.image, memory.image->starts[engine].value()).own_leds |
                   (memory.rows[engine] ? leds.value_or(LedMask()) : LedMask());
        }
    // With no program to read, an empty row does not mean that an engine drives nothing.
    if (is_patched && !memory.image)
        for (auto& engine : status.engines.values)
            if (engine.activity != EngineActivity::stopped && engine.leds == LedMask())
                engine.leds.reset();
    // An engine that was stepped back to its first word stands where one that has ended does.
    for (const Engine engine : memory.image ? memory.image->engines() : std::vector<Engine>())
        if (auto& has_ended = status.engines[engine].has_ended; has_ended == true)
            has_ended = can_end(*memory.image, engine);
    notes = problems_of(device, status, memory);
    return report;
}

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

std::string_view to_string(EngineActivity activity) {
    constexpr std::array names{"empty", "stopped", "loading", "running", "held", "unknown"};
    return names.at(static_cast<std::size_t>(activity));
}

std::string status_text(const Device& device, const StatusReport& report) {
    const auto& [status, memory, notes] = report;
    std::string text = fmt::format("device    {}\n", describe(device));
    for (const Engine engine : all_engines)
        text += fmt::format("engine{}   {}\n", engine.number(),
                            engine_text(status.engines[engine], device.board()));
    text += memory_text(memory);
    if (const auto& faders = status.faders)
        text += fmt::format("faders    {}, {}, {}\n", faders->values[0], faders->values[1],
                            faders->values[2]);
    if (status.variable_d)
        text += fmt::format("d         {}\n", *status.variable_d);
    if (status.dimming)
        text += fmt::format("dimming   {}\n", to_string(*status.dimming));
    text += leds_text(status, device.board());
    const auto may_have_ended = [](const EngineStatus& engine) {
        return engine.activity == EngineActivity::running && !engine.has_ended;
    };
    const bool is_unsure = std::ranges::any_of(status.engines, may_have_ended);
    if (!notes.empty() || is_unsure)
        text += "\n";
    for (const auto& note : notes)
        text += "note: " + note.text() + "\n";
    if (is_unsure)
        text += "note: this driver reports \"running\" even after a program has ended\n";
    return text;
}

Json status_json(const Device& device, const StatusReport& report) {
    const auto& [status, memory, notes] = report;
    const auto map = memory.image ? std::optional(memory_map(memory)) : std::nullopt;
    return Json::object(
        {{"device", device.name()},
         {"chip", device.chip().name},
         {"route", to_string(device.route())},
         {"enabled", status.enabled},
         {"engines", engines_json(status)},
         {"memory_map", map},
         {"words_used", map ? Json(words_used(*map)) : Json()},
         {"unread", memory.obstacle ? Json(memory.obstacle->text()) : Json()},
         {"faders", status.faders ? Json::array(status.faders->values) : Json()},
         {"variable_d", status.variable_d},
         {"dimming", status.dimming ? Json(to_string(*status.dimming)) : Json()},
         {"leds", leds_json(status, device.board())},
         {"notes", Json::array(notes, [](const Problem& note) { return note.text(); })}});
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
                            each.activity == EngineActivity::held ? " held" : "", *each.pc);
        if (each.variable_a)
            text += fmt::format(" a {:3}", *each.variable_a);
        text += " maps " + board.describe(each.leds.value_or(LedMask()));
    }
    return text;
}

Json moment_json(Duration time, const Board& board, const DeviceStatus& status) {
    return Json::object({{"seconds", std::chrono::duration<double>(time).count()},
                         {"engines", engines_json(status)},
                         {"leds", leds_json(status, board)}});
}

} // namespace lp55
