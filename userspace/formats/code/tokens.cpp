// SPDX-License-Identifier: GPL-2.0-only
#include "formats/code/tokens.hpp"

#include "base/strings.hpp"
#include "formats/code/preprocessor.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace lp55::format::code {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_word_character(char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> prefixes) {
    return std::ranges::any_of(prefixes, [&](auto prefix) { return text.starts_with(prefix); });
}

Language language_of_line(std::string_view line) {
    if (line.starts_with("#!/"))
        return line.find("python") != npos ? Language::python : Language::shell;
    if (starts_with_any(line, {"#include", "#define ", "#ifdef ", "#ifndef ", "#endif", "#pragma"}))
        return Language::c;
    if (starts_with_any(line, {"fn ", "pub fn ", "pub const ", "impl ", "#[", "#![", "let mut "}))
        return Language::rust;
    if ((starts_with_any(line, {"def ", "class ", "for ", "with "}) && line.ends_with(':')) ||
        starts_with_any(line, {"import ", R"(""")"}))
        return Language::python;
    if (starts_with_any(line, {"echo ", "$ ", "sudo "}) ||
        (line.find("echo ") != npos && line.find("_load") != npos))
        return Language::shell;
    if (line.ends_with("};") || line.ends_with(");"))
        return Language::c;
    // An assignment with no type before it.
    take_token(line);
    return starts_with_any(trim(line), {"= [", "= (", "= bytes", "= b'", "= '"})
               ? Language::python
               : Language::unknown;
}

class Tokenizer {
public:
    Tokenizer(std::string_view text, Language language)
        : text_(text), rest_(text), is_script_(is_script(language)),
          continues_comments_(language == Language::c),
          has_root_prompts_(language == Language::shell && text.find("\necho ") == npos &&
                            text.find("\techo ") == npos && text.find("  echo ") == npos &&
                            !starts_with_any(text, {"#!", "echo "})) {}

    Tokens run() {
        while (!rest_.empty()) {
            if (!is_script_ && starts_line_ && rest_.front() == '#')
                read_directive();
            else if (const auto token = next(); token && preprocessor_.is_active())
                tokens_.push_back(*token);
        }
        return std::move(tokens_);
    }

private:
    std::string_view take(std::size_t length) {
        const auto taken = rest_.substr(0, length);
        rest_.remove_prefix(taken.size());
        return taken;
    }

    Token make(Token::Kind kind, std::string_view text) {
        return {text, kind, std::exchange(starts_line_, false)};
    }

    /// Returns nothing if it only passed a blank or a comment.
    std::optional<Token> next() {
        starts_line_ |= rest_.front() == '\n';
        if (const std::size_t ignored = ignored_length(); ignored > 0) {
            take(ignored);
            return std::nullopt;
        }
        if (const auto text = take_string())
            return make(Token::Kind::string, *text);
        if (!is_word_character(rest_.front()))
            return make(Token::Kind::symbol, take(first_character(rest_).size()));
        // C++ may have an apostrophe between digits.
        const bool is_number = is_digit(rest_.front()) && !is_script_;
        std::size_t length = 1;
        while (length < rest_.size() &&
               (is_word_character(rest_[length]) ||
                (is_number && rest_[length] == '\'' && length + 1 < rest_.size() &&
                 hex_digit(rest_[length + 1]))))
            ++length;
        return make(Token::Kind::word, take(length));
    }

    std::size_t ignored_length() const {
        if (is_blank(rest_.front()))
            return 1;
        if (rest_.front() == '\\') {
            // It joins two lines, or makes a quote an ordinary character.
            const auto next = rest_.find_first_not_of(" \t", 1);
            return next != npos && (rest_[next] == '\n' || next == 1) ? next + 1 : 0;
        }
        if (!is_script_ && rest_.starts_with("/*")) {
            const auto end = rest_.find("*/", 2);
            return end == npos ? npos : end + 2;
        }
        if (!at_line_comment())
            return 0;
        auto end = rest_.find('\n');
        while (continues_comments_ && end != npos && rest_[end - 1] == '\\')
            end = rest_.find('\n', end + 1);
        return end;
    }

    bool at_line_comment() const {
        // After a value, Python's is a division.
        if (rest_.starts_with("//"))
            return !is_script_ || starts_line_ || tokens_.back().is_any_of(",[({;");
        if (rest_.front() != '#' || (!is_script_ && rest_.starts_with("#[")))
            return false;
        const char before = rest_.begin() != text_.begin() ? *std::prev(rest_.begin()) : '\n';
        const bool is_prompt =
            rest_.starts_with("# echo ") && (has_root_prompts_ || !is_blank(before));
        return !is_prompt && before != '$' && before != '{';
    }

    std::optional<std::string_view> take_string() {
        constexpr auto quotes =
            std::to_array<std::pair<std::string_view, std::string_view>>({{R"(""")", R"(""")"},
                                                                          {"'''", "'''"},
                                                                          {"\"", "\""},
                                                                          {"'", "'"},
                                                                          {"“", "”"},
                                                                          {"‘", "’"}});
        const bool has_prefix = starts_with_any(rest_, {"b\"", "b'", "r\"", "r'"});
        const auto text = rest_.substr(has_prefix ? 1 : 0);
        for (const auto& [opening, closing] : quotes) {
            if (!text.starts_with(opening))
                continue;
            const auto body = text.substr(opening.size());
            const auto length = string_length(body, closing);
            if (length == npos)
                continue;
            rest_ = body.substr(length + closing.size());
            return body.substr(0, length);
        }
        return std::nullopt;
    }

    /// A quote that is not closed on its line is an apostrophe or a lifetime, unless only hex
    /// follows it.
    static std::size_t string_length(std::string_view body, std::string_view closing) {
        constexpr std::size_t longest = 1 << 15;
        const bool spans_lines = closing.size() == 3 && closing.front() == closing.back();
        bool is_hex = true;
        for (std::size_t at = 0; at < body.size() && (spans_lines || at < longest); ++at) {
            if (body.substr(at).starts_with(closing))
                return at;
            if (body[at] == '\\')
                ++at;
            else if (!spans_lines && ((body[at] == '\n' && !is_hex) ||
                                      starts_with_any(body.substr(at), {"“", "‘"})))
                break;
            else
                is_hex = is_hex && (hex_digit(body[at]) || is_blank(body[at]));
        }
        return npos;
    }

    void read_directive() {
        const auto line = rest_.substr(0, rest_.find('\n'));
        take(1);
        starts_line_ = false;
        Tokens words;
        while (!rest_.empty() && rest_.front() != '\n')
            if (const auto token = next())
                words.push_back(*token);
        preprocessor_.follow(trim(line), words, tokens_);
    }

    std::string_view text_;
    std::string_view rest_;
    bool is_script_;
    bool continues_comments_; ///< A backslash joins the next line even to a comment.
    bool has_root_prompts_;   ///< It is a pasted session, in which "# echo" is no comment.
    bool starts_line_ = true;
    Preprocessor preprocessor_;
    Tokens tokens_;
};

} // namespace

Language language_of(const Source& source) {
    using enum Language;
    constexpr auto extensions =
        std::to_array<std::pair<std::string_view, Language>>({{".c", c},
                                                              {".h", c},
                                                              {".cc", c},
                                                              {".cpp", c},
                                                              {".hpp", c},
                                                              {".ino", c},
                                                              {".rs", rust},
                                                              {".py", python},
                                                              {".sh", shell}});
    const auto name = lower_case(source.name());
    for (const auto& [extension, language] : extensions)
        if (name.ends_with(extension))
            return language;

    std::array<std::size_t, 5> votes{};
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        const auto line = trim(source.line(number));
        const Language language = language_of_line(line);
        if (line.starts_with("#!/") || language == rust)
            return language;
        votes.at(static_cast<std::size_t>(language)) += language != unknown ? 1 : 0;
    }
    return static_cast<Language>(std::ranges::max_element(votes) - votes.begin());
}

Tokens tokenize(const Source& source, Language language) {
    return Tokenizer(source.text(), language).run();
}

} // namespace lp55::format::code
