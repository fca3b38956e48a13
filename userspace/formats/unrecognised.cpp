// SPDX-License-Identifier: GPL-2.0-only
// What to say of a file that holds no program that we can read.
#include "base/strings.hpp"
#include "formats/code/tokens.hpp"
#include "formats/each_format.hpp"

#include <array>

namespace lp55::format {

constexpr std::string_view csv_recording = "a CSV recording";

std::string_view foreign_kind(const Source& source) {
    using namespace std::string_view_literals;
    using Signature = std::pair<std::string_view, std::string_view>;
    constexpr auto binary =
        std::to_array<Signature>({{"\177ELF", "an ELF file"},
                                  {"\x89PNG", "a PNG image"},
                                  {"\xff\xd8\xff\xe0\0\x10JFIF"sv, "a JPEG image"},
                                  {"GIF89a", "a GIF image"},
                                  {"%PDF-", "a PDF document"},
                                  {"PK\3\4", "a zip archive"},
                                  {"\xd0\x0d\xfe\xed", "a compiled device tree"}});
    for (const auto& [magic, kind] : binary)
        if (source.bytes().starts_with(magic))
            return kind;
    if (is_binary(source))
        return "";

    constexpr auto textual = std::to_array<Signature>({{"<!doctype html", "a web page"},
                                                       {"<html", "a web page"},
                                                       {"<?xml", "XML"},
                                                       {"<svg", "an SVG image"},
                                                       {"{\"", "JSON"},
                                                       {"{ \"", "JSON"},
                                                       {"diff -", "a patch"},
                                                       {"--- a/", "a patch"},
                                                       {"ms,", csv_recording},
                                                       {"ms;", csv_recording},
                                                       {"\"ms\"", csv_recording},
                                                       {"[led", "an mce.ini"}});
    const auto start = simplified(source.text().substr(0, 100));
    for (const auto& [prefix, kind] : textual)
        if (start.starts_with(prefix))
            return kind;
    if (lower_case(source.name()).ends_with(".csv"))
        return csv_recording;
    if (source.text().find("/dts-v1/") != std::string_view::npos ||
        source.text().find("\tcompatible = \"") != std::string_view::npos)
        return "a device tree";
    if (first_token(source).starts_with("Pattern"))
        return "a pattern from an mce.ini";
    constexpr std::array languages{"", "C or C++ source", "Rust source", "a Python script",
                                   "a shell script"};
    return languages.at(static_cast<std::size_t>(code::language_of(source)));
}

SourceError unrecognised(const Source& source) {
    const std::string kind(foreign_kind(source));
    const bool is_code = kind.ends_with("source") || kind.ends_with("script");
    const std::string message =
        kind.empty() ? "unrecognized file format: this text is not in any supported program format"
        : is_code
            ? "this seems to be " + kind + ", but no array or string in it looks like a program"
            : "this seems to be " + kind + ", not a program";
    const char* hint = is_code                 ? "macros and expressions are not evaluated"
                       : kind == csv_recording ? "compile it with lp55cc first"
                                               : "";
    return {whole_file(source.name()), {Diag::unrecognised_file, message, hint}};
}

} // namespace lp55::format
