// SPDX-License-Identifier: GPL-2.0-only
#include "formats/formats.hpp"

#include "assembler/disassembler.hpp"
#include "assembler/resemblance.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "compiler/compile.hpp"
#include "formats/each_format.hpp"
#include "program/comments.hpp"
#include "program/hex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace lp55 {
namespace format {

Assembly from_image(Image image) {
    Assembly file;
    file.image = std::move(image);
    return file;
}

std::string_view first_token(const Source& source) {
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        auto line = before_comment(source.line(number));
        if (const auto token = take_token(line); !token.empty())
            return token;
    }
    // Empty, but still a part of the text, as text_after() needs.
    return source.text().substr(source.text().size());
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

bool is_hex_or_assembly(const Source& source) {
    if (is_sysfs_strings(source) || resemblance_to_assembly(source).is_assembly())
        return true;
    const auto token = first_token(source);
    if (token.empty() || token.size() % 2 != 0)
        return false;
    const std::string_view rest(token.begin(), source.text().end());
    return std::ranges::all_of(before_comment(rest.substr(0, rest.find('\n'))),
                               [](char c) { return hex_digit(c) || is_blank(c); });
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

/// Any text may be tried as source, but only what resembles it is worth an error for each line.
Assembly read_source(const SharedSource& source, const ReadOptions& options) {
    try {
        return assemble(source, options.chip, options.board.board);
    } catch (const SourceError& error) {
        const Resemblance resemblance = resemblance_to_assembly(*source);
        const bool is_foreign = !foreign_kind(*source).empty();
        if (options.format == nullptr && !resemblance.is_assembly() &&
            (is_foreign || (resemblance.is_poor() && error.diagnostics().size() > 2)))
            throw unrecognised(*source);
        throw;
    }
}

/// A comment in C or Python may well say "set the LED to".
bool is_language(const Source& source) {
    return compiler::is_language(source) &&
           (lower_case(source.name()).ends_with(".lp") || !has_embedded_program(source));
}

/// Not among formats(), all of which can also be written.
constexpr Format language{"lp", ".lp", is_language,
                          [](const SharedSource& source, const ReadOptions& options) -> Assembly {
                              return read_language(source, options);
                          },
                          write_language};

constexpr auto all_formats = std::to_array<Format>({
    {"bin", ".bin", is_binary, read_binary, write_binary},
    {"bits", ".bits", is_bit_text, read_bit_text, write_bit_text},
    {"lst", ".lst", is_listing, read_listing, write_listing},
    {"c", ".c .h .cpp .hpp .inc", is_embedded, read_embedded, write_c_array},
    {"sysfs", ".txt .sysfs", is_sysfs_strings, read_sysfs_strings, write_sysfs_strings},
    {"hex", ".hex", is_hex,
     [](const SharedSource& source, const ReadOptions&) { return from_image(read_hex(source)); },
     [](const Assembly& file) { return write_hex(file.image); }},
    {"src", ".src .asm .s", [](const Source&) { return true; }, read_source,
     [](const Assembly& file) { return disassemble(file.image); }},
});

/// A basic chip's engines start at fixed places, so the file need not say.
void find_basic_starts(Image& image) {
    const Chip& chip = *image.chip;
    for (const Engine engine : all_engines) {
        const Address start = chip.stock_start(engine);
        if (image.starts[engine] && image.starts[engine] != start)
            throw SourceError(
                whole_file(image.name),
                {Diag::invalid_start,
                 fmt::format("on the {}, engine{} always starts at word {}, not {}", chip.title,
                             engine.number(), start.index(), image.starts[engine]->index())});
        for (Address address = start; address < start + chip.slot_words; ++address)
            if (image.at(address) != 0)
                image.starts[engine] = start;
    }
    if (image.engines().empty())
        image.starts[engine1] = Address();
}

/// A pattern is not recognised if its only statements have mistakes, but the compiler explains them
/// better than the reader of another format does.
ProgramFile read_as(const Format& format, const SharedSource& source, const ReadOptions& options) {
    if (&format == &language)
        return read_language(source, options);
    try {
        return {format.read(source, options)};
    } catch (const SourceError&) {
        const auto verb = first_token(*source);
        const auto after = text_after(*source, verb);
        if (options.format == nullptr && format_for_path(source->name()) == nullptr &&
            (verb == "set" || verb == "fade") && !after.starts_with('=') && !after.starts_with(':'))
            read_language(source, options); // It throws the better error.
        throw;
    }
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
    throw UsageError({Diag::unknown_format, fmt::format("unknown format '{}'", name),
                      fmt::format("the supported formats are: {}", join(names, ", "))});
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
    if (!options.names.empty() && format.read != read_embedded)
        throw UsageError(
            {Diag::usage, shared->name() + " has no named arrays or strings to select from"});
    ProgramFile file = read_as(format, shared, options);
    Image& image = file.image;
    if (image.words.empty())
        throw SourceError(whole_file(image.name),
                          {Diag::empty_program, "the file contains no program"});
    if (options.chip != nullptr)
        image.chip = options.chip;
    else if (image.words.size() == lp5569.memory_words)
        image.chip = &lp5569; // Only its files are padded so far.

    if (!options.starts.empty() && is_source)
        throw UsageError(
            {Diag::invalid_start,
             "start addresses cannot be specified for source, because its segments define them",
             "put '.segment program1' where engine 1 starts"});
    if (!options.starts.empty())
        image.starts = parse_starts(options.starts, *image.chip);
    if (image.chip->is_basic())
        find_basic_starts(image);
    for (const Engine engine : image.engines())
        if (const auto start = image.starts[engine]->index();
            start >= image.words.size() && !image.chip->is_basic())
            throw SourceError(
                whole_file(image.name),
                {Diag::invalid_start,
                 fmt::format("engine{} starts at word {}, but the file has only {}",
                             engine.number(), start, counted(image.words.size(), "word"))});
    return file;
}

} // namespace lp55
