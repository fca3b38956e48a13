// SPDX-License-Identifier: GPL-2.0-only
// Programs in the source of a driver, a sketch or a script, and in snippets of it.
#include "base/strings.hpp"
#include "formats/code/finder.hpp"
#include "formats/code/guesses.hpp"
#include "formats/each_format.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::format {
namespace {

using code::Literal;
using Candidates = std::vector<const Literal*>;

template <typename Predicate>
Candidates literals_that(const code::Literals& found, Predicate holds) {
    Candidates chosen;
    for (const Literal& literal : found.all)
        if (holds(literal))
            chosen.push_back(&literal);
    return chosen;
}

/// In a snippet, a variable counts even if it looks like no program, since it is all there is.
Candidates candidates_in(const code::Literals& found, const Chip* chip) {
    auto programs =
        literals_that(found, [&](const Literal& each) { return looks_like_program(each, chip); });
    if (!programs.empty() || found.has_functions)
        return programs;
    return literals_that(found, [](const Literal& each) {
        return each.is_variable && !lower_case(each.name).ends_with("_starts");
    });
}

std::string describe(const Candidates& candidates) {
    constexpr std::size_t most_listed = 100;
    std::vector<std::string> parts;
    for (const Literal* each : candidates) {
        if (parts.size() == most_listed)
            return fmt::format("{} and {} more", join(parts, ", "),
                               candidates.size() - most_listed);
        parts.push_back(fmt::format(
            "{} ({}{}{})", printable(each->name), counted(each->words().size(), "word"),
            each->condition.empty() ? "" : ", depending on ", printable(each->condition)));
    }
    return join(parts, ", ");
}

class EmbeddedReader {
public:
    EmbeddedReader(const SharedSource& source, const ReadOptions& options)
        : source_(source), options_(options), found_(code::find_literals(*source)),
          candidates_(candidates_in(found_, options.chip)) {}

    Assembly read() {
        if (!found_.is_complete)
            fail({Diag::limit_exceeded,
                  "the file has too many arrays and strings, or they are nested too deeply"});
        if (options_.names.size() > 1)
            return from_image(one_for_each_engine());

        const Literal& program =
            options_.names.empty() ? only_program() : named(options_.names.front());
        Assembly file = from_image(program.image(source_));
        if (options_.starts.empty())
            add_starts(program, file);
        return file;
    }

private:
    [[noreturn]] void fail(const Problem& problem) const {
        throw SourceError(whole_file(source_->name()), problem);
    }

    const Literal& only_program() const {
        if (candidates_.empty())
            throw unrecognised(*source_);
        const auto is_like_first = [&](const Literal* each) {
            return !each->fault && each->words() == candidates_.front()->words();
        };
        if (candidates_.size() > 1 && !std::ranges::all_of(candidates_, is_like_first))
            fail({Diag::needs_program_name,
                  fmt::format("the file contains {} programs: {}", candidates_.size(),
                              describe(candidates_)),
                  "select one by name", printable(candidates_.front()->name)});
        return *candidates_.front();
    }

    const Literal& named(const std::string& name) const {
        const auto is_called = [&](const Literal& each) {
            return each.name.ends_with("." + name) || each.name.starts_with(name + ":");
        };
        auto matches =
            literals_that(found_, [&](const Literal& each) { return each.name == name; });
        if (matches.empty())
            matches = literals_that(found_, is_called);
        if (matches.size() == 1)
            return *matches.front();
        if (!matches.empty())
            fail({Diag::needs_program_name,
                  fmt::format("the name '{}' is ambiguous: it matches {}", name, describe(matches)),
                  "select one by name", printable(matches.front()->name)});
        fail({Diag::undefined_name, fmt::format("the file has no array or string named '{}'", name),
              candidates_.empty() ? "" : "its programs are " + describe(candidates_)});
    }

    Image one_for_each_engine() const {
        if (options_.names.size() > Engine::count)
            throw UsageError("too many names; specify at most one for each engine");
        PerEngine<std::optional<Image>> programs;
        for (std::size_t i = 0; i < options_.names.size(); ++i)
            if (const auto& name = options_.names[i]; !name.empty() && name != "-")
                programs[Engine::from_index(i)] = named(name).image(source_);
        return combine(*source_, programs, options_.chip);
    }

    void add_starts(const Literal& program, Assembly& file) const {
        const auto lists = find_start_lists(program, found_.all, options_.chip);
        if (lists.empty())
            return;
        if (lists.size() > 1)
            throw SourceError(
                locate(*source_, lists[1]->start),
                {Diag::ambiguous_starts,
                 fmt::format("both '{}' and '{}' could be the start addresses of '{}'",
                             printable(lists[0]->name), printable(lists[1]->name),
                             printable(program.name)),
                 "specify the start addresses"});
        const Literal& list = *lists.front();
        // A basic chip's engines cannot be moved, so only our own list means anything there.
        const bool is_ours = chip_in_header(*source_) != nullptr;
        if (!is_ours && options_.chip != nullptr && options_.chip->is_basic())
            return;
        file.image.starts = read_starts(list, *source_);
        if (is_ours)
            return;
        std::vector<std::string> starts;
        for (const Engine engine : file.image.engines())
            starts.push_back(fmt::format("engine{} at {:#04x}", engine.number(),
                                         file.image.starts[engine]->index()));
        file.warnings.emplace_back(
            Severity::note, locate(*source_, list.start),
            Problem{Diag::starts_assumed,
                    fmt::format("assuming that '{}' holds the start addresses: {}",
                                printable(list.name), join(starts, ", "))});
    }

    SharedSource source_;
    const ReadOptions& options_;
    code::Literals found_;
    Candidates candidates_;
};

} // namespace

bool is_embedded(const Source& source) {
    if (is_hex_or_assembly(source))
        return false;
    const auto found = code::find_literals(source);
    return !found.is_complete || !found.all.empty();
}

bool has_embedded_program(const Source& source) {
    return !is_hex_or_assembly(source) &&
           std::ranges::any_of(code::find_literals(source).all, [](const Literal& each) {
               return !each.name.empty() && looks_like_program(each, nullptr);
           });
}

Assembly read_embedded(const SharedSource& source, const ReadOptions& options) {
    Assembly file = EmbeddedReader(source, options).read();
    if (const Chip* chip = chip_in_header(*source))
        file.image.chip = chip;
    return file;
}

} // namespace lp55::format
