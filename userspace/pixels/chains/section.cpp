// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/section.hpp"

#include "base/problem.hpp"
#include "base/source.hpp"
#include "base/strings.hpp"
#include "pixels/chains/ddp_address.hpp"
#include "pixels/typography.hpp"

#include <fmt/format.h>

#include <charconv>

namespace lp55::pixels {
namespace {

constexpr const char* usual_type = "WS2813.GRB";

constexpr std::array<std::string_view, 7> number_names{
    "the number of LEDs", "x", "dx", "y", "dy", "the first offset", "the offset between runs"};

int read_number(std::string_view part, std::size_t place) {
    if (place >= number_names.size())
        throw UsageError(
            {Diag::usage, "too many numbers", "write count:x:dx:y:dy:firstoffset:betweenoffset"});
    if (part.starts_with('-'))
        throw UsageError(fmt::format("{} cannot be negative; move the other sections instead, or "
                                     "reverse this one with the flag X or Y",
                                     number_names[place]));
    if (const auto end = part.find_first_not_of("0123456789"); end != std::string_view::npos)
        throw UsageError(fmt::format("a colon is missing before the flags; write '{}:{}'",
                                     part.substr(0, end), part.substr(end)));
    const auto value = parse_unsigned(part);
    if (!value || *value > max_side)
        throw UsageError(
            fmt::format("{} is too large (the maximum is {})", number_names[place], max_side));
    return static_cast<int>(*value);
}

void read_curves(std::string_view text, Section& section) {
    const UsageError wrong(
        "invalid curve; write C4,0 (exponent and minimum), C4,0,3,0 (and then those "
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
                "invalid colour for the white LED; write W#AA8 or W#A5A582, after any flags");
        default:
            throw UsageError(fmt::format(
                "invalid options '{}'; use the flags X, Y, S and A, W#colour, or C and a curve",
                part));
        }
    }
}

/// Returns the text without the odd spaces of pasted text. Any other bytes that are not ASCII may
/// name a file.
std::string cleaned(std::string_view text) {
    const std::string read(Source("", std::string(text)).text());
    if (const auto quote = find_typographic_quote(read);
        !quote.empty() && (trim(read).starts_with(quote) || trim(read).ends_with(quote)))
        throw UsageError({Diag::usage,
                          "it contains a typographic quote, which the shell does not remove",
                          "use a plain quote"});
    return count_characters(read) == read.size() ? read : std::string(text);
}

/// A DDP address has colons of its own. If one comes first or after the type, this removes all up
/// to its end from `text`, and returns the type and the device.
std::vector<std::string> take_ddp_names(std::string_view& text) {
    if (const auto address = DdpAddress::take(text))
        return {usual_type, address->name()};
    const auto type = text.substr(0, text.find(':'));
    auto rest = text.substr(std::min(type.size() + 1, text.size()));
    const auto address = DdpAddress::take(rest);
    if (!address)
        return {};
    text = rest;
    return {std::string(trim(type)), address->name()};
}

Section read_section(std::string_view text) {
    Section section;
    std::vector<std::string> names = take_ddp_names(text);
    std::vector<int> numbers;
    for (const auto field : split(text, ':')) {
        const auto part = trim(field);
        if (!part.empty() && (is_digit(part.front()) || part.starts_with('-')))
            numbers.push_back(read_number(part, numbers.size()));
        else if (numbers.empty() && (names.empty() || !text.empty()))
            names.emplace_back(part);
        else if (!part.empty())
            read_options(part, section);
        else if (field.end() != text.end())
            throw UsageError(
                {Diag::usage, "a field is empty", "write 0, or leave out all that follow it"});
    }
    if (names.size() > 2)
        throw UsageError(
            {Diag::usage, "too many fields before the number of LEDs",
             "write only TYPE:DEVICE there, and a bridge's serial number as usb@SERIAL"});
    if (!names.empty() && names[0].starts_with('/'))
        throw UsageError(
            fmt::format("the LED type is missing before the device; write WS2813.GRB:{}", text));
    section.type = LedType::parse(names.empty() ? usual_type : names[0]);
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
        throw UsageError(error.problem().within(fmt::format("in the chain '{}': ", text)));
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
