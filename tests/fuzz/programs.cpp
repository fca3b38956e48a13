// SPDX-License-Identifier: GPL-2.0-only
#include "tests/fuzz/programs.hpp"

#include "program/layout.hpp"
#include "tests/fuzz/target.hpp"

#include <fmt/format.h>

namespace lp55::fuzz {
namespace {

Words without_final_zeros(Words words) {
    while (!words.empty() && words.back() == 0)
        words.pop_back();
    return words;
}

void check_layout(const ProgramSet& programs) {
    require(lay_out(programs).image.words.size() <= programs.chip->memory_words,
            "what is laid out fits the chip");
}

} // namespace

void fuzz_program_file(std::string_view input, const Format* format, const Chip* chip) {
    const auto file = unless_refused([&] {
        return read_program(Source("input", std::string(input)), {chip, format, ""});
    });
    if (!file)
        return;
    const Image& image = file->image;
    require(!has_errors(file->warnings), "a file with an error is refused");
    for (Address address; address.index() < image.origins.size(); ++address)
        image.location(address);

    accepts([&] { check_layout({image.chip, without_padding(image), {}}); });
    accepts([&] {
        check_layout({image.chip, {}, {{engine2, single_program(image, engine2), LedMask::all()}}});
    });
    if (image.words.size() <= image.chip->memory_words) {
        const bool is_source = format == nullptr || format->name == "src" || format->name == "lp";
        check_round_trip(*file, is_source ? find_format("lst") : *format);
    }
}

void check_round_trip(const ProgramFile& file, const Format& format) {
    const Image& image = file.image;
    const auto written = unless_refused([&] { return format.write(file); });
    // Sysfs strings are separate programs, which are laid out anew.
    if (format.name == "sysfs")
        return;
    require(written.has_value(), fmt::format("a program can be written as {}", format.name));

    const Image again = read_program(Source("output", *written), {image.chip, &format, ""}).image;
    require(without_final_zeros(again.words) == without_final_zeros(image.words),
            fmt::format("{} keeps the words:\n{}", format.name, *written));
    const bool has_starts = format.name != "bin" && format.name != "bits";
    if (has_starts && !image.chip->is_basic() && !image.engines().empty())
        require(again.starts == image.starts,
                fmt::format("{} keeps the starts:\n{}", format.name, *written));
}

} // namespace lp55::fuzz
