// SPDX-License-Identifier: GPL-2.0-only
#include "formats/formats.hpp"

#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "formats/each_format.hpp"
#include "program/comments.hpp"
#include "program/hex.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace lp55 {
namespace format {

ProgramFile from_image(Image image) {
    ProgramFile file;
    file.image = std::move(image);
    return file;
}

std::string_view first_token(const Source& source) {
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        auto line = before_comment(source.line(number));
        if (const auto token = take_token(line); !token.empty())
            return token;
    }
    return {};
}

std::string_view text_after(const Source& source, std::string_view part) {
    return trim({part.end(), source.text().end()});
}

std::string simplified(std::string_view text) {
    std::string simple;
    for (auto token = take_token(text); !token.empty(); token = take_token(text))
        simple.append(simple.empty() ? "" : " ").append(token);
    return lower_case(simple);
}

} // namespace format

namespace {

using namespace format;

/// "add" is made of hex digits too, but not of whole bytes. No name begins with a digit.
bool is_hex(const Source& source) {
    const auto token = first_token(source);
    if (token.empty() || is_digit(token.front()) || token.front() == '@' || token.front() == ':')
        return true;
    const auto after = text_after(source, token);
    return token.size() % 2 == 0 && !after.starts_with('=') && !after.starts_with(':') &&
           std::ranges::all_of(token, [](char c) { return hex_digit(c).has_value(); });
}

/// Not among formats(), all of which can also be written.
constexpr Format language{"lp", ".lp", compiler::is_language,
                          [](const SharedSource& source, const Chip* chip) {
                              return read_language(source, chip, nullptr);
                          },
                          write_language};

constexpr auto all_formats = std::to_array<Format>({
    {"bin", ".bin", is_binary, read_binary, write_binary},
    {"bits", ".bits", is_bit_text, read_bit_text, write_bit_text},
    {"lst", ".lst", is_listing, read_listing, write_listing},
    {"c", ".c .h .cpp .hpp .inc", is_c_array, read_c_array, write_c_array},
    {"sysfs", ".txt .sysfs", is_sysfs_strings, read_sysfs_strings, write_sysfs_strings},
    {"hex", ".hex", is_hex,
     [](const SharedSource& source, const Chip*) { return from_image(read_hex(source)); },
     [](const ProgramFile& file) { return write_hex(file.image); }},
    {"src", ".src .asm .s", [](const Source&) { return true; }, assemble,
     [](const ProgramFile& file) { return disassemble(file.image); }},
});

/// Our C arrays name their chip, and a listing shows its dialect's sections.
const Chip* chip_named_in(const Source& source) {
    const auto text = simplified(source.text());
    for (const Chip* chip : known_chips())
        if (text.starts_with(fmt::format("/* a program for the {}. */", chip->name)))
            return chip;
    if (!is_listing(source))
        return nullptr;
    // A section stands straight after its line's number.
    const auto has = [&](std::string_view section) {
        for (auto at = text.find(section); at != std::string::npos; at = text.find(section, at + 1))
            if (at >= 3 && is_line_number(std::string_view(text).substr(at - 3, 3)))
                return true;
        return false;
    };
    return has(" .engine")                                   ? &lp5562
           : has(" .red") || has(" .green") || has(" .blue") ? &lp5521
                                                             : nullptr;
}

/// A basic chip's engines start at fixed places, so the file need not say.
void find_basic_starts(Image& image) {
    const Chip& chip = *image.chip;
    for (const Engine engine : all_engines) {
        const Address start = chip.stock_start(engine);
        if (image.starts[engine] && image.starts[engine] != start)
            throw SourceError(whole_file(image.name),
                              fmt::format("on the {}, engine{} always starts at word {}, not {}",
                                          chip.title, engine.number(), start.index(),
                                          image.starts[engine]->index()));
        for (Address address = start; address < start + chip.slot_words; ++address)
            if (image.at(address) != 0)
                image.starts[engine] = start;
    }
    if (image.engines().empty())
        image.starts[engine1] = Address();
}

} // namespace

std::span<const Format> formats() {
    return all_formats;
}

const Format& find_format(std::string_view name) {
    if (lower_case(name) == language.name)
        return language;
    std::vector<std::string> names;
    for (const auto& each : all_formats) {
        if (each.name == lower_case(name))
            return each;
        names.emplace_back(each.name);
    }
    throw UsageError(
        fmt::format("there is no format '{}'; there are: {}", name, join(names, ", ")));
}

const Format* format_for_path(std::string_view path) {
    for (const auto& each : all_formats)
        for (const auto extension : split(each.extensions, ' '))
            if (lower_case(path).ends_with(extension))
                return &each;
    return nullptr;
}

ProgramFile read_program(Source source, const ReadOptions& options) {
    const auto shared = std::make_shared<const Source>(std::move(source));
    const auto recognises = [&](const Format& each) { return each.recognises(*shared); };
    const Format& format = options.format != nullptr ? *options.format
                           : recognises(language)    ? language
                                                  : *std::ranges::find_if(all_formats, recognises);

    const bool is_source = format.name == "src" || &format == &language;
    ProgramFile file = &format == &language ? read_language(shared, options.chip, options.board)
                                            : format.read(shared, options.chip);
    Image& image = file.image;
    if (image.words.empty())
        throw SourceError(whole_file(image.name), "there is no program in the file");
    if (options.chip != nullptr)
        image.chip = options.chip;
    else if (const Chip* named = chip_named_in(*shared); named != nullptr && !is_source)
        image.chip = named;
    else if (image.words.size() == lp5569.memory_words)
        image.chip = &lp5569; // Only its files are padded so far.

    if (!options.starts.empty() && is_source)
        throw UsageError(
            "--starts cannot be used with source, whose branches count from its segments; "
            "put '.segment program1' where engine 1 starts");
    if (!options.starts.empty())
        image.starts = parse_starts(options.starts, *image.chip);
    if (image.chip->is_basic())
        find_basic_starts(image);
    for (const Engine engine : image.engines())
        if (const auto start = image.starts[engine]->index();
            start >= image.words.size() && !image.chip->is_basic())
            throw SourceError(whole_file(image.name),
                              fmt::format("engine{} starts at word {}, but the file has only {}",
                                          engine.number(), start,
                                          counted(image.words.size(), "word")));
    return file;
}

} // namespace lp55
