// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/json.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/typography.hpp"

#include <fmt/format.h>
#include <json/reader.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace lp55::pixels {
namespace {

constexpr int deepest_json = 100;

/// Names the slips that the parser's message would not. It stopped at `rest` of that line.
void fail_if_nearly_json(const Source& source, std::size_t number, std::string_view rest) {
    const auto fail_at_quote = [&](std::string_view part) {
        if (const auto quote = find_typographic_quote(part); !quote.empty())
            throw SourceError(
                locate(source, quote),
                {Diag::invalid_json, "this is a typographic quote; JSON needs the plain one, \""});
    };
    fail_at_quote(first_character(rest));
    // Where only a closing quote is curled, the string runs on, and the parser trips later.
    for (std::size_t each = number > 1 ? number - 1 : 1; each <= number; ++each)
        if (std::ranges::count(source.line(each), '"') % 2 != 0)
            fail_at_quote(source.line(each));
    for (const std::string_view word : {"true", "false", "null"})
        if (const auto written = rest.substr(0, word.size());
            written != word && lower_case(written) == word)
            throw SourceError(locate(source, written),
                              {Diag::invalid_json, "this word must be in lower case in JSON"});
}

/// JsonCpp writes "* Line 3, Column 5", and the cause in the next line.
[[noreturn]] void fail_to_parse(const Source& source, const std::string& report) {
    const auto lines = split(report, '\n');
    const auto fields = split(lines.front(), ' ');
    const auto line =
        fields.size() == 5 ? parse_unsigned(split(fields[2], ',').front()) : std::nullopt;
    if (!line || *line < 1 || *line > source.line_count() || lines.size() < 2)
        throw SourceError(whole_file(source.name()), {Diag::invalid_json, "invalid JSON"});
    const auto text = source.line(*line);
    const std::size_t column = parse_unsigned(fields[4]).value_or(1) - 1;
    const auto rest = text.substr(std::min(column, text.size()));
    fail_if_nearly_json(source, *line, rest);
    throw SourceError(locate(source, rest),
                      {Diag::invalid_json, fmt::format("invalid JSON: {}", trim(lines[1]))});
}

/// p44lrgraphics also takes a number in quotes.
std::optional<double> number_in(const Json::Value& value) {
    if (value.isNumeric())
        return value.asDouble();
    if (!value.isString())
        return std::nullopt;
    const std::string quoted = value.asString();
    auto text = trim(quoted);
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    double number = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    return error == std::errc() && end == text.end() && std::isfinite(number)
               ? std::optional(number)
               : std::nullopt;
}

} // namespace

struct Node::Document {
    Source source;
    Json::Value root;
};

Node::Node(std::shared_ptr<const Document> document, const Json::Value& value, std::string key)
    : document_(std::move(document)), value_(&value), key_(std::move(key)) {}

Node Node::parse(Source source) {
    const auto document = std::make_shared<Document>(Document{std::move(source), {}});
    Json::CharReaderBuilder builder;
    builder["collectComments"] = false;
    builder["failIfExtra"] = true;
    builder["stackLimit"] = deepest_json;
    const std::unique_ptr<Json::CharReader> reader(builder.newCharReader());
    const std::string_view text = document->source.text();
    try {
        if (std::string report; !reader->parse(text.begin(), text.end(), &document->root, &report))
            fail_to_parse(document->source, report);
    } catch (const Json::Exception&) {
        throw SourceError(whole_file(document->source.name()),
                          {Diag::limit_exceeded,
                           fmt::format("brackets are nested too deeply (the maximum is {} levels)",
                                       deepest_json)});
    }
    return {document, document->root, ""};
}

bool Node::is_object() const {
    return value_->isObject();
}

bool Node::is_array() const {
    return value_->isArray();
}

bool Node::is_number() const {
    return number_in(*value_).has_value();
}

bool Node::is_text() const {
    return value_->isString();
}

std::vector<Node> Node::children() const {
    std::vector<Node> nodes;
    nodes.reserve(value_->size());
    for (auto child = value_->begin(); child != value_->end(); ++child)
        nodes.push_back({document_, *child, is_object() ? lower_case(child.name()) : ""});
    if (is_object())
        std::ranges::sort(nodes, {},
                          [](const Node& node) { return node.value_->getOffsetStart(); });
    return nodes;
}

std::vector<Node> Node::one_or_many() const {
    return is_array() ? children() : std::vector{*this};
}

std::optional<Node> Node::find(std::string_view lower_case_key) const {
    if (!is_object())
        expected("an object in { }");
    for (auto child = value_->begin(); child != value_->end(); ++child)
        if (lower_case(child.name()) == lower_case_key)
            return Node(document_, *child, std::string(lower_case_key));
    return std::nullopt;
}

Node Node::require(std::string_view key) const {
    if (auto found = find(lower_case(key)))
        return *found;
    fail({Diag::missing_property, fmt::format("\"{}\" is missing here", key)});
}

double Node::number(double least, double most) const {
    const double value = number_in(*value_).value_or(NAN);
    if (!(value >= least && value <= most))
        expected(fmt::format("a number from {} to {}", least, most));
    return value;
}

int Node::whole(int least, int most) const {
    return static_cast<int>(std::lround(number(least, most)));
}

bool Node::flag() const {
    if (value_->isBool())
        return value_->asBool();
    if (const auto number = number_in(*value_))
        return *number != 0;
    const std::string word = is_text() ? lower_case(text()) : "";
    if (word != "true" && word != "false")
        expected("true or false");
    return word == "true";
}

std::string Node::text() const {
    if (!is_text() && !is_number())
        expected("text in quotes");
    return value_->asString();
}

Pixel Node::colour() const {
    if (const auto colour = is_text() ? parse_colour(text()) : std::nullopt)
        return *colour;
    expected(R"(a colour, such as "orange", "#ff8000", or "#80ff8000" with alpha first)");
}

unsigned Node::bits(const Names& names) const {
    if (!is_text() || is_number())
        return static_cast<unsigned>(whole(0, 0xffff));
    const std::string all = text();
    unsigned value = 0;
    for (const auto part : split(all, '|')) {
        const auto found = std::ranges::find_if(names, [&](const auto& name) {
            return lower_case(name.first) == lower_case(trim(part));
        });
        if (found == names.end()) {
            std::vector<std::string> known;
            for (const auto& name : names)
                known.emplace_back(name.first);
            expected("one of " + join(known, ", ") + ", or several joined by '|'");
        }
        value |= found->second;
    }
    return value;
}

Location Node::location() const {
    return locate(document_->source, document_->source.text().substr(
                                         static_cast<std::size_t>(value_->getOffsetStart())));
}

Location Node::key_location() const {
    const std::string_view text = document_->source.text();
    const auto closing =
        text.substr(0, static_cast<std::size_t>(value_->getOffsetStart())).rfind('"');
    const auto opening = text.substr(0, closing).rfind('"');
    return key_.empty() || opening == std::string_view::npos
               ? location()
               : locate(document_->source, text.substr(opening));
}

void Node::fail(const Problem& problem) const {
    throw SourceError(location(), problem);
}

void Node::expected(const std::string& what) const {
    fail({Diag::invalid_property,
          fmt::format("{} must be {}", key_.empty() ? "this" : "\"" + key_ + "\"", what)});
}

} // namespace lp55::pixels
