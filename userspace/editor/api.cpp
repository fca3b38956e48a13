// SPDX-License-Identifier: GPL-2.0-only
#include "editor/api.hpp"

#include "base/strings.hpp"
#include "editor/assets.hpp"
#include "editor/canvas.hpp"
#include "editor/exports.hpp"
#include "editor/pattern_file.hpp"
#include "editor/pattern_form.hpp"
#include "editor/preview.hpp"
#include "editor/program_file.hpp"

#include <algorithm>
#include <cerrno>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <map>

namespace lp55::editor {
namespace {

/// The steps of the checker's search while the user types. The page asks for the full search after
/// a pause, if this one did not get to the end.
constexpr std::size_t quick_budget = 20'000;
constexpr std::size_t max_frames = 4096;
constexpr std::size_t max_pulses = 256;
constexpr std::size_t max_edits = 200;
constexpr std::size_t max_playbacks = 8;
constexpr std::int64_t max_ticks = std::int64_t{1} << 48;

SimulationOptions inputs_of(const Request& request) {
    SimulationOptions options;
    if (request.has("d"))
        options.variable_d = static_cast<std::uint8_t>(request.number("d", 0, 255));
    for (const auto time : request.numbers("pulses", max_pulses, max_ticks))
        options.pulses.times.emplace_back(time);
    std::ranges::sort(options.pulses.times);
    return options;
}

void append(Diagnostics& diagnostics, const Diagnostics& more) {
    diagnostics.insert(diagnostics.end(), more.begin(), more.end());
}

std::optional<std::string> optional_text(const Request& request, const std::string& key) {
    return request.has(key) ? std::optional(request.text(key)) : std::nullopt;
}

} // namespace

Api::Api(const Settings& settings, const Host& host)
    : board_(settings.board), workspace_(settings.directory, settings.file),
      drafts_(settings.drafts, workspace_), device_(host, settings.device, settings.current) {
    if (!settings.file.empty())
        file_json(settings.file); // So that a file that cannot be edited is refused at once.
}

Json Api::call(const std::string& action, const Request& request) {
    static const std::map<std::string, Json (Api::*)(const Request&)> actions{
        {"start", &Api::start},         {"open", &Api::open},          {"save", &Api::save},
        {"draft", &Api::keep_draft},    {"preview", &Api::preview},    {"frames", &Api::frames},
        {"thumbnail", &Api::thumbnail}, {"draw", &Api::draw},          {"form", &Api::form},
        {"command", &Api::command},     {"export", &Api::export_file}, {"load", &Api::load},
        {"set-d", &Api::set_d},         {"stop", &Api::stop}};
    const auto found = actions.find(action);
    if (found == actions.end())
        throw UsageError({Diag::usage, fmt::format("unknown action '{}'", printable(action))});
    return (this->*found->second)(request);
}

Design Api::design_of(const Request& request) const {
    return {request.object("design"), workspace_, board_};
}

Json Api::start(const Request& /*request*/) {
    const auto example_json = [](const BuiltInFile& file) {
        return Json::object({{"name", file.name}, {"text", file.bytes}});
    };
    return Json::object({{"file", workspace_.given()},
                         {"directory", workspace_.directory().string()},
                         {"board", board_.board ? Json(board_.board->name) : Json()},
                         {"board_line", board_line_for(board_.read_options().board.board)},
                         {"boards", Json::array(board_names())},
                         {"examples", Json::array(examples(), example_json)},
                         {"formats", Json::array(export_formats())},
                         {"drafts", Json::array(drafts_.documents())}});
}

Json Api::file_json(const std::string& name) const {
    const std::string path = workspace_.path_of(name);
    const auto bytes = workspace_.read(name);
    Json json = Json::object({{"version", version_of(bytes)}});
    if (is_pattern_file(path, bytes))
        return json.add({{"sections", pattern_file_json(path, bytes)}});
    return json.add({{"text", editable_text({path, bytes.value_or("")}, board_.read_options())}});
}

Json Api::open(const Request& request) {
    return Json::object({{"file", request.has("name") ? file_json(request.text("name")) : Json()},
                         {"draft", drafts_.find(request.text("document"))}});
}

Json Api::save(const Request& request) {
    const std::string name = request.text("name");
    const auto version =
        request.flag("overwrite") ? std::nullopt : std::optional(request.text("version"));
    if (request.has("text"))
        return Json::object(
            {{"version", save_program(workspace_, {name, request.text("text"), version},
                                      board_.read_options())}});

    std::vector<PatternEdit> edits;
    for (const Request& edit : request.objects("edits", max_edits))
        edits.push_back({edit.text("section"), edit.text("name"), optional_text(edit, "value")});
    const Diagnostics warnings = save_patterns(workspace_.path_of(name), edits, version);
    return file_json(name).add({{"diagnostics", to_json(warnings)}});
}

Json Api::keep_draft(const Request& request) {
    drafts_.keep(request.text("document"), request.text("draft"));
    return Json::object({});
}

Json Api::preview(const Request& request) {
    SimulationOptions options = inputs_of(request);
    options.budget = request.flag("thorough") ? default_budget : quick_budget;
    Json json = Json::object({});
    Diagnostics diagnostics;
    try {
        const Design design = design_of(request);
        diagnostics = design.pattern_warnings();
        json.add({{"is_language", design.is_language()}});
        if (const auto& pattern = design.pattern())
            json.add({{"mce", mce_verdict_json(*pattern)}});
        if (design.source() != nullptr) {
            const Canvas canvas(design);
            json.add({{"canvas", canvas.json()}});
            if (canvas.is_blank())
                return json.add({{"diagnostics", Json::array()}});
        }
        Simulation simulation = design.simulate(options);
        append(diagnostics, simulation.diagnostics());
        append(diagnostics, simulation.check().findings);
        if (!request.flag("thorough"))
            std::erase_if(diagnostics,
                          [](const auto& each) { return each.code == Diag::unproven; });
        const auto playback = make_playback(simulation);
        json.add(
            {{"program", program_json(simulation, *playback).add({{"id", remember(playback)}})}});
    } catch (const SourceError& error) {
        append(diagnostics, error.diagnostics());
    } catch (const Error& error) {
        diagnostics.emplace_back(Severity::error, whole_file(""), error.problem());
    }
    return json.add({{"diagnostics", to_json(diagnostics)}});
}

std::int64_t Api::remember(std::shared_ptr<const Playback> playback) {
    const std::scoped_lock lock(mutex_);
    if (playbacks_.size() == max_playbacks)
        playbacks_.pop_front();
    return playbacks_.emplace_back(++last_id_, std::move(playback)).first;
}

std::shared_ptr<const Playback> Api::recall(std::int64_t id) {
    const std::scoped_lock lock(mutex_);
    for (const auto& [its_id, playback] : playbacks_)
        if (its_id == id)
            return playback;
    throw Error("this preview has been dropped", ENOBUFS);
}

Json Api::frames(const Request& request) {
    return frames_json(*recall(request.number("id", 1, max_ticks)),
                       Ticks(request.number("from", 0, max_ticks)),
                       Ticks(request.number("step", 1, max_ticks / max_frames)),
                       static_cast<std::size_t>(request.number("count", 1, max_frames)));
}

Json Api::thumbnail(const Request& request) {
    using namespace std::chrono_literals;
    constexpr Ticks::rep columns = 192;
    SimulationOptions options = inputs_of(request);
    options.budget = quick_budget;
    Simulation simulation = design_of(request).simulate(options);
    const Ticks length = std::min<Ticks>(simulation.length(), 12s);
    const Playback playback(simulation.scenario(), simulation.board(), length);
    return Json::object({{"lamps", lamps_json(simulation.board())},
                         {"frames", frames_json(playback, Ticks::zero(),
                                                std::max(length / columns, Ticks{1}), columns)}});
}

Json Api::draw(const Request& request) {
    return Json::object(
        {{"text", Canvas(design_of(request)).source_for(request.object("drawing"))}});
}

Json Api::form(const Request& request) {
    return pattern_form_json(mce::find_section(request.text("section")), request.text("value"));
}

Json Api::command(const Request& request) {
    return command_word(mce::find_section(request.text("section")), request.object("command"));
}

Json Api::export_file(const Request& request) {
    const Export file =
        export_design(design_of(request), request.text("format"), inputs_of(request));
    const std::vector<unsigned char> bytes(file.bytes.begin(), file.bytes.end());
    return Json::object({{"name", file.file_name},
                         {"hex", fmt::format("{:02x}", fmt::join(bytes, ""))},
                         {"diagnostics", to_json(file.notes)}});
}

Json Api::load(const Request& request) {
    return device_.load(design_of(request));
}

Json Api::set_d(const Request& request) {
    device_.set_variable_d(static_cast<std::uint8_t>(request.number("d", 0, 255)));
    return Json::object({});
}

Json Api::stop(const Request& /*request*/) {
    device_.stop();
    return Json::object({});
}

} // namespace lp55::editor
