// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/section.hpp"

#include "base/error.hpp"
#include "base/source.hpp"
#include "base/strings.hpp"
#include "pixels/typography.hpp"

#include <fmt/core.h>

#include <charconv>

namespace lp55::pixels {
namespace {

constexpr std::array<std::string_view, 7> number_names{
    "the number of LEDs", "x", "dx", "y", "dy", "the first offset", "the offset between runs"};

int read_number(std::string_view part, std::size_t place) {
    if (place >= number_names.size())
        throw UsageError("there are too many numbers: count:x:dx:y:dy:firstoffset:betweenoffset");
    if (part.starts_with('-'))
        throw UsageError(fmt::format("{} cannot be negative: move the other sections instead, or "
                                     "reverse this one with the flag X or Y",
                                     number_names[place]));
    if (const auto end = part.find_first_not_of("0123456789"); end != std::string_view::npos)
        throw UsageError(fmt::format("flags need a colon of their own: write '{}:{}'",
                                     part.substr(0, end), part.substr(end)));
    const auto value = parse_unsigned(part);
    if (!value || *value > longest_side)
        throw UsageError(fmt::format("{} can be {} at most", number_names[place], longest_side));
    return static_cast<int>(*value);
}

void read_curves(std::string_view text, Section& section) {
    const UsageError wrong(
        "write the curve as C4,0 (exponent and minimum), C4,0,3,0 (and then those "
        "of white) or C4,0,0,0,0 (a minimum for each channel); an exponent is "
        "from 0 to 20, and a minimum from 0 to 65535");
    std::vector<double> values;
    for (const auto field : split(text, ',')) {
        const auto [end, error] =
            std::from_chars(field.begin(), field.end(), values.emplace_back());
        if (error != std::errc() || end != field.end())
            throw UsageError(wrong);
    }
    if (values.size() != 2 && values.size() != 4 && values.size() != 5)
        throw UsageError(wrong);
    for (std::size_t channel = 0; channel < section.curves.size(); ++channel) {
        const bool is_own = values.size() == 4 && channel == 3;
        const double exponent = values[is_own ? 2 : 0];
        const double minimum = values[values.size() == 5 ? channel + 1 : is_own ? 3 : 1];
        if (!(exponent >= 0 && exponent <= 20 && minimum >= 0 && minimum <= 65535))
            throw UsageError(wrong);
        section.curves[channel] = Curve(exponent, static_cast<unsigned>(minimum));
    }
}

void read_options(std::string_view part, Section& section) {
    const std::string letters = lower_case(part);
    for (std::size_t i = 0; i < letters.size(); ++i) {
        const auto rest = part.substr(i + 1);
        switch (letters[i]) {
        case 'x':
            section.reverses_runs = true;
            break;
        case 'y':
            section.reverses_run_order = true;
            break;
        case 's':
            section.runs_upwards = true;
            break;
        case 'a':
            section.alternates = true;
            break;
        case 'c':
            return read_curves(rest, section);
        case 'w':
            if (const auto white = parse_colour(rest);
                white && *white != Pixel{0, 0, 0, white->a}) {
                section.white = *white;
                return;
            }
            throw UsageError(
                "write the white LED's colour as W#AA8 or W#A5A582, and after any flags");
        default:
            throw UsageError(fmt::format("'{}' is not made of the flags X, Y, S and A, W#colour or "
                                         "C and a curve",
                                         part));
        }
    }
}

/// Without the odd spaces of pasted text. Any other bytes that are not ASCII may name a file.
std::string cleaned(std::string_view text) {
    const std::string read(Source("", std::string(text)).text());
    if (const auto quote = find_typographic_quote(read);
        !quote.empty() && (trim(read).starts_with(quote) || trim(read).ends_with(quote)))
        throw UsageError("a typographic quote means nothing to the shell; write the plain one");
    return count_characters(read) == read.size() ? read : std::string(text);
}

Section read_section(std::string_view text) {
    Section section;
    std::vector<std::string_view> names;
    std::vector<int> numbers;
    for (const auto field : split(text, ':')) {
        const auto part = trim(field);
        if (!part.empty() && (is_digit(part.front()) || part.starts_with('-')))
            numbers.push_back(read_number(part, numbers.size()));
        else if (numbers.empty())
            names.push_back(part);
        else if (!part.empty())
            read_options(part, section);
        else if (field.end() != text.end())
            throw UsageError("a field is empty; write 0, or leave out all that follow it");
    }
    if (names.size() > 2)
        throw UsageError(
            "only a type and a device come before the number of LEDs; a bridge's serial "
            "is written usb@SERIAL");
    if (!names.empty() && names[0].starts_with('/'))
        throw UsageError(fmt::format("a type must come before the device: WS2813.GRB:{}", text));
    section.type = LedType::parse(names.empty() ? "WS2813.GRB" : names[0]);
    section.device = names.size() == 2 ? names[1] : "";

    const auto number = [&](std::size_t place, int usual) {
        return place < numbers.size() ? numbers[place] : usual;
    };
    section.count = number(0, section.count);
    section.x = number(1, 0);
    section.y = number(3, 0);
    section.size = {number(2, section.count), number(4, 1)};
    section.first_offset = number(5, 0);
    section.between_offset = number(6, 0);
    if (section.count == 0 || section.size.area() == 0)
        throw UsageError("the number of LEDs, dx and dy must be 1 or more");
    const long long runs = section.runs_upwards ? section.size.width : section.size.height;
    const long long needed = section.first_offset + static_cast<long long>(section.size.area()) +
                             (runs - 1) * section.between_offset;
    if (needed > section.count)
        throw UsageError(fmt::format("a {}x{} rectangle with these offsets needs {} LEDs, but the "
                                     "chain has {}",
                                     section.size.width, section.size.height, needed,
                                     section.count));
    return section;
}

} // namespace

Section Section::parse(std::string_view text) {
    try {
        return read_section(cleaned(text));
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("in the chain '{}': {}", text, error.what()));
    }
}

int Section::led_at(int column, int row) const {
    const int run_length = runs_upwards ? size.height : size.width;
    const int runs = runs_upwards ? size.width : size.height;
    int position = runs_upwards ? row : column;
    int run = runs_upwards ? column : row;
    if (reverses_run_order)
        run = runs - 1 - run;
    if (reverses_runs != (alternates && run % 2 == 1))
        position = run_length - 1 - position;
    return first_offset + run * (run_length + between_offset) + position;
}

} // namespace lp55::pixels
