// SPDX-License-Identifier: GPL-2.0-only
// TI's .lst: for each line of source its number, and the address and word that it made; then the
// labels and segments.
#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "formats/each_format.hpp"

#include <fmt/format.h>

#include <map>

namespace lp55::format {
namespace {

constexpr std::string_view rule = "================================";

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

std::string write_listing(const Assembly& file) {
    if (!file.segments.empty() || !file.labels.empty())
        return list_assembly(file);
    const auto source = std::make_shared<Source>(file.image.name, disassemble(file.image));
    return list_assembly(assemble(source, file.image.chip));
}

} // namespace lp55::format
