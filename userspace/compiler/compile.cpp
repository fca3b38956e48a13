// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/compile.hpp"

#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "compiler/arrange.hpp"
#include "compiler/emit.hpp"
#include "compiler/generate.hpp"
#include "compiler/parser.hpp"
#include "compiler/self_check.hpp"
#include "program/comments.hpp"

#include <fmt/core.h>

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
    constexpr std::size_t most_listed = 5;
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
    costs.resize(std::min(costs.size(), most_listed));

    Diagnostics diagnostics{
        {Severity::error, whole_file(source.name()),
         excess(compiled, options) + "; shorten it, or give lp55cc a larger --tolerance"}};
    for (const auto& [words, where] : costs)
        diagnostics.push_back({Severity::note, locate(source, where),
                               fmt::format("this line takes {}", counted(words, "word"))});
    throw SourceError(std::move(diagnostics));
}

/// Tries each way of sharing out the work, with and without rolling, and keeps the smallest.
Compiled smallest(const Block& statements, const Script& script, const SharedSource& source,
                  const Options& options) {
    Workshop workshop{*options.chip, options.tolerance, script.variable_count};
    std::vector<Block> versions{statements};
    if (Block rolled = roll_repeats(statements); rolled != statements)
        versions.push_back(std::move(rolled));

    const auto rank = [&](const Compiled& each) {
        const bool fits = excess(each, options).empty();
        const bool has_slots = options.stock_driver || options.chip->is_basic();
        return std::pair(!fits, fits || !has_slots ? each.words_used()
                                                   : std::ranges::max(each.code_words.values));
    };
    std::optional<Compiled> best;
    std::optional<Refusal> first_refusal;
    const auto attempt = [&](const auto& work) {
        try {
            work();
        } catch (const Refusal& refusal) {
            first_refusal = first_refusal.value_or(refusal);
        }
    };
    for (const Block& version : versions)
        attempt([&] {
            const Resolved resolved = resolve_levels(version, script.board);
            for (const Roles& roles :
                 assign_engines(resolved.statements, *options.chip, script.board))
                attempt([&] {
                    auto code = generate(resolved, roles, workshop);
                    for (Code& own : code.values)
                        own = share_code(std::move(own));
                    Compiled compiled = emit(code, source, options);
                    compiled.leds = roles.leds;
                    if (!best || rank(compiled) < rank(*best))
                        best = std::move(compiled);
                });
        });
    if (!best)
        throw Refusal(first_refusal.value());
    return *best;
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
        if (first == "board" ||
            (std::ranges::count(openers, first) > 0 && rest.find('{') != std::string_view::npos))
            return true;
        while ((first == "set" || first == "fade") && !rest.empty())
            if (take_token(rest) == "to")
                return true;
    }
    return false;
}

Compiled compile(const SharedSource& source, const Options& options) {
    try {
        const Script script = parse(*source, *options.chip, options.board);
        if (const Summary all = summarise(script.statements); all.leds.empty() && !all.has_signals)
            throw SourceError(whole_file(source->name()),
                              "the program does nothing; try: set D1 to on");
        std::vector<Place> adrift;
        Compiled compiled =
            smallest(join_endless_parts(script.statements, adrift), script, source, options);
        if (!excess(compiled, options).empty())
            refuse_for_size(compiled, *source, options);
        compiled.board = script.board;
        compiled.accuracy =
            check_against(script.statements, compiled.image, *source, options.tolerance);
        for (const Place place : adrift)
            compiled.warnings.push_back(
                {Severity::warning, locate(*source, place.text),
                 "these parts will drift apart: within 64 rounds there is no moment at which all "
                 "repeat, and none is in a fade"});
        return compiled;
    } catch (const Refusal& refusal) {
        throw SourceError(locate(*source, refusal.where), refusal.what());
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
