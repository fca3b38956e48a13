// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/json.hpp"

#include "base/strings.hpp"
#include "pixels/typography.hpp"

#include <fmt/core.h>
#include <json/reader.h>

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

constexpr int deepest_json = 100;

/// Names the slips that the parser's message would not. It stopped at `rest` of that line.
void fail_if_nearly_json(const Source& source, std::size_t number, std::string_view rest) {
    const auto fail_at_quote = [&](std::string_view part) {
        if (const auto quote = find_typographic_quote(part); !quote.empty())
            throw SourceError(locate(source, quote),
                              "this is a typographic quote; JSON needs the plain one, \"");
    };
    fail_at_quote(first_character(rest));
    // Where only a closing quote is curled, the string runs on, and the parser trips later.
    for (std::size_t each = number > 1 ? number - 1 : 1; each <= number; ++each)
        if (std::ranges::count(source.line(each), '"') % 2 != 0)
            fail_at_quote(source.line(each));
    for (const std::string_view word : {"true", "false", "null"})
        if (const auto written = rest.substr(0, word.size());
            written != word && lower_case(written) == word)
            throw SourceError(locate(source, written), "JSON writes this in lower case");
}

/// JsonCpp writes "* Line 3, Column 5", and the cause in the next line.
[[noreturn]] void fail_to_parse(const Source& source, const std::string& report) {
    const auto lines = split(report, '\n');
    const auto fields = split(lines.front(), ' ');
    const auto line =
        fields.size() == 5 ? parse_unsigned(split(fields[2], ',').front()) : std::nullopt;
    if (!line || *line < 1 || *line > source.line_count() || lines.size() < 2)
        throw SourceError(whole_file(source.name()), "this is not JSON");
    const auto text = source.line(*line);
    const std::size_t column = parse_unsigned(fields[4]).value_or(1) - 1;
    const auto rest = text.substr(std::min(column, text.size()));
    fail_if_nearly_json(source, *line, rest);
    throw SourceError(locate(source, rest), fmt::format("this is not JSON: {}", trim(lines[1])));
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
                          fmt::format("brackets can nest {} deep at most", deepest_json));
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
    return value_->isNumeric();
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
    fail(fmt::format("\"{}\" is missing here", key));
}

double Node::number(double least, double most) const {
    if (!is_number() || !(value_->asDouble() >= least && value_->asDouble() <= most))
        expected(fmt::format("a number from {} to {}", least, most));
    return value_->asDouble();
}

int Node::whole(int least, int most) const {
    return static_cast<int>(std::lround(number(least, most)));
}

bool Node::flag() const {
    if (!value_->isBool() && !is_number())
        expected("true or false");
    return value_->asBool();
}

std::string Node::text() const {
    if (!is_text() && !is_number())
        expected("text in quotes");
    return value_->asString();
}

Pixel Node::colour() const {
    if (const auto colour = is_text() ? parse_colour(text()) : std::nullopt)
        return *colour;
    expected(R"(a colour in hex, such as "#ff8000", or with alpha first, "#80ff8000")");
}

unsigned Node::bits(const Names& names) const {
    if (!is_text())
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
            expected("made of " + join(known, ", "));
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

void Node::fail(const std::string& message) const {
    throw SourceError(location(), message);
}

void Node::expected(const std::string& what) const {
    fail(fmt::format("{} must be {}", key_.empty() ? "this" : "\"" + key_ + "\"", what));
}

} // namespace lp55::pixels
