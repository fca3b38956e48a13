// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "patterns/check.hpp"
#include "preview/bins.hpp"
#include "preview/colour.hpp"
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
using Sets = std::vector<mce::PatternSet>;

/// A pattern's light, for as long as it takes to see what it does.
class Exhibit {
public:
    Exhibit(const mce::Pattern& pattern, std::optional<Ticks> asked)
        : pattern_(pattern), board_(pattern.section->board()), leds_(board_.wired()) {
        Ticks once{};
        if (const auto& blink = pattern.blink) {
            once = std::chrono::ceil<Ticks>(blink->on + blink->off);
        } else {
            const CheckResult result = check_programs(pattern);
            once = result.length();
            leds_ = result.lit;
        }
        length_ = asked.value_or(std::clamp<Ticks>(2 * once, 2s, 60s));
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
    const mce::Pattern& pattern_;
    Board board_;
    LedMask leds_;
    Ticks length_{};
};

std::string heading(const mce::PatternSet& set) {
    return fmt::format("{}: [{}]", set.section->phone, set.section->name);
}

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char c : printable(text))
        safe += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
    return safe;
}

void write_text(OutputFile& out, const Sets& sets, std::optional<Ticks> length) {
    for (const auto& set : sets) {
        out.write(heading(set) + "\n\n");
        for (const auto& each : set.definitions) {
            out.write(fmt::format("{} ({})\n", printable(each.entry.key), caption(each)));
            if (each.pattern) {
                const Exhibit exhibit(*each.pattern, length);
                exhibit.play(
                    *preview::strip_chart(out, exhibit.subject(cli::wants_colour(STDOUT_FILENO))));
            }
            out.write("\n");
        }
    }
}

void write_html(OutputFile& out, const Sets& sets, std::optional<Ticks> length) {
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
            if (each.pattern) {
                const Exhibit exhibit(*each.pattern, length);
                exhibit.play(*preview::svg(out, exhibit.subject()));
            }
            out.write(fmt::format("<figcaption>{}: {}</figcaption>\n</figure>\n",
                                  escaped(each.entry.key), escaped(caption(each))));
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

    void add_pattern(const mce::Definition& definition, std::optional<Ticks> length) {
        label(margin, 12, R"(fill="#e6e6e6" font-size="13")", definition.entry.key);
        label(margin + columns, 12, R"(fill="#9a9fa8" text-anchor="end")", caption(definition));
        y_ += 18;
        if (definition.pattern)
            band(Exhibit(*definition.pattern, length));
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
                             escaped(text));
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

void write_svg(OutputFile& out, const Sets& sets, std::optional<Ticks> length) {
    Poster poster;
    for (const auto& set : sets) {
        poster.add_heading(heading(set));
        for (const auto& definition : set.definitions)
            poster.add_pattern(definition, length);
    }
    out.write(poster.finished());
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
    for (const mce::Section* section : config.sections())
        if (section == &chosen || !arguments.has("section"))
            sets.push_back(read_patterns(config, *section));
    OutputFile out(path.value_or("-"));
    write(out, sets, length);
    out.commit();
    return 0;
}

} // namespace lp55::pattern_commands
