// SPDX-License-Identifier: GPL-2.0-only
#include "editor/preview.hpp"

#include "assembler/disassembler.hpp"
#include "preview/colour.hpp"
#include "program/flow.hpp"
#include "report/check_report.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace lp55::editor {
namespace {

int packed(Rgb colour) {
    return colour.red << 16 | colour.green << 8 | colour.blue;
}

Ticks whole_length(Simulation& simulation) {
    const CheckResult& result = simulation.check();
    if (!result.is_proven())
        return std::max<Ticks>(result.length(), std::chrono::minutes(1));
    // The light that a program ends on needs some time to be seen.
    const Ticks margin = result.comes_to_rest() ? result.length() / 50 : Ticks::zero();
    return std::max(result.length() + margin, simulation.length(true));
}

/// Where playing goes on from the end. That is the start, unless it can go on without a jump.
Ticks loop_start(const CheckResult& result, Ticks length) {
    std::vector<Cycle> cycles;
    for (const Behaviour& each : result.behaviours)
        if (!each.group.steady_from)
            cycles.push_back(each.group.cycle);
    const bool is_seamless = cycles.size() == 1 && cycles.front().kind == Cycle::Kind::repeats &&
                             cycles.front().period <= length;
    return is_seamless ? length - cycles.front().period : Ticks::zero();
}

/// Who uses a word of program memory.
struct WordUse {
    std::optional<Engine> engine;
    Address start;
    bool is_row = false;
};

std::vector<WordUse> uses_of(const Layout& layout) {
    std::vector<WordUse> uses(layout.image.chip->memory_words);
    const auto claim = [&](Address address, const WordUse& use) {
        if (address.index() < uses.size() && !uses[address.index()].engine)
            uses[address.index()] = use;
    };
    for (const Engine engine : layout.image.engines()) {
        const Address start = layout.image.starts[engine].value();
        const Flow flow = follow(layout.image, start);
        for (const Address address : flow.code)
            claim(address, {engine, start});
        for (const Address address : flow.rows)
            claim(address, {engine, start, true});
        if (const auto row = layout.rows[engine])
            claim(*row, {engine, start, true});
    }
    return uses;
}

Json word_json(const Image& image, const Board& board, Address address, const WordUse& use) {
    const Origin origin = image.origin(address);
    const Word word = image.at(address);
    return Json::object(
        {{"hex", fmt::format("{:04x}", word)},
         {"engine", use.engine ? use.engine->number() : 0},
         {"is_row", use.is_row},
         {"text", use.is_row ? "mux table row: " + board.describe(LedMask::from_bits(word))
                             : describe_instruction(image, address, use.start)},
         {"line", origin.source ? origin.source->line_of(origin.text) : 0}});
}

} // namespace

std::shared_ptr<const Playback> make_playback(Simulation& simulation) {
    return std::make_shared<const Playback>(simulation.scenario(), simulation.board(),
                                            whole_length(simulation));
}

Json lamps_json(const Board& board) {
    const auto led_json = [&](Led led) {
        return Json::object({{"output", led.index()},
                             {"label", board.full_label(led)},
                             {"colour", packed(full_colour(board, led))}});
    };
    return Json::array(board.lamps(), [&](const Lamp& lamp) {
        return Json::object(
            {{"name", lamp.name}, {"leds", Json::array(lamp.outputs.leds(), led_json)}});
    });
}

Json program_json(Simulation& simulation, const Playback& playback) {
    const Scenario& scenario = simulation.scenario();
    const Image& image = scenario.layout.image;
    const Board& board = simulation.board();
    const CheckResult& result = simulation.check();

    Json words = Json::array();
    bool needs_d = false;
    bool awaits_pin = false;
    Address address;
    for (const WordUse& use : uses_of(scenario.layout)) {
        words.push_back(word_json(image, board, address, use));
        if (const Instruction instruction = image.instruction_at(address);
            use.engine && !use.is_row) {
            needs_d |= reads_d(instruction);
            awaits_pin |= (instruction.await & trigger_pin) != 0;
        }
        ++address;
    }
    const auto start_json = [](std::optional<Address> start) {
        return start ? Json(start->index()) : Json();
    };
    return Json::object(
        {{"board", board.name},
         {"chip", image.chip->title},
         {"lamps", lamps_json(board)},
         {"lit", Json::array(result.lit.leds(), [](Led led) { return led.index(); })},
         {"length", playback.length().count()},
         {"loop_start", loop_start(result, playback.length()).count()},
         {"is_whole", result.is_proven() && playback.length() >= whole_length(simulation)},
         {"words", words},
         {"starts", Json::array(image.starts, start_json)},
         {"reads_d", needs_d},
         {"awaits_pin", awaits_pin},
         {"has_pin", image.chip->has_trigger_pin()},
         {"summary", summary_text(scenario, board, result)}});
}

Json frames_json(const Playback& playback, Ticks from, Ticks step, std::size_t count) {
    const std::vector<Frame> frames = playback.frames(from, step, count);
    const auto column = [&](const auto& pick) { return Json::array(frames, pick); };
    const auto led_json = [&](Led led) {
        if (std::ranges::none_of(frames, [&](const Frame& each) { return each.light[led].high; }))
            return Json();
        return Json::object(
            {{"low", column([&](const Frame& each) { return each.light[led].low; })},
             {"high", column([&](const Frame& each) { return each.light[led].high; })}});
    };
    const auto lamp_json = [&](const Lamp& lamp) {
        return column([&](const Frame& each) {
            return packed(mixed_colour(playback.board(), lamp.outputs, each.light));
        });
    };
    const auto engine_json = [&](Engine engine) {
        const auto address = [&](const Frame& each) {
            return each.executing[engine].value_or(Address()).index();
        };
        const auto activity = [&](const Frame& each) {
            return static_cast<int>(each.activity[engine]);
        };
        return Json::object({{"address", column(address)}, {"activity", column(activity)}});
    };
    return Json::object({{"from", from.count()},
                         {"step", step.count()},
                         {"count", count},
                         {"leds", Json::array(all_leds, led_json)},
                         {"colours", Json::array(playback.board().lamps(), lamp_json)},
                         {"engines", Json::array(all_engines, engine_json)}});
}

} // namespace lp55::editor
