// SPDX-License-Identifier: GPL-2.0-only
// Arrays of bytes or words, in C or Python, and the bare lists of TI's .he2.
#include "base/characters.hpp"
#include "base/strings.hpp"
#include "formats/each_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace lp55::format {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr unsigned no_start = 0xffff;

/// Comments and preprocessor lines become blanks, so that every offset stays the same.
std::string without_comments(std::string_view text) {
    std::string code(text);
    for (std::size_t at = 0; at < code.size(); ++at) {
        const auto rest = text.substr(at);
        const bool block = rest.starts_with("/*");
        if (!block && !rest.starts_with("//") && !rest.starts_with('#'))
            continue;
        const auto end = block ? rest.find("*/", 2) : rest.find('\n');
        const std::size_t length = end == npos ? rest.size() : end + (block ? 2 : 0);
        code.replace(at, length, length, ' ');
        at += length - 1;
    }
    return code;
}

/// Where the list of the next "= {" or "= [" begins.
std::size_t find_list(std::string_view code, std::size_t from) {
    for (auto at = code.find('=', from); at != npos; at = code.find('=', at + 1))
        if (const auto open = code.find_first_not_of(" \t\n", at + 1);
            open != npos && (code[open] == '{' || code[open] == '['))
            return open + 1;
    return npos;
}

bool is_bare_list(std::string_view code) {
    code = trim(code);
    const auto first = code.substr(0, code.find(','));
    return code.starts_with('{') || code.starts_with('[') || lower_case(first).starts_with("0x") ||
           (first.size() < code.size() && parse_unsigned(trim(first)));
}

struct Element {
    unsigned value;
    std::string_view text; ///< In the source.
    bool looks_like_word;
};

class ArrayReader {
public:
    explicit ArrayReader(const SharedSource& source)
        : source_(source), code_(without_comments(source->text())) {
        image_.name = source->name();
    }

    Image read() {
        std::size_t from = 0;
        for (auto open = find_list(code_, 0); open != npos; open = find_list(code_, from)) {
            const auto close = code_.find_first_of("}]", open);
            if (close == npos)
                fail(open - 1, 1, "this list is never closed");
            read_array(simplified(code_.substr(from, open - from)), open, close);
            from = close + 1;
        }
        if (from == 0) {
            const auto open = std::min(code_.find_first_not_of(" \t\n{["), code_.size());
            read_array("", open, std::min(code_.find_first_of("}]", open), code_.size()));
        }
        return std::move(image_);
    }

private:
    [[noreturn]] void fail(std::size_t offset, std::size_t length,
                           const std::string& message) const {
        throw SourceError(locate(*source_, source_->text().substr(offset, length)), message);
    }

    Element read_element(std::string_view field) const {
        const auto offset = static_cast<std::size_t>(field.data() - code_.data());
        const auto* foreign = std::ranges::find_if(field, [](unsigned char c) { return c > '~'; });
        if (foreign != field.end())
            fail(offset, field.size(),
                 "expected a number, not " + quote_character({foreign, field.end()}));
        auto digits = lower_case(field);
        digits.erase(std::min(digits.find_last_not_of("ul") + 1, digits.size()));
        const bool hex = digits.starts_with("0x");
        const bool binary = digits.starts_with("0b");
        const int base = hex ? 16 : binary ? 2 : digits.starts_with('0') ? 8 : 10;
        const auto value = parse_unsigned(digits.substr(hex || binary ? 2 : 0), base);
        if (!value || *value > 0xffff)
            fail(offset, field.size(),
                 "expected a number from 0 to 0xffff; macros and expressions are not evaluated");
        return {*value, source_->text().substr(offset, field.size()),
                *value > 0xff || (hex && digits.size() > 4) || (binary && digits.size() > 10)};
    }

