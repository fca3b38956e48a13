// SPDX-License-Identifier: GPL-2.0-only
#include "recording/recompile.hpp"

#include "formats/language.hpp"
#include "recording/compare.hpp"
#include "recording/record.hpp"
#include "recording/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>

namespace lp55::recording {
namespace {

/// Far more than can be compiled, unless nearly all of them repeat.
constexpr std::size_t max_segments = 100'000;

struct Style {
    FitOptions fit;
    TimeOptions times;
};

/// The most readable come first, and win if they are no larger.
std::vector<Style> styles_for(double tolerance, Time resolution) {
    const FitOptions exact{0, false, resolution};
    const FitOptions straight{tolerance, false, resolution};
    const FitOptions curved{1.5 * tolerance, true, resolution};
    const Time blur = resolution * 1.05;
    const TimeOptions round{Time(2.1) + blur, Time(2.1) + 2 * blur, tolerance / 2};
    const TimeOptions coarse{Time(8) + blur, Time(5) + 2 * blur, tolerance / 2};
    const TimeOptions close{Time(1.1) + blur / 2, Time(1.1) + blur, 0};
    const TimeOptions literal{Time(0.1), Time(0.1), 0};
    return {{curved, round}, {straight, round}, {exact, round},
            {exact, coarse}, {exact, close},    {exact, literal}};
}

class Search {
public:
    Search(const Recording& recording, const compiler::Options& options)
        : recording_(recording), options_(options) {}

    Recompiled best() {
        write_sources();
        // The compiler's errors add to those of the fit, so it may have to be held tighter.
        for (const double share : {1.0, 0.4, 0.0}) {
            for (const std::string& source : sources_)
                attempt(source, options_.tolerance * share);
            if (best_.compiled || !mismatch_ || options_.tolerance == 0)
                break;
        }
        if (best_.compiled)
            return best_;
        if (sources_.empty())
            throw SourceError(
                whole_file(recording_.name),
                {Diag::limit_exceeded, fmt::format("the recording is too complex: it needs more "
                                                   "than {} 'set' and 'fade' statements",
                                                   max_segments)});
        return {*std::ranges::min_element(sources_, {}, &std::string::size),
                std::nullopt,
                {{Severity::error, whole_file(recording_.name),
                  mismatch_ ? *mismatch_ : refusal_.value_or(Problem())}}};
    }

private:
    void write_sources() {
        for (const Style& style : styles_for(options_.tolerance, recording_.resolution)) {
            std::array<std::vector<Timeline>, 3> versions;
            std::size_t count = 0;
            for (const Track& track : recording_.tracks) {
                const Signals signals = track.played(length_to_fit(track));
                PerLed<std::vector<Segment>> segments;
                for (const Led led : all_leds) {
                    segments[led] = fit(signals[led], style.fit);
                    count += segments[led].size();
                }
                if (count > max_segments)
                    break;
                const Partition rhythms = by_rhythm(segments, recording_.resolution);
                const Partition same = by_signal(track);
                const std::array partitions{Partition{track.leds()}, rhythms,
                                            same.size() <= Engine::count ? same : rhythms};
                for (std::size_t i = 0; i < versions.size(); ++i)
                    for (Timeline& part :
                         make_timelines(track, segments, partitions[i], style.times))
                        versions[i].push_back(std::move(part));
            }
            for (const auto& parts : versions)
                if (auto text = count > max_segments ? "" : write_script(parts);
                    !text.empty() && std::ranges::count(sources_, text) == 0)
                    sources_.push_back(std::move(text));
        }
    }

    void attempt(const std::string& text, double tolerance) {
        compiler::Options options = options_;
        options.tolerance = tolerance;
        try {
            auto compiled =
                compile_for_loader(std::make_shared<const Source>(recording_.name, text), options);
            // Only LEDs that kept step in the recording are expected to.
            if (recording_.tracks.size() > 1)
                std::erase_if(compiled.warnings, [](const Diagnostic& each) {
                    return each.code == Diag::engines_drift;
                });
            if ((best_.compiled && rank(compiled) >= rank(*best_.compiled)) || !matches(compiled))
                return;
            best_ = {text, std::move(compiled), {}};
            // Their places are in a source that the user has not seen.
            for (const Diagnostic& warning : best_.compiled->warnings)
                best_.diagnostics.emplace_back(warning.severity, whole_file(recording_.name),
                                               warning);
        } catch (const SourceError& error) {
            if (!refusal_ || text.size() < refused_size_) {
                refusal_ = error.problem();
                refused_size_ = text.size();
            }
        }
    }

    std::tuple<bool, bool, std::size_t> rank(const compiler::Compiled& compiled) const {
        const bool is_too_long =
            options_.board.loaded_by != LoadedBy::any &&
            std::ranges::max(compiled.code_words.values) > compiled.image.chip->slot_words;
        return {std::ranges::count(compiled.warnings, Diag::engines_drift, &Diagnostic::code) > 0,
                is_too_long, compiled.words_used()};
    }

    bool matches(const compiler::Compiled& compiled) {
        LedMask unused = LedMask::all();
        for (const Track& track : recording_.tracks)
            unused = unused.without(track.leds());
        for (const Track& track : recording_.tracks) {
            // Where a period is so short that a few ticks matter, the language allows 2 ms.
            const Slack slack{setup_time + 2 * recording_.resolution,
                              track.repeats() ? std::max(options_.tolerance,
                                                         std::min(0.25, Time(2) / track.period))
                                              : options_.tolerance,
                              options_.tolerance};
            const Time end = track.lead_in + 3 * track.period + 2 * slack.at(track.lead_in);
            const Time beyond = end + slack.at(end);
            Signals found = play(compiled.image, beyond);
            for (const Led led : LedMask::all().without(track.leds() | unused).leds())
                found[led].clear();
            if (const auto difference = compare(track.played(beyond), found, end, slack).first) {
                mismatch_ = {
                    Diag::recording_unmatched,
                    fmt::format("cannot reproduce the recording within the tolerance: after {}, "
                                "the compiled program has D{} at {} instead of {}",
                                format_duration(difference->begin), difference->led.number(),
                                difference->found, difference->expected),
                    "allow a larger tolerance"};
                return false;
            }
        }
        return true;
    }

    const Recording& recording_;
    const compiler::Options& options_;
    std::vector<std::string> sources_;
    Recompiled best_;
    std::optional<Problem> mismatch_;
    std::optional<Problem> refusal_; ///< That of the shortest source.
    std::size_t refused_size_ = 0;
};

} // namespace

Recompiled recompile(Recording recording, const compiler::Options& options) {
    Diagnostics notes;
    std::erase_if(recording.tracks, [](const Track& track) { return track.leds().empty(); });
    if (recording.tracks.empty())
        notes.emplace_back(Severity::warning, whole_file(recording.name),
                           Problem{Diag::no_light, "no LED is ever lit in the recording"});
    if (options.chip != nullptr && options.chip->is_basic())
        recording = for_basic_chip(std::move(recording), *options.chip, notes);
    recording.tracks = join_tracks(std::move(recording.tracks));
    Recompiled result = Search(recording, options).best();
    result.diagnostics.insert(result.diagnostics.begin(), notes.begin(), notes.end());
    return result;
}

} // namespace lp55::recording
