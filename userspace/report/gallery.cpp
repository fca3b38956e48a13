// SPDX-License-Identifier: GPL-2.0-only
#include "report/gallery.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "preview/bins.hpp"
#include "preview/colour.hpp"
#include "preview/markup.hpp"
#include "preview/previews.hpp"
#include "report/pattern_report.hpp"
#include "sim/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::mce {
namespace {

using namespace std::chrono_literals;

/// A pattern's light, for as long as it takes to see what it does.
class PatternPreview {
public:
    /// `once` is how long the light takes to go round.
    PatternPreview(const Pattern& pattern, LedMask leds, Ticks once, std::optional<Ticks> asked)
        : pattern_(pattern), board_(pattern.section->board()), leds_(leds),
          length_(asked.value_or(std::clamp<Ticks>(2 * once, 2s, 60s))), once_(once) {}

    /// Returns text such as ", the first 1 min of 20 min", or nothing if all is shown.
    std::string remark() const {
        return once_ <= length_ ? ""
                                : fmt::format(", the first {} of {}", format_duration(length_),
                                              format_duration(once_));
    }

    preview::Subject subject(bool colour = false) const {
        return {board_, pattern_.name, length_, leds_, colour};
    }

    void play(SampleSink& sink) const {
        if (!pattern_.blink)
            return simulate({lay_out(pattern_.programs), 0, {}}, length_, sink);
        const auto [on, off, level] = *pattern_.blink;
        Levels lit;
        lit[board_.leds.front().output] = static_cast<Level>(on == 0ms ? 0 : level * 255 / 15);
        sink.add({Ticks::zero(), lit});
        for (auto end = on; on != 0ms && off != 0ms && end < length_; end += on + off) {
            sink.add({std::chrono::floor<Ticks>(end), {}});
            if (end + off < length_)
                sink.add({std::chrono::floor<Ticks>(end + off), lit});
        }
        sink.finish(length_);
    }

private:
    const Pattern& pattern_;
    Board board_;
    LedMask leds_;
    Ticks length_;
    Ticks once_;
};

std::string full_caption(const Definition& definition, const std::optional<PatternPreview>& shown) {
    return caption(definition) + (shown ? shown->remark() : "");
}

/// Decides how each pattern is shown, and keeps the gallery within its limits.
class Gallery {
public:
    explicit Gallery(std::optional<Ticks> asked) : asked_(asked) {}

    /// Returns nothing if it is malformed, or if too many came before.
    std::optional<PatternPreview> preview_of(const Definition& definition) {
        constexpr std::size_t cost_of_drawing = 2000;
        if (!definition.pattern)
            return std::nullopt;
        const Pattern& pattern = *definition.pattern;
        if (const auto& blink = pattern.blink) {
            if (!budget.spend(pattern, cost_of_drawing))
                return std::nullopt;
            return PatternPreview(pattern, pattern.section->board().wired(),
                                  std::chrono::ceil<Ticks>(blink->on + blink->off), asked_);
        }
        const auto result = budget.check(pattern, cost_of_drawing);
        if (!result)
            return std::nullopt;
        return PatternPreview(pattern, result->lit, result->length(), asked_);
    }

