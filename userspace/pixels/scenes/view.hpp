// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/animation.hpp"
#include "pixels/scenes/colours.hpp"
#include "pixels/scenes/content_cache.hpp"
#include "pixels/scenes/rows.hpp"
#include "pixels/scenes/stage.hpp"

namespace lp55::pixels {

/// The bits of a view's `framing`, `autoadjust` and `positioningmode`, and of its `orientation`.
namespace side {
inline constexpr unsigned left = 1;
inline constexpr unsigned right = 2;
inline constexpr unsigned bottom = 4;
inline constexpr unsigned top = 8;
inline constexpr unsigned both_x = left | right;
inline constexpr unsigned both_y = bottom | top;
inline constexpr unsigned clip_shift = 4; ///< Without it, a side repeats.
inline constexpr unsigned clip_all = 0xf0;
} // namespace side

namespace turn {
inline constexpr unsigned swap = 1;
inline constexpr unsigned flip_x = 2;
inline constexpr unsigned flip_y = 4;
} // namespace turn

/// All that decides what is inside a view's frame, but for its content.
struct Appearance {
    Size frame;
    Size content;
    int content_x = 0;
    int content_y = 0;
    Colour colour{{255, 255, 255, 255}};
    Colour background;
    unsigned orientation = 0;
    double scroll_x = 0;
    double scroll_y = 0;
    double zoom_x = 1;
    double zoom_y = 1;
    double rotation = 0;
    bool subsamples = true;
    bool is_mask = false;
    bool inverts_alpha = false;

    bool is_transformed() const { return rotation != 0 || zoom_x != 1 || zoom_y != 1; }
    bool operator==(const Appearance&) const = default;
};

/// How a view's frame is put into its parent. A change here needs no pixel worked out again.
struct Pose {
    int x = 0;
    int y = 0;
    Point shift; ///< Added by a stack that lines its layers up.
    Point inset; ///< Added by `sizetocontent`, to put the frame around a stack's layers.
    int alpha = 255;
    int z_order = 0;
    unsigned framing = side::clip_all;

    /// Returns the frame's lower left corner.
    Point corner() const { return {x + shift.x + inset.x, y + shift.y + inset.y}; }
    bool operator==(const Pose&) const = default;
};

/// What a parent offers a child, for each axis on which that has no size of its own.
struct AvailableSize {
    Size size;
    unsigned positioning = 0; ///< A stack's mode, which can make the child fill `size` anyway.
};

/// A rectangle of a scene. This class is the plain view, and does all that the others have in
/// common: they add their content. For each frame, a scene calls advance(), lay_out(), settle()
/// and then draw_row().
class View {
public:
    using Children = std::vector<std::unique_ptr<View>>;
    using Factory = std::unique_ptr<View> (*)(Stage&);

    explicit View(Stage& its_stage);
    View(const View&) = delete;
    View& operator=(const View&) = delete;
    virtual ~View();

    /// Makes a view that can make another of its type, as dry_run() must.
    static std::unique_ptr<View> made_by(Factory maker, Stage& stage);

    /// Sets the properties that an object has, at first or later.
    void configure(const Node& object);
    /// Throws as configure() would for a mistake in the object, and changes nothing.
    void dry_run(const Node& object) const;
    void set_full_frame(bool is_full);
    /// Adds the views with this label, but not those inside them, and how deep each is.
    void find(std::string_view label, std::vector<std::pair<View*, int>>& found, int depth = 1);

    void advance(Duration time);
    void lay_out(const AvailableSize& room);
    /// Forgets what is out of date, and tells whether the parent's picture is.
    bool settle();
    std::optional<Duration> next_change() const;
    /// When all that is moving now will be at rest.
    Duration moves_until() const;

    /// Draws the pixels from (x, y) on, in the parent's content, and returns the part of `out`
    /// that it has written. The rest is transparent.
    Row draw_row(int x, int y, Row out);
    /// Draws the content, in its own coordinates. It writes all of `out`.
    virtual void draw_content(int x, int y, Row out);

