// SPDX-License-Identifier: GPL-2.0-only
#include "mce/pattern.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "program/hex.hpp"
#include "program/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>

namespace lp55::mce {
namespace {

using enum Dialect;

constexpr std::size_t common_fields = 3;
constexpr std::size_t max_program_characters = 64;

constexpr auto sections = std::to_array<Section>({
    {"LEDPatternLystiRX51", "N900", lysti_rgb, &lp5523},
    {"LEDPatternLystiRM680", "N950", lysti_mono, &lp5523},
    {"LEDPatternNJoyRX44", "N810", njoy_rgb, &lp5521},
    {"LEDPatternNJoyRX48", "RX48", njoy_rgb, &lp5521},
    {"LEDPatternNJoyRGB", "NJoyRGB", njoy_rgb, &lp5521},
    {"LEDPatternNJoyRM696", "N9", njoy_mono, &lp5521},
    {"LEDPatternMonoRX34", "N800", mono, nullptr},
});

class Parser {
public:
    Parser(const Section& section, const Entry& entry, Diagnostics& warnings)
        : entry_(entry), warnings_(warnings), fields_(split_list(entry)) {
        pattern_.name = entry.key;
        pattern_.section = &section;
        pattern_.programs.chip = section.chip != nullptr ? section.chip : &lp5523;
    }

    Pattern parse() {
        const Dialect dialect = pattern_.section->dialect;
        if (entry_.is_wrapped)
            fail(entry_.key,
                 {Diag::malformed_pattern, "the pattern seems to continue on the next line"});
        check_field_count(dialect);
        pattern_.priority = number(0, "the priority", 255);
        pattern_.screen_on = number(1, "ScreenOn", 5);
        pattern_.timeout = std::chrono::seconds(std::max(0, number(2, "the timeout", INT32_MAX)));
        if (dialect == mono)
            read_blink();
        else if (dialect == lysti_rgb)
            read_programs(common_fields + 1, read_map());
        else if (dialect == lysti_mono)
            read_programs(common_fields, {{LedMask(all_leds.back())}});
        else
            read_programs(common_fields, {});
        return std::move(pattern_);
    }

private:
    [[noreturn]] void fail(std::string_view where, const Problem& problem) const {
        throw SourceError(locate(*entry_.source, where), problem);
    }
    void warn(std::string_view where, const Problem& problem) {
        warnings_.push_back({Severity::warning, locate(*entry_.source, where), problem});
    }
    void extend(std::string_view how) {
        if (pattern_.extension.find(how) == std::string::npos)
            pattern_.extension += fmt::format("{}{}", pattern_.extension.empty() ? "" : ", ", how);
    }

    void check_field_count(Dialect dialect) {
        const std::size_t wanted = dialect == njoy_mono || dialect == lysti_mono ? 4 : 6;
        if (fields_.size() == wanted + 1 && trim(fields_.back().text).empty())
            fail(fields_.back().raw,
                 {Diag::malformed_pattern, fields_.back().text.empty()
                                               ? "the trailing ';' adds an extra field"
                                               : "the space after the last ';' counts as a field"});
        if (dialect == lysti_rgb && fields_.size() == wanted + 1)
            extend("a program for engine 3");
        else if (fields_.size() != wanted)
            fail(entry_.value,
                 {Diag::malformed_pattern,
                  fmt::format(
                      "wrong number of fields: a pattern in [{}] needs {} fields, but this has {}",
                      pattern_.section->name, wanted, fields_.size())});
    }

