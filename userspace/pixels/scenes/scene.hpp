// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "pixels/player.hpp"
#include "pixels/scenes/command_lines.hpp"

namespace lp55::pixels {

class Stage;
class View;

struct SceneOptions {
    /// The unit of the times in the file. By default it is told from them.
    std::optional<Duration> time_unit = {};
    /// Looked in before the scene's directory, and the one above that.
    std::vector<std::string> image_directories = {};
    std::uint32_t seed = 0;
    /// The size for an Expressive Pixels file, which does not say.
    Size likely_size = {};
    /// Lines of JSON that come from here are given to change().
    int commands_fd = -1;
    std::function<void(const Diagnostics&)> report = [](const Diagnostics&) {};
};

/// A tree of views; see Documentation/ledplay.md. Its picture depends only on its text, the time
/// and the seed, and once it runs it allocates nothing.
class Scene final : public Show {
public:
    /// Reads a view, or an Expressive Pixels file. Throws SourceError.
    explicit Scene(Source source, SceneOptions options = {});
    ~Scene() override;

    /// The size that the scene has by itself, if any.
    std::optional<Size> own_size();
    /// Tells whether the file was an Expressive Pixels animation, and not a view.
    bool is_animation_file() const { return is_animation_file_; }
    const View& root() const { return *root_; }

    /// Gives an object's keys to the views that have its "label", or else to the root. Throws
    /// SourceError for a mistake, and then changes nothing. Where the scene outgrows a limit, it
    /// throws Error, and part of the change may have been made.
    void change(Source command);

    void render(Duration time, Frame& frame) override;
    std::optional<Duration> next_change() const override;
    Duration moves_until() const override;
    std::uint64_t work() const override;
    int input_fd() const override { return options_.commands_fd; }
    void take_input() override;

private:
    void bring_up_to(Duration time, Size size);
    void obey_commands();
    void report_warnings();

    SceneOptions options_;
    std::unique_ptr<Stage> stage_;
    std::unique_ptr<View> root_;
    CommandLines commands_;
    bool is_animation_file_ = false;
    bool is_changed_ = false;
};

/// A scene in which `text` runs from right to left for ever, over a frame of this size.
Source ticker_source(const std::string& text, Pixel colour, Size size);

/// Returns the whole of that text, standing still.
Frame text_picture(const std::string& text, Pixel colour);

} // namespace lp55::pixels