    const Appearance& look() const { return look_; }
    const Pose& pose() const { return pose_; }
    Pose& pose() { return pose_; }
    const Children& children() const { return children_; }
    /// The children that make up the content now, bottom first.
    virtual std::span<const std::unique_ptr<View>> shown() const { return children_; }
    /// What their alpha is dimmed by.
    virtual std::uint8_t children_alpha() const { return 255; }

protected:
    virtual void describe(Properties& properties);
    /// Brings the content up to `time`. It has been laid out.
    virtual void advance_content(Duration /*time*/) {}
    virtual std::optional<Duration> next_content_change() const { return std::nullopt; }
    /// When content that has a next change will have made its last.
    virtual Duration content_moves_until() const { return Duration::max(); }
    /// The size that the content has by itself, if any. `room` is the frame as far as it is known.
    virtual std::optional<Size> natural_size(Size /*room*/) { return std::nullopt; }
    /// Whether the frame follows that size when the file gives it none.
    virtual bool prefers_natural_size() const { return true; }
    /// Whether content with no size of its own fills the frame, even without `fullframe`.
    virtual bool fills_its_frame() const { return true; }
    /// Whether the content keeps its natural size under `fullframe`.
    virtual bool has_fixed_content() const { return false; }
    /// Whether the frame is put exactly around the content.
    virtual bool sizes_to_content() const { return sizes_to_content_; }
    /// Where natural_size() found the content to begin, if it has moved that to the origin.
    virtual Point natural_origin() const { return {}; }
    /// Called before drawing, whenever the look has changed or repaint() was called.
    virtual void prepare() {}

    Stage& stage() const { return stage_; }
    Appearance& own_look() { return look_; }
    Children& own_children() { return children_; }
    /// The size from the file, and zero where that gives none.
    Size given_size() const;
    bool has_given_frame() const { return given_width_ > 0 || given_height_ > 0; }
    /// Makes the content take its natural size again.
    void forget_content_size();
    /// What to draw beside the content. Its edges are averaged with this.
    Pixel backdrop() const {
        return look_.is_mask || look_.inverts_alpha ? Pixel() : look_.background.pixel;
    }
    void repaint() { is_stale_ = true; }
    /// Fills a table from gradients, and counts the work.
    void shade(const Gradients& gradients, std::vector<Pixel>& table, std::size_t entries,
               const Colour& colour) const;
    /// Draws the child of a view that has one child at a time.
    void draw_child(int x, int y, Row out);

private:
    struct Placement {
        std::optional<double> relative; ///< To the larger of the content and the frame.
        bool from_centre = false;
    };

    void describe_geometry(Properties& properties);
    void describe_placement(Properties& properties, const std::string& axis, Placement& placement);
    Size content_size(std::optional<Size> natural, Size whole, bool is_filled) const;
    void move_frame_to_content();
    void reset_caches();
    void draw_inside(int u, int v, Row out);
    void work_out(int u, int v, Row out);
    /// Samples the content with the look's scroll, zoom and rotation. The pixels begin at `first`
    /// and are `step` apart, in the frame's turned coordinates.
    void sample_content(Point first, Point step, Row out);

    Stage& stage_;
    Factory maker_ = nullptr;
    std::string label_;
    Appearance look_;
    Pose pose_;
    Children children_;
    Animations animations_;

    int given_width_ = -1;
    int given_height_ = -1;
    int given_content_width_ = -1;
    int given_content_height_ = -1;
    std::optional<double> relative_width_;
    std::optional<double> relative_height_;
    Placement across_;
    Placement upwards_;
    bool is_full_frame_ = false;
    bool sizes_to_content_ = false;
    bool has_new_origin_ = false; ///< Since it was last laid out; animations do not count.
    unsigned auto_adjust_ = 0;

    Appearance settled_look_;
    Pose settled_pose_;
    bool is_stale_ = true;
    std::vector<Pixel> cache_; ///< The frame's pixels, before alpha.
    std::vector<bool> cached_rows_;
    ContentCache content_cache_;
};

/// Makes a view of the object's "type". Throws SourceError.
std::unique_ptr<View> read_view(const Node& object, Stage& stage);

} // namespace lp55::pixels
