// SPDX-License-Identifier: GPL-2.0-only
// TI's .lst: for each line of source its number, and the address and word that it made; then the
// labels and segments.
#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "formats/each_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace lp55::format {
namespace {

constexpr std::string_view rule = "================================";

void read_word(const SharedSource& source, std::string_view line, Image& image) {
    // A line that made no word is blank where the address would be.
    if (line.find_first_not_of(' ') > 2)
        return;
    const auto address = take_token(line);
    const auto digits = take_token(line);
    const auto index = address.size() == 2 ? parse_unsigned(address, 16) : std::nullopt;
    const auto word = digits.size() == 4 ? parse_unsigned(digits, 16) : std::nullopt;
    // Where the columns are lost, a name such as "fa" looks like an address.
    if (!index || digits.starts_with('=') || digits.starts_with(':'))
        return;
    if (!word)
        throw SourceError(locate(*source, digits), "expected a word of four hex digits");
    const std::size_t at = index.value_or(0);
    image.words.resize(std::max(image.words.size(), at + 1));
    image.origins.resize(image.words.size());
    image.words[at] = static_cast<Word>(*word);
    image.origins[at] = {source, digits};
}

void read_segment(const Source& source, std::string_view line, Image& image) {
    const auto fields = split(line, '=');
    const auto address = parse_unsigned(trim(fields.back()), 16);
    const auto engine = segment_engine(trim(fields.front()), image.starts);
    if (fields.size() != 2 || !address || *address > 0xff || !engine)
        throw SourceError(locate(source, line),
                          "expected up to three segments, as in 'program1 = 0A'");
    image.starts[*engine] = Address(*address);
}

std::string block(std::string_view title, const std::vector<NamedAddress>& entries) {
    std::string text = fmt::format("\n{}\n{}\n", rule, title);
    for (const auto& [name, address] : entries)
        text += fmt::format("{} = {:02X}\n", name, address.index());
    return text;
}

/// TI begins a label or a directive in the column, and indents the rest.
std::string indented(std::string_view line) {
    auto rest = line;
    const auto first = take_token(rest);
    if (first.empty())
        return "";
    const bool in_column = first.find(':') != std::string_view::npos || first.front() == '.' ||
                           first.begin() == line.begin();
    return (in_column ? "" : "    ") + printable({first.begin(), line.end()});
}

std::string list_assembly(const Assembly& file) {
    const Image& image = file.image;
    SharedSource source;
    std::multimap<std::size_t, Address> made_by_line;
    for (Address address; address.index() < image.words.size(); ++address) {
        if (const Origin origin = image.origin(address); origin.source) {
            source = origin.source;
            made_by_line.emplace(source->position_of(origin.text).line, address);
        }
    }

    std::string text;
    for (std::size_t number = 1; number <= source->line_count(); ++number) {
        std::string shown = indented(source->line(number));
        const auto [first, last] = made_by_line.equal_range(number);
        if (first == last)
            text += fmt::format(" {:03}{}{}\n", number, shown.empty() ? "" : "            ", shown);
        for (auto made = first; made != last; ++made, shown.clear())
            text += fmt::format(" {:03} {:02X} {:04X}{}{}\n", number, made->second.index(),
                                image.at(made->second), shown.empty() ? "" : "    ", shown);
    }

    std::vector<NamedAddress> segments;
    for (const Engine engine : image.engines())
        segments.push_back(
            {fmt::format("program{}", engine.number()), image.starts[engine].value()});
    return text + block("Labels:", file.labels) + block("Segments:", segments) +
           fmt::format("\n{}\nFree memory: {}\nErrors: 0\n\n", rule,
                       image.chip->memory_words - made_by_line.size());
}

} // namespace

bool is_line_number(std::string_view token) {
    return token.size() >= 3 && parse_unsigned(token).has_value();
}

bool is_listing(const Source& source) {
    return first_token(source) == "001";
}

ProgramFile read_listing(const SharedSource& source, const Chip* /*chip*/) {
    Image image;
    image.name = source->name();
    std::string heading;
    for (std::size_t number = 1; number <= source->line_count(); ++number) {
        const auto line = trim(source->line(number));
        auto rest = line;
        const auto first = take_token(rest);
        if (heading.empty() && is_line_number(first))
            read_word(source, rest, image);
        else if (line.starts_with("====") || line.ends_with(':'))
            heading = lower_case(line);
        else if (heading == "segments:" && !line.empty())
            read_segment(*source, line, image);
        else if (lower_case(first) == "errors:" && trim(rest) != "0")
            throw SourceError(locate(*source, line), "this listing is of an assembly that failed");
    }
    return from_image(std::move(image));
}

std::string write_listing(const ProgramFile& file) {
    if (!file.segments.empty() || !file.labels.empty())
        return list_assembly(file);
    const auto source = std::make_shared<Source>(file.image.name, disassemble(file.image));
    return list_assembly(assemble(source, file.image.chip));
}

} // namespace lp55::format
