// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/scene.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/scenes/epx_file.hpp"
#include "pixels/scenes/font.hpp"
#include "pixels/scenes/views.hpp"

#include <fmt/format.h>
#include <json/writer.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_copied_bytes = 2 * max_source_bytes;

/// What a file shows of the unit of its times.
struct Evidence {
    std::optional<Node> old_word;
    std::optional<Node> first_time;
    bool all_could_be_milliseconds = true;

    void gather(const Node& node) {
        static const std::set<std::string> old_keys{"wrapmode", "stepx", "stepy", "extent_x"};
        static const std::set<std::string> time_keys{
            "showtime",           "fadeintime", "fadeouttime", "interval",   "time",
            "generationinterval", "cycletime",  "delay",       "minsteptime"};
        if (!old_word &&
            (old_keys.contains(node.key()) ||
             (node.key() == "type" && node.is_text() && lower_case(node.text()) == "animator")))
            old_word = node;
        if (const double time =
                time_keys.contains(node.key()) && node.is_number() ? node.number(0, 1e7) : 0;
            time != 0) {
            first_time = first_time.value_or(node);
            all_could_be_milliseconds &= time >= 10 && time == std::floor(time);
        }
        for (const Node& child : node.children())
            gather(child);
    }
};

Duration choose_time_unit(const Node& root, Diagnostics& notes) {
    Evidence evidence;
    evidence.gather(root);
    const bool is_old = evidence.old_word && evidence.all_could_be_milliseconds;
    if (evidence.first_time && (evidence.old_word || evidence.all_could_be_milliseconds))
        notes.push_back({Severity::note,
                         evidence.first_time->location(),
                         {Diag::time_unit_assumed,
                          is_old ? "times are taken as milliseconds, since the file has the older "
                                   "dialect's words and no time under 10"
                                 : "times are taken as seconds",
                          "", is_old ? "s" : "ms"}});
    return is_old ? Duration(1ms) : 1s;
}

/// Returns the keys of a view of that text, without braces.
std::string text_view_keys(const std::string& text, Pixel colour) {
    const Json::Value quoted(std::string(Source("<text>", text).text()));
    return fmt::format(
        R"("type": "text", "label": "TEXT", "spacing": 1, "color": "{:02x}{:02x}{:02x}{:02x}", "text": {})",
        colour.a, colour.r, colour.g, colour.b,
        Json::writeString(Json::StreamWriterBuilder(), quoted));
}

} // namespace

Scene::Scene(Source source, SceneOptions options)
    : options_(std::move(options)), stage_(std::make_unique<Stage>()) {
    auto directory = std::filesystem::path(source.name()).parent_path();
    directory = directory.empty() ? "." : directory;
    stage_->image_directories = options_.image_directories;
    stage_->image_directories.insert(stage_->image_directories.end(),
                                     {directory, directory / ".."});
    stage_->seed = options_.seed;

    const auto play = [this](EpxFile file) {
        root_ = play_epx(*stage_, std::move(file));
        is_animation_file_ = true;
    };
    if (EpxFile::is_hex(source.text())) {
        play(EpxFile::read_hex(source, options_.likely_size));
        return;
    }
    const Node root = Node::parse(std::move(source));
    if (EpxFile::is_one(root)) {
        play(EpxFile::read(root, options_.likely_size));
        return;
    }
    stage_->time_unit =
        options_.time_unit ? *options_.time_unit : choose_time_unit(root, stage_->warnings);
    root_ = read_view(root, *stage_);
    report_warnings();
}

Scene::~Scene() = default;

void Scene::report_warnings() {
    if (!stage_->warnings.empty())
        options_.report(std::exchange(stage_->warnings, {}));
}

std::optional<Size> Scene::own_size() {
    root_->lay_out({});
    const auto [width, height] = root_->look().frame;
    const Size size{width + root_->pose().corner().x, height + root_->pose().corner().y};
    return width > 0 && height > 0 && size.width > 0 && size.height > 0 ? std::optional(size)
                                                                        : std::nullopt;
}

void Scene::change(Source command) {
    const std::size_t length = command.text().size();
    const Node object = Node::parse(std::move(command));
    std::vector<std::pair<View*, int>> views;
    if (const auto label = object.find("label")) {
        root_->find(label->text(), views);
        if (views.empty())
            label->fail(
                {Diag::undefined_name, fmt::format("no view has the label '{}'", label->text())});
        if (views.size() > 1 && length > max_copied_bytes / views.size())
            label->fail({Diag::limit_exceeded,
                         fmt::format("{} views have this label, which is too many for so long a "
                                     "line (the maximum is {} MiB in all)",
                                     views.size(), max_copied_bytes >> 20)});
    } else {
        views.emplace_back(root_.get(), 1);
    }
    for (const auto& [view, depth] : views) {
        stage_->depth = depth;
        view->dry_run(object);
    }
    is_changed_ = true;
    for (const auto& [view, depth] : views) {
        stage_->depth = depth;
        view->configure(object);
    }
    report_warnings();
}

void Scene::take_input() {
    const std::string more = read_some(options_.commands_fd);
    if (more.empty())
        options_.commands_fd = -1;
    commands_.add(more);
}

/// A line that is wrong must not end the show.
void Scene::obey_commands() {
    while (commands_.has_line()) {
        try {
            if (auto line = commands_.take())
                change(std::move(*line));
        } catch (const SourceError& error) {
            Diagnostics diagnostics = error.diagnostics();
            for (auto& each : diagnostics)
                each.location.line = commands_.number();
            options_.report(diagnostics);
        }
    }
}

/// Views that move need their sizes, and their moves can change sizes.
void Scene::bring_up_to(Duration time, Size size) {
    stage_->now = time;
    root_->lay_out({size});
    root_->advance(time);
    root_->lay_out({size});
}

void Scene::render(Duration time, Frame& frame) {
    stage_->begin_frame();
    bring_up_to(time, frame.size());
    if (commands_.has_line()) {
        obey_commands();
        bring_up_to(time, frame.size());
    }
    is_changed_ = false;
    root_->settle();
    for (int y = 0; y < frame.size().height; ++y)
        for (std::size_t x = 0; x < frame.row(y).size(); x += longest_row) {
            const Row piece =
                frame.row(y).subspan(x, std::min(longest_row, frame.row(y).size() - x));
            const Row drawn = root_->draw_row(static_cast<int>(x), y, piece);
            fill_row({piece.begin(), drawn.begin()}, Pixel());
            fill_row({drawn.end(), piece.end()}, Pixel());
        }
}

std::optional<Duration> Scene::next_change() const {
    return is_changed_ || commands_.has_line() ? stage_->now : root_->next_change();
}

Duration Scene::moves_until() const {
    return root_->moves_until();
}

std::uint64_t Scene::work() const {
    return stage_->all_work();
}

Source ticker_source(const std::string& text, Pixel colour, Size size) {
    return {"<text>",
            fmt::format(R"({{"type": "scroller", "step_x": 1, "scrolledview": {{
        "type": "stack", "framing": "repeatX", "positioningmode": "appendRight", "layers": [
            {{"layer_spacing": {}, "y": {}, {}}}]}}}})",
                        size.width, (size.height - font_height) / 2, text_view_keys(text, colour))};
}

Frame text_picture(const std::string& text, Pixel colour) {
    Scene scene({"<text>", "{" + text_view_keys(text, colour) + "}"});
    // The last character's spacing is left out.
    Frame picture({std::max(scene.own_size().value_or(Size()).width - 1, 1), font_height});
    scene.render({}, picture);
    return picture;
}

} // namespace lp55::pixels