    /// The programs' sections are read with strtol(), and the plain LED's by GLib, which is strict.
    int number(std::size_t field, std::string_view what, int most) {
        const auto raw = fields_[field].raw;
        std::string_view text = trim(fields_[field].text);
        if (text.starts_with('+'))
            text.remove_prefix(1);
        int value = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        const std::string_view rest = text.substr(static_cast<std::size_t>(end - text.data()));
        const bool is_strict = pattern_.section->dialect == mono;
        if (error == std::errc::result_out_of_range)
            fail(raw, {Diag::malformed_pattern, fmt::format("{} is too large", what)});
        if (is_strict && (error != std::errc() || (!rest.empty() && !is_blank(rest.front()))))
            fail(raw, {Diag::malformed_pattern, fmt::format("{} must be a decimal number", what)});
        if (error != std::errc() || !rest.empty())
            warn(raw,
                 {Diag::doubtful_field,
                  fmt::format("{} is not a plain decimal number, and is read as {}", what, value)});
        else if (value < 0 || value > most)
            warn(raw, {Diag::doubtful_field,
                       value < 0 ? fmt::format("{} is negative", what)
                                 : fmt::format("{} is out of range (0 to {})", what, most)});
        return value;
    }

    void read_blink() {
        const auto time = [&](std::size_t field, std::string_view what) {
            return std::chrono::milliseconds(std::max(0, number(field, what, INT32_MAX)));
        };
        pattern_.blink = {time(3, "the on time"), time(4, "the off time"),
                          static_cast<unsigned>(std::clamp(number(5, "the level", 15), 0, 15))};
    }

    PerEngine<LedMask> read_map() {
        const Item& field = fields_[common_fields];
        const auto text = trim(field.text);
        return !text.empty() && std::ranges::all_of(text, is_digit) ? read_digits(text, field.raw)
                                                                    : read_letters(text, field.raw);
    }

    PerEngine<LedMask> read_digits(std::string_view digits, std::string_view raw) {
        if (digits.size() != Led::count || digits.find_first_not_of("0123") != std::string::npos)
            fail(raw, {Diag::malformed_pattern, "invalid numeric LED map: expected nine digits, "
                                                "starting with D1, each 0 or an engine number"});
        extend("a map in digits");
        PerEngine<LedMask> map;
        for (const Led led : all_leds)
            if (const auto number = static_cast<std::size_t>(digits[led.index()] - '0'))
                map[Engine::from_number(number)] |= LedMask(led);
        const auto last = common_fields + Engine::count;
        if (!map[engine3].empty() && fields_.size() <= last)
            fail(raw, {Diag::malformed_pattern,
                       "the LED map assigns LEDs to engine 3, which has no program"});
        return map;
    }

    PerEngine<LedMask> read_letters(std::string_view letters, std::string_view raw) {
        constexpr std::string_view known = "bgrBGR";
        constexpr unsigned blue_index = 4;
        PerEngine<LedMask> map;
        for (const char letter : letters)
            if (const auto at = known.find(letter); at != std::string_view::npos)
                map[Engine::from_index(at / 3)] |= LedMask(Led::from_index(blue_index + at % 3));
        if (letters.find_first_not_of(known) != std::string_view::npos)
            warn(raw, {Diag::doubtful_field, "unknown character in the LED map: only r, g, b "
                                             "(engine 1) and R, G, B (engine 2) have an effect"});
        if (const LedMask both = map[engine1] & map[engine2]; !both.empty())
            fail(raw, {Diag::led_conflict,
                       fmt::format("{} is assigned to both engines", n900_board().describe(both))});
        return map;
    }

    void read_programs(std::size_t first_field, const PerEngine<LedMask>& map) {
        ProgramSet& programs = pattern_.programs;
        for (std::size_t field = first_field; field < fields_.size(); ++field) {
            const Engine engine = Engine::from_index(field - first_field);
            const auto raw = fields_[field].raw;
            if (trim(raw).empty())
                continue;
            if (raw.size() > max_program_characters && !programs.chip->is_basic())
                extend("a program of over 16 words");
            else if (raw.size() > max_program_characters)
                fail(raw, {Diag::malformed_pattern,
                           "the program is too long (the maximum is 64 characters, or 16 words)"});
            EngineProgram program = read_program(raw, engine);
            const auto leds = program.reads_row ? std::optional(map[engine]) : std::nullopt;
            programs.assignments.push_back({engine, std::move(program), leds});
        }
        if (programs.assignments.empty())
            fail(entry_.value, {Diag::malformed_pattern, "the pattern has no program"});
        try {
            lay_out(programs);
        } catch (const Error& error) {
            fail(entry_.key, error.problem());
        }
    }