    void read_array(const std::string& declaration, std::size_t open, std::size_t close) {
        auto fields = split(std::string_view(code_).substr(open, close - open), ',');
        if (trim(fields.back()).empty())
            fields.pop_back();
        if (fields.size() > 2 * max_file_words)
            fail(open, 0, "this list is too long to be a program");
        std::vector<Element> elements;
        elements.reserve(fields.size());
        for (const auto field : fields)
            elements.push_back(read_element(trim(field)));

        if (declaration.find("_starts") != npos && elements.size() <= Engine::count) {
            for (std::size_t i = 0; i < elements.size(); ++i)
                if (elements[i].value != no_start)
                    image_.starts[Engine::from_index(i)] = Address(elements[i].value);
            return;
        }
        if (!image_.words.empty())
            fail(open - 1, 1, "this is a second array; keep one program in a file");
        const auto declares = [&](std::string_view type) { return declaration.find(type) != npos; };
        const bool of_bytes =
            declares("int8") || declares("u8 ") || declares("char ") || declares("byte ");
        const bool of_words = declares("int16") || declares("u16 ") || declares("short ");
        if (of_words || (!of_bytes && std::ranges::any_of(elements, &Element::looks_like_word)))
            add_words(elements);
        else
            add_bytes(elements);
    }

    void add_words(const std::vector<Element>& elements) {
        for (const auto& element : elements) {
            image_.words.push_back(static_cast<Word>(element.value));
            image_.origins.push_back({source_, element.text});
        }
    }

    void add_bytes(const std::vector<Element>& elements) {
        for (const auto& element : elements)
            if (element.value > 0xff)
                throw SourceError(locate(*source_, element.text), "a byte is 0 to 255");
        // Vendors' arrays often end in a stray zero.
        if (elements.size() % 2 != 0 && elements.back().value != 0)
            throw SourceError(locate(*source_, elements.back().text),
                              "the last word has only one byte");
        for (std::size_t i = 0; i + 1 < elements.size(); i += 2) {
            image_.words.push_back(
                static_cast<Word>(elements[i].value << 8 | elements[i + 1].value));
            image_.origins.push_back(
                {source_, {elements[i].text.begin(), elements[i + 1].text.end()}});
        }
    }

    SharedSource source_;
    std::string code_;
    Image image_;
};

/// A C name made from a file's, which may be anything.
std::string identifier_for(std::string_view path) {
    path.remove_prefix(path.rfind('/') + 1);
    std::string name = "lp55_";
    for (const char c : lower_case(path.substr(0, path.find('.'))))
        if (is_digit(c) || (c >= 'a' && c <= 'z'))
            name += c;
    return name.ends_with('_') || name.starts_with("lp55_starts") ? "lp55_program" : name;
}

} // namespace

bool is_c_array(const Source& source) {
    if (first_token(source).starts_with('.'))
        return false;
    std::string code = without_comments(source.text());
    if (is_bare_list(code))
        return true;
    // A list after a semicolon on the same line is in an assembly comment.
    const auto open = find_list(code, 0);
    const auto line_start = open == npos ? 0 : code.rfind('\n', open) + 1;
    return open != npos && code.find(';', line_start) > open;
}

ProgramFile read_c_array(const SharedSource& source, const Chip* /*chip*/) {
    return from_image(ArrayReader(source).read());
}

std::string write_c_array(const ProgramFile& file) {
    const Image& image = file.image;
    const auto name = identifier_for(image.name);
    std::string text = fmt::format("/* A program for the {}. */\n#include <stdint.h>\n\n"
                                   "/* From address 0. Send the high byte of each word first. */\n"
                                   "static const uint16_t {}[{}] = {{",
                                   image.chip->title, name, image.words.size());
    for (std::size_t i = 0; i < image.words.size(); ++i)
        text += fmt::format("{}0x{:04x},", i % 8 == 0 ? "\n\t" : " ", image.words[i]);
    text += "\n};\n";
    if (image.engines().empty())
        return text;

    std::vector<std::string> starts;
    for (const auto start : image.starts)
        starts.push_back(fmt::format("0x{:02x}", start ? start->index() : no_start));
    return text + fmt::format("\n/* For engines 1 to 3. One that is not used has 0x{:x}. */\n"
                              "static const uint16_t {}_starts[3] = {{{}}};\n",
                              no_start, name, join(starts, ", "));
}

} // namespace lp55::format
