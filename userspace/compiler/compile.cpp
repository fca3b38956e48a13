// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/compile.hpp"

#include "assembler/disassembler.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "compiler/back/emit.hpp"
#include "compiler/front/parser.hpp"
#include "compiler/search.hpp"
#include "program/comments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace lp55::compiler {
namespace {

std::size_t line_of(const Origin& origin) {
    return origin.source ? origin.source->position_of(origin.text).line : 0;
}

[[noreturn]] void refuse_for_size(const Compiled& compiled, const Source& source,
                                  const Options& options) {
    constexpr std::size_t max_listed = 5;
    std::map<std::size_t, std::pair<std::size_t, std::string_view>> by_line;
    std::size_t number = 1;
    auto origins = compiled.image.origins;
    std::ranges::sort(origins, {}, [](const Origin& each) { return each.text.data(); });
    for (const Origin& origin : origins) {
        while (origin.text.begin() > source.line(number).end())
            ++number;
        ++by_line.emplace(number, std::pair(0, origin.text)).first->second.first;
    }
    std::vector<std::pair<std::size_t, std::string_view>> costs;
    costs.reserve(by_line.size());
    for (const auto& [line, cost] : by_line)
        costs.push_back(cost);
    std::ranges::stable_sort(costs, std::greater(), [](const auto& cost) { return cost.first; });
    costs.resize(std::min(costs.size(), max_listed));

    Diagnostics diagnostics{{Severity::error,
                             whole_file(source.name()),
                             {Diag::compiled_too_long, excess(compiled, options),
                              "shorten the program, or allow a larger tolerance"}}};
    for (const auto& [words, where] : costs)
        diagnostics.push_back(
            {Severity::note,
             locate(source, where),
             {Diag::cost_of_line, fmt::format("this line uses {}", counted(words, "word"))}});
    throw SourceError(std::move(diagnostics));
}

/// Returns the first candidate that the simulator finds right.
Candidate first_verified(std::vector<Candidate> candidates, const Block& statements,
                         const Source& source, const Options& options) {
    constexpr std::size_t max_verified = 12;
    std::optional<CompileError> fault;
    std::vector<Words> failed;
    for (Candidate& candidate : candidates) {
        Compiled& compiled = candidate.compiled;
        if (!excess(compiled, options).empty())
            refuse_for_size(compiled, source, options);
        if (std::ranges::count(failed, compiled.image.words) > 0)
            continue;
        try {
            compiled.accuracy =
                check_against(statements, compiled.image, source, candidate.allowance);
            return std::move(candidate);
        } catch (const CompileError& error) {
            fault = fault.value_or(error);
        }
        failed.push_back(compiled.image.words);
        if (failed.size() == max_verified)
            break;
    }
    throw CompileError(fault.value());
}

void add_remarks(Candidate& chosen, const Source& source) {
    Compiled& compiled = chosen.compiled;
    for (const Place place : chosen.adrift)
        compiled.warnings.push_back(
            {Severity::warning,
             locate(source, place.text),
             {Diag::engines_drift,
              "these parts will drift apart, because their engines are never synchronized",
              "give them periods that have a common multiple within 64 iterations, and leave six "
              "words of memory free"}});
    const auto note = [&](Diag code, const char* message) {
        compiled.notes.push_back({Severity::note, whole_file(source.name()), {code, message}});
    };
    if (chosen.counts_ticks)
        note(Diag::relies_on_assumption,
             "this relies on an unverified assumption about the chip: engines whose loops take the "
             "same number of clock cycles stay synchronized without triggers");
    if (chosen.allowance.sets_twice)
        note(Diag::information, "to save memory, an LED is set twice where the trail reverses, and "
                                "shows the dimmer level for a millisecond or two");
}

} // namespace

std::size_t Compiled::words_used() const {
    return std::accumulate(code_words.begin(), code_words.end(), row_words);
}

bool is_language(const Source& source) {
    if (lower_case(source.name()).ends_with(".lp"))
        return true;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        const auto line = lower_case(before_comment(source.line(number)));
        std::string_view rest = line;
        const auto first = take_token(rest);
        rest = trim(rest);
        // In assembly, any of these could be the name of a constant or a label.
        if (rest.empty() || rest.starts_with('=') || rest.starts_with(':'))
            continue;
        constexpr std::array openers{"forever", "together", "repeat", "chase", "part"};
        if (first == "board" || first == "let" || first == "gamma" ||
            (std::ranges::count(openers, first) > 0 && rest.find('{') != std::string_view::npos))
            return true;
        while ((first == "set" || first == "fade") && !rest.empty())
            if (take_token(rest) == "to")
                return true;
    }
    return false;
}

Compiled compile(const SharedSource& source, const Options& given) {
    try {
        const Script script = parse(*source, given.chip, given.board);
        Options options = given;
        options.chip = script.target.chip;
        const Summary all = summarise(script.statements);
        check_same_wiring(script.target, options.board, all.leds);
        if (all.leds.empty() && !all.has_signals)
            throw SourceError(whole_file(source->name()),
                              {Diag::empty_program, "the program does nothing",
                               "add a statement such as 'set D1 to on'"});
        Candidate chosen = first_verified(
            find_candidates(script.statements, {script.variable_count}, source, options),
            script.statements, *source, options);
        chosen.compiled.board = script.target.board;
        chosen.compiled.named_board = script.target.named_board;
        chosen.compiled.warnings = script.warnings;
        add_remarks(chosen, *source);
        return std::move(chosen.compiled);
    } catch (const CompileError& error) {
        throw SourceError(locate(*source, error.where), error.problem);
    }
}

std::string commented_assembly(const Image& image) {
    const std::string plain = disassemble(image);
    std::string text;
    std::size_t last_line = 0;
    for (const auto line : split(plain, '\n')) {
        // The disassembler's comments begin with the word's address.
        const auto comment = line.find("; ");
        const auto address = comment == std::string_view::npos || line.substr(comment + 4, 1) != ":"
                                 ? std::nullopt
                                 : parse_unsigned(line.substr(comment + 2, 2), 16);
        const Origin origin = address ? image.origin(Address(*address)) : Origin();
        if (const std::size_t number = line_of(origin);
            std::exchange(last_line, number) != number && number != 0)
            text += fmt::format("; line {}: {}\n", number,
                                printable(trim(origin.source->line(number))));
        text += fmt::format("{}\n", line);
    }
    text.pop_back();
    return text;
}

} // namespace lp55::compiler