    EngineProgram read_program(std::string_view raw, Engine engine) const {
        try {
            Image image = read_hex(entry_.source, raw);
            image.chip = pattern_.programs.chip;
            image.starts = {};
            EngineProgram program = single_program(image, engine);
            program.name = pattern_.name;
            return program;
        } catch (const SourceError& error) {
            if (error.diagnostics().front().location.line != 0)
                throw;
            fail(raw, error.diagnostics().front());
        }
    }

    const Entry& entry_;
    Diagnostics& warnings_;
    const std::vector<Item> fields_;
    Pattern pattern_;
};

} // namespace

Board Section::board() const {
    if (dialect == lysti_rgb)
        return n900_board();
    if (dialect == njoy_rgb)
        return basic_board(*chip);
    const Led output = dialect == lysti_mono ? all_leds.back() : all_leds.front();
    const LedColour colour = dialect == mono ? LedColour::blue : LedColour::white;
    return {std::string(phone), {{"led", output, colour}}, {}, false};
}

std::span<const Section> known_sections() {
    return sections;
}

const Section& find_section(std::string_view name) {
    std::vector<std::string> names;
    for (const Section& section : sections) {
        if (lower_case(name) == lower_case(section.name) ||
            lower_case(name) == lower_case(section.phone))
            return section;
        names.push_back(fmt::format("{} ({})", section.name, section.phone));
    }
    throw UsageError({Diag::unknown_section, fmt::format("unknown section '{}'", name),
                      fmt::format("the known sections are: {}", join(names, ", "))});
}

LedMask Pattern::leds() const {
    LedMask all;
    for (const auto& assignment : programs.assignments)
        all |= assignment.program.own_leds | assignment.leds.value_or(LedMask());
    return all;
}

std::optional<Problem> harm_to_later_patterns(const Pattern& pattern) {
    // MCE drops an extended pattern, and lp55d sets each table up anew.
    if (!pattern.extension.empty())
        return std::nullopt;
    for (const auto& [engine, program, leds] : pattern.programs.assignments)
        if (!program.table_references.empty())
            return Problem{
                Diag::moves_mux_table,
                fmt::format(
                    "{:.100} moves engine{}'s mux table, and the stock driver does not restore it, "
                    "so later patterns that MCE plays will light the wrong LEDs",
                    pattern.name, engine.number()),
                "select its LEDs with mux_map_next (9d80) and the pattern's LED map, or with "
                "mux_sel"};
    return std::nullopt;
}

void check_pattern_suits(const Pattern& pattern, const Board& board) {
    // The other phones' sections do not say which colours their outputs have.
    if (pattern.section->dialect != Dialect::lysti_rgb)
        return;
    const auto differences = wiring_differences(pattern.section->board(), board, pattern.leds());
    if (!differences.empty())
        throw Error({Diag::wrong_board, fmt::format("{} is for the {}, but on {}, {}",
                                                    printable(pattern.name), pattern.section->phone,
                                                    board.title(), join(differences, ", and "))},
                    EINVAL);
}

Pattern parse_pattern(const Section& section, const Entry& entry, Diagnostics& warnings) {
    return Parser(section, entry, warnings).parse();
}

Pattern parse_pattern(const Section& section, const std::string& name, const std::string& value,
                      Diagnostics& warnings) {
    const auto source = std::make_shared<const Source>("pattern", name + "=" + value);
    const std::string_view text = source->text();
    const auto equals = text.find('=');
    return parse_pattern(section, {source, 1, text.substr(0, equals), text.substr(equals + 1)},
                         warnings);
}

} // namespace lp55::mce