    SimulationBudget budget;

private:
    std::optional<Ticks> asked_;
};

using Sets = std::vector<PatternSet>;

std::string section_heading(const PatternSet& set) {
    return fmt::format("{}: [{}]", set.section->phone, set.section->name);
}

void write_text(ByteSink& out, const Sets& sets, Gallery& gallery, bool in_colour) {
    for (const auto& set : sets) {
        out.write(section_heading(set) + "\n\n");
        for (const auto& each : set.definitions) {
            const auto shown = gallery.preview_of(each);
            out.write(
                fmt::format("{} ({})\n", printable(each.entry.key), full_caption(each, shown)));
            if (shown)
                shown->play(*preview::strip_chart(out, shown->subject(in_colour)));
            out.write("\n");
        }
    }
}

void write_html(ByteSink& out, const Sets& sets, Gallery& gallery) {
    out.write(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>LED patterns</title>
<style>
body { background: #0c0d10; color: #e6e6e6; font-family: sans-serif; max-width: 840px; margin: 2em auto }
figure { margin: 0 0 1.5em }
figcaption { color: #9a9fa8 }
svg { max-width: 100%; height: auto }
</style>
)");
    for (const auto& set : sets) {
        out.write(fmt::format("<h2>{}</h2>\n", section_heading(set)));
        for (const auto& each : set.definitions) {
            out.write("<figure>\n");
            const auto shown = gallery.preview_of(each);
            if (shown)
                shown->play(*preview::svg(out, shown->subject()));
            out.write(fmt::format("<figcaption>{}: {}</figcaption>\n</figure>\n",
                                  preview::as_markup(each.entry.key),
                                  preview::as_markup(full_caption(each, shown))));
        }
    }
    out.write("</html>\n");
}

/// One band for each pattern, in the colour that the eye would see.
class GalleryPoster final : private SampleSink {
public:
    void add_heading(const std::string& text) {
        y_ += 14;
        label(margin, 14, R"(fill="#e6e6e6" font-size="16")", text);
        y_ += 28;
    }

    void add_pattern(const Definition& definition, const std::optional<PatternPreview>& shown) {
        label(margin, 12, R"(fill="#e6e6e6" font-size="13")", definition.entry.key);
        label(margin + columns, 12, R"(fill="#9a9fa8" text-anchor="end")",
              full_caption(definition, shown));
        y_ += 18;
        if (shown)
            band(*shown);
        y_ += 12;
    }

    std::string finished() const {
        return fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12">
<title>LED patterns</title>
<rect width="{0}" height="{1}" rx="6" fill="#16181d"/>
{2}</svg>
)",
            margin + columns + 72, y_ + 8, body_);
    }

private:
    static constexpr std::size_t margin = 20;
    static constexpr std::size_t columns = 720;
    static constexpr std::size_t band_height = 22;

    void add(const Sample& sample) override { binner_->add(sample); }
    void finish(Ticks /*length*/) override { binner_->finish(); }

    void label(std::size_t x, std::size_t baseline, std::string_view style, std::string_view text) {
        body_ += fmt::format("<text x=\"{}\" y=\"{}\" {}>{}</text>\n", x, y_ + baseline, style,
                             preview::as_markup(text));
    }

    void band(const PatternPreview& shown) {
        const auto subject = shown.subject();
        std::vector<Rgb> colours;
        binner_ = std::make_unique<Binner>(subject.length, columns, [&](const Bin& bin) {
            colours.push_back(mixed_colour(subject.board, subject.board.wired(), bin));
        });
        shown.play(*this);
        binner_.reset();
        body_ += R"(<g shape-rendering="crispEdges">)";
        for (std::size_t first = 0, end = 1; first < colours.size(); first = end++) {
            const Rgb colour = colours[first];
            while (end < colours.size() && colours[end] == colour)
                ++end;
            body_ += fmt::format(
                R"(<path d="M{0} {1}h{2}v{3}H{0}" fill="#{4:02x}{5:02x}{6:02x}"/>)", margin + first,
                y_, end - first, band_height, colour.red, colour.green, colour.blue);
        }
        body_ += "</g>\n";
        label(margin + columns + 8, 15, R"(fill="#9a9fa8")", format_duration(subject.length));
        y_ += band_height;
    }

    std::unique_ptr<Binner> binner_;
    std::string body_;
    std::size_t y_ = 0;
};

void write_svg(ByteSink& out, const Sets& sets, Gallery& gallery) {
    GalleryPoster poster;
    for (const auto& set : sets) {
        poster.add_heading(section_heading(set));
        for (const auto& definition : set.definitions)
            poster.add_pattern(definition, gallery.preview_of(definition));
    }
    out.write(poster.finished());
}

void check_extent(std::size_t patterns, Ticks each) {
    constexpr std::chrono::hours max_time{240};
    if (patterns > max_patterns)
        throw Error(
            {Diag::gallery_too_large,
             fmt::format("too many patterns for a gallery (the maximum is {})", max_patterns),
             "select one section"});
    if (each * static_cast<Ticks::rep>(patterns) > max_time)
        throw Error(
            {Diag::preview_too_long,
             fmt::format("the gallery is too long: the maximum is {} h of LED output in total, and "
                         "this has {} of {} each",
                         max_time.count(), counted(patterns, "pattern"), format_duration(each)),
             "use a shorter time"});
}

} // namespace

Diagnostics write_gallery(const Config& config, const GalleryOptions& options, ByteSink& output) {
    Sets sets;
    std::size_t count = 0;
    for (const Section* section : config.sections())
        if (options.section == nullptr || section == options.section) {
            count += sets.emplace_back(read_patterns(config, *section)).definitions.size();
            check_extent(count, options.length.value_or(Ticks::zero()));
        }

    Gallery gallery(options.length);
    if (options.format == GalleryFormat::svg)
        write_svg(output, sets, gallery);
    else if (options.format == GalleryFormat::html)
        write_html(output, sets, gallery);
    else
        write_text(output, sets, gallery, options.in_colour);
    return gallery.budget.shortfall(config);
}

} // namespace lp55::mce
