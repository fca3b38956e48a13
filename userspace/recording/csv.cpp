// SPDX-License-Identifier: GPL-2.0-only
#include "recording/csv.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <charconv>
#include <cmath>
#include <span>

namespace lp55::recording {
namespace {

using Fields = std::vector<std::string_view>;

constexpr const char* header_hint = "the first line must name the columns, as in: ms,D1,D5";

std::string_view unquoted(std::string_view field) {
    field = trim(field);
    return field.size() >= 2 && field.front() == '"' && field.back() == '"'
               ? trim(field.substr(1, field.size() - 2))
               : field;
}

/// Leaves out the empty fields at the end, which spreadsheets add.
Fields fields_of(std::string_view line, char separator) {
    Fields fields;
    bool is_quoted = false;
    for (std::size_t at = 0, start = 0; at <= line.size(); ++at) {
        if (at == line.size() || (line[at] == separator && !is_quoted)) {
            fields.push_back(unquoted(line.substr(start, at - start)));
            start = at + 1;
        } else if (line[at] == '"') {
            is_quoted = !is_quoted;
        }
    }
    while (!fields.empty() && fields.back().empty())
        fields.pop_back();
    return fields;
}

/// Excel names its separator in a line of its own.
bool is_skipped(std::string_view line) {
    line = trim(line);
    return line.find_first_not_of(",;\t \"") == std::string_view::npos || line.starts_with('#') ||
           line.starts_with("sep=");
}

/// Returns one more than the number of lines if there is none.
std::size_t header_line(const Source& source) {
    std::size_t number = 1;
    while (number <= source.line_count() && is_skipped(source.line(number)))
        ++number;
    return number;
}

char separator_of(std::string_view header) {
    const auto at = header.find_first_of(",;\t");
    return at == std::string_view::npos ? ',' : header[at];
}

std::optional<Led> led_named(std::string_view field) {
    if (field.size() != 2 || (field[0] != 'D' && field[0] != 'd') || field[1] < '1' ||
        field[1] > '9')
        return std::nullopt;
    return Led::from_number(static_cast<unsigned>(field[1] - '0'));
}

/// A comma that is still in a field is a decimal one.
std::optional<double> number_in(std::string_view field) {
    std::string text(field);
    std::ranges::replace(text, ',', '.');
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
        return std::nullopt;
    return value;
}

class CsvReader {
public:
    explicit CsvReader(const Source& source) : source_(source) {}

    Recording read() {
        std::size_t number = header_line(source_);
        if (number <= source_.line_count())
            read_header(source_.line(number));
        while (++number <= source_.line_count())
            if (const auto line = source_.line(number); !is_skipped(line))
                read_row(line);
        if (times_.empty())
            throw SourceError(whole_file(source_.name()),
                              {Diag::invalid_csv, "the recording has no rows of levels"});
        track_.lead_in = times_.back();
        return {source_.name(), {track_}, resolution()};
    }

private:
    [[noreturn]] void fail(std::string_view where, const Problem& problem) const {
        throw SourceError(locate(source_, where), problem);
    }

    void read_header(std::string_view line) {
        separator_ = separator_of(line);
        const Fields fields = fields_of(line, separator_);
        if (fields.size() < 2 || lower_case(fields.front()) != "ms")
            fail(line, {Diag::invalid_csv, "expected the column 'ms', and then one for each LED",
                        header_hint});
        for (const auto field : std::span(fields).subspan(1)) {
            const auto led = led_named(field);
            if (!led)
                fail(field, {Diag::invalid_csv,
                             fmt::format("unknown column '{}'", printable(field.substr(0, 40))),
                             "the LEDs are D1 to D9"});
            if (std::ranges::count(columns_, *led) > 0)
                fail(field,
                     {Diag::invalid_csv, fmt::format("duplicate column for D{}", led->number())});
            columns_.push_back(*led);
        }
    }

    Time read_time(std::string_view field) const {
        const auto value = number_in(field);
        if (!value || *value < 0)
            fail(field, {Diag::invalid_csv, "expected a time in milliseconds, 0 or greater"});
        const Time time(*value);
        if (time > max_length)
            fail(field,
                 {Diag::limit_exceeded, "the recording is too long (the maximum is 30 days)"});
        if (!times_.empty() && time < times_.back())
            fail(field, {Diag::invalid_csv, "this time is earlier than the previous row's"});
        return time;
    }

    void read_row(std::string_view line) {
        const Fields fields = fields_of(line, separator_);
        if (fields.size() != columns_.size() + 1)
            fail(line, {Diag::invalid_csv,
                        fmt::format("this row has {}, but the header has {}",
                                    counted(fields.size(), "field"), columns_.size() + 1)});
        const Time time = read_time(fields.front());
        const std::size_t changes_before = track_.change_count();
        for (std::size_t column = 0; column < columns_.size(); ++column) {
            const auto value = number_in(fields[column + 1]);
            if (!value || *value < 0 || *value > 255)
                fail(fields[column + 1], {Diag::invalid_csv, "expected a level from 0 to 255"});
            const auto level = static_cast<Level>(std::lround(*value));
            append(track_.signals[columns_[column]], time, level);
            levels_seen_.set(level);
        }
        if (track_.change_count() > max_changes)
            fail(line, {Diag::limit_exceeded,
                        fmt::format("too many level changes in the recording (the maximum is {})",
                                    max_changes)});
        // The first row may be dark, and the last may only mark the end.
        has_idle_row_ |= last_row_was_idle_;
        last_row_was_idle_ = !times_.empty() && track_.change_count() == changes_before;
        times_.push_back(time);
    }

    /// Rows at a short, regular interval are samples, between which the light went on changing.
    /// A regular blink that has a row for each change is not, nor are frames that can be seen.
    Time resolution() const {
        constexpr std::size_t few = 8;
        if (times_.size() < few)
            return {};
        const Time interval =
            (times_.back() - times_.front()) / static_cast<double>(times_.size() - 1);
        const auto is_irregular = [&](Time one, Time next) {
            return abs(next - one - interval) > interval / 3;
        };
        const bool is_sampled = has_idle_row_ ? interval <= Time(100)
                                              : interval <= Time(50) && levels_seen_.count() >= few;
        return is_sampled && std::ranges::adjacent_find(times_, is_irregular) == times_.end()
                   ? interval
                   : Time::zero();
    }

    const Source& source_;
    char separator_ = ',';
    std::vector<Led> columns_;
    std::vector<Time> times_;
    Track track_;
    std::bitset<256> levels_seen_;
    bool has_idle_row_ = false;
    bool last_row_was_idle_ = false;
};

} // namespace

bool is_csv(const Source& source) {
    if (lower_case(source.name()).ends_with(".csv"))
        return true;
    const std::size_t number = header_line(source);
    if (number > source.line_count())
        return false;
    const Fields fields = fields_of(source.line(number), separator_of(source.line(number)));
    return fields.size() >= 2 && lower_case(fields.front()) == "ms";
}

Recording read_csv(const Source& source) {
    return CsvReader(source).read();
}

} // namespace lp55::recording
