// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "patterns/allowance.hpp"
#include "preview/bins.hpp"
#include "preview/colour.hpp"
#include "preview/markup.hpp"
#include "preview/previews.hpp"
#include "sim/simulate.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/pattern_arguments.hpp"
#include "tools/lp55pattern/actions.hpp"
#include "tools/lp55pattern/view.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unistd.h>

namespace lp55::pattern_commands {
namespace {

using namespace std::chrono_literals;

/// A pattern's light, for as long as it takes to see what it does.
class Exhibit {
public:
    /// `once` is how long the light takes to go round.
    Exhibit(const mce::Pattern& pattern, LedMask leds, Ticks once, std::optional<Ticks> asked)
        : pattern_(pattern), board_(pattern.section->board()), leds_(leds),
          length_(asked.value_or(std::clamp<Ticks>(2 * once, 2s, 60s))) {}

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
    const mce::Pattern& pattern_;
    Board board_;
    LedMask leds_;
    Ticks length_;
};

/// Decides how each pattern is shown, and keeps the gallery within its limits.
class Curator {
public:
    explicit Curator(std::optional<Ticks> asked) : asked_(asked) {}

    /// Empty if it is malformed, or if too many came before.
    std::optional<Exhibit> exhibit(const mce::Definition& definition) {
        constexpr std::size_t cost_of_drawing = 2000;
        if (!definition.pattern)
            return std::nullopt;
        const mce::Pattern& pattern = *definition.pattern;
        if (const auto& blink = pattern.blink) {
            if (!allowance.spend(pattern, cost_of_drawing))
                return std::nullopt;
            return Exhibit(pattern, pattern.section->board().wired(),
                           std::chrono::ceil<Ticks>(blink->on + blink->off), asked_);
        }
        const auto result = allowance.check(pattern, cost_of_drawing);
        if (!result)
            return std::nullopt;
        return Exhibit(pattern, result->lit, result->length(), asked_);
    }

    mce::Allowance allowance;

private:
    std::optional<Ticks> asked_;
};

using Sets = std::vector<mce::PatternSet>;

std::string heading(const mce::PatternSet& set) {
    return fmt::format("{}: [{}]", set.section->phone, set.section->name);
}

void write_text(OutputFile& out, const Sets& sets, Curator& curator) {
    for (const auto& set : sets) {
        out.write(heading(set) + "\n\n");
        for (const auto& each : set.definitions) {
            out.write(fmt::format("{} ({})\n", printable(each.entry.key), caption(each)));
            if (const auto exhibit = curator.exhibit(each))
                exhibit->play(
                    *preview::strip_chart(out, exhibit->subject(cli::wants_colour(STDOUT_FILENO))));
            out.write("\n");
        }
    }
}

void write_html(OutputFile& out, const Sets& sets, Curator& curator) {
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
        out.write(fmt::format("<h2>{}</h2>\n", heading(set)));
        for (const auto& each : set.definitions) {
            out.write("<figure>\n");
            if (const auto exhibit = curator.exhibit(each))
                exhibit->play(*preview::svg(out, exhibit->subject()));
            out.write(fmt::format("<figcaption>{}: {}</figcaption>\n</figure>\n",
                                  preview::as_markup(each.entry.key),
                                  preview::as_markup(caption(each))));
        }
    }
    out.write("</html>\n");
}

/// One band for each pattern, in the colour that the eye would see.
class Poster final : private SampleSink {
public:
    void add_heading(const std::string& text) {
        y_ += 14;
        label(margin, 14, R"(fill="#e6e6e6" font-size="16")", text);
        y_ += 28;
    }

    void add_pattern(const mce::Definition& definition, const std::optional<Exhibit>& exhibit) {
        label(margin, 12, R"(fill="#e6e6e6" font-size="13")", definition.entry.key);
        label(margin + columns, 12, R"(fill="#9a9fa8" text-anchor="end")", caption(definition));
        y_ += 18;
        if (exhibit)
            band(*exhibit);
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

    void band(const Exhibit& exhibit) {
        const auto subject = exhibit.subject();
        std::vector<Rgb> colours;
        binner_ = std::make_unique<Binner>(subject.length, columns, [&](const Bin& bin) {
            colours.push_back(mixed_colour(subject.board, subject.board.wired(), bin));
        });
        exhibit.play(*this);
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

void write_svg(OutputFile& out, const Sets& sets, Curator& curator) {
    Poster poster;
    for (const auto& set : sets) {
        poster.add_heading(heading(set));
        for (const auto& definition : set.definitions)
            poster.add_pattern(definition, curator.exhibit(definition));
    }
    out.write(poster.finished());
}

void check_extent(std::size_t patterns, Ticks each) {
    constexpr std::chrono::hours most_time{240};
    if (patterns > mce::most_patterns)
        throw Error(fmt::format("a gallery can have {} patterns at most; choose a --section",
                                mce::most_patterns));
    if (each * static_cast<Ticks::rep>(patterns) > most_time)
        throw Error(fmt::format("a gallery can show {} h of light in all, and this has {} for {} "
                                "each; give a shorter --for",
                                most_time.count(), counted(patterns, "pattern"),
                                format_duration(each)));
}

} // namespace

int gallery(const cli::Arguments& arguments, const Host& /*host*/) {
    expect_no_operand(arguments, "gallery");
    if (arguments.has("json"))
        throw UsageError("a gallery has no JSON form; 'list' and 'show' have");
    const auto path = arguments.value("output");
    const auto write = !path                                  ? write_text
                       : lower_case(*path).ends_with(".svg")  ? write_svg
                       : lower_case(*path).ends_with(".html") ? write_html
                                                              : nullptr;
    if (write == nullptr)
        throw UsageError(fmt::format("'{}' must end in .svg or .html", path.value_or("")));
    std::optional<Ticks> length;
    if (const auto asked = arguments.duration("for"))
        length = std::max(std::chrono::ceil<Ticks>(*asked), Ticks{1});

    const auto config = config_to_view(arguments);
    const auto& chosen = cli::choose_section(config, arguments.value("section"), nullptr);
    Sets sets;
    std::size_t count = 0;
    for (const mce::Section* section : config.sections())
        if (section == &chosen || !arguments.has("section")) {
            count += sets.emplace_back(read_patterns(config, *section)).definitions.size();
            check_extent(count, length.value_or(Ticks::zero()));
        }
    OutputFile out(path.value_or("-"));
    Curator curator(length);
    write(out, sets, curator);
    out.commit();
    cli::report(curator.allowance.shortfall(config));
    return 0;
}

} // namespace lp55::pattern_commands
