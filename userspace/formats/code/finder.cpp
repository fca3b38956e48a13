// SPDX-License-Identifier: GPL-2.0-only
#include "formats/code/finder.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace lp55::format::code {
namespace {

constexpr std::size_t max_nesting = 64;
constexpr std::size_t max_literals = 20'000;
constexpr std::size_t max_name_length = 100;

const Problem part_of_expression{
    Diag::invalid_expression,
    "this value is part of an expression, and expressions are not evaluated"};

/// Returns "engine2_load" if the command that `rest` is the end of writes to that file.
std::string_view redirection_in(std::string_view rest) {
    rest = rest.substr(0, 300);
    rest = rest.substr(0, rest.find_first_of("\n;&"));
    constexpr std::size_t stem = std::string_view("engine1").size();
    const auto at = rest.find("_load");
    const bool is_found = at != std::string_view::npos && at >= stem &&
                          rest.find_first_of(">|") < at &&
                          rest.substr(at - stem).starts_with("engine");
    return is_found ? rest.substr(at - stem, stem + 5) : "";
}

class Finder {
public:
    Finder(const Source& source, Language language, const Tokens& tokens)
        : source_(source), language_(language), tokens_(tokens) {}

    Literals run() {
        for (std::size_t at = 0; at < tokens_.size() && found_.is_complete;) {
            at = visit(at);
            found_.is_complete = groups_.size() <= max_nesting && found_.all.size() <= max_literals;
        }
        if (!groups_.empty() && groups_.back().is_flat && !groups_.back().name.empty()) {
            Literal literal = list_in(groups_.back(), tokens_.size());
            literal.fault.emplace(literal.start,
                                  Problem{Diag::syntax_error, "this list has no closing bracket"});
            found_.all.push_back(std::move(literal));
        }
        for (Literal& literal : found_.all)
            if (const auto change = extended_.find(literal.name); change != extended_.end())
                literal.fail(
                    *change,
                    {Diag::invalid_expression,
                     "this statement modifies the program, but source code is not executed"});
        make_names_unique();
        return std::move(found_);
    }

private:
    /// An open bracket.
    struct Group {
        std::size_t opening;
        std::string name; ///< Empty for a block of code.
        ElementType type;
        bool is_variable;
        bool is_flat; ///< It may be a list, and has no list or statement in it so far.
        std::size_t commas = 0;
    };

    const Token& token(std::size_t at) const {
        static const Token nothing{";", Token::Kind::symbol, true};
        return at < tokens_.size() ? tokens_[at] : nothing;
    }

    /// Returns the place of the next token to look at.
    std::size_t visit(std::size_t at) {
        const Token& each = tokens_[at];
        if (each.is_string() || is_shell_argument(at))
            return read_string(at);
        if (each.is_any_of("([{"))
            open(at);
        else if (each.is_any_of(")]}"))
            close(at);
        else if (each.is(',') && !groups_.empty())
            ++groups_.back().commas;
        else if (each.is(';') && !groups_.empty())
            groups_.back().is_flat = false;
        else if (each.kind == Token::Kind::opens_condition)
            conditions_.push_back(each.text);
        else if (each.kind == Token::Kind::closes_condition)
            conditions_.pop_back();
        if (each.is_word() && is_extended(at))
            extended_.insert(each.text);
        found_.has_functions |=
            (each.is('{') && token(at - 1).is(')')) ||
            (each.is_word() && (each.text == "def" || each.text == "fn")) ||
            (each.is_word() && each.text == "compatible" && token(at + 1).is('='));
        return at + 1;
    }

    bool is_extended(std::size_t name) const {
        const auto method = token(name + 1).is('.') ? token(name + 2).text : "";
        return (token(name + 1).is('+') && token(name + 2).is('=')) || method.starts_with("push") ||
               method.starts_with("extend") || method == "append" || method == "insert";
    }

    /// Describes the value that begins at a token, within the structures that are open.
    Group describe(std::size_t at) const {
        const Declaration own = find_declaration(std::span(tokens_).first(at), language_);
        Group group{at, std::string(own.name.substr(0, max_name_length)), own.type,
                    !own.name.empty() && !token(at - 1).is(':'), false};
        if (groups_.empty())
            return group;
        const Group& outer = groups_.back();
        const bool is_argument = token(outer.opening).is('(') && outer.commas == 0;
        if (group.type == ElementType::unknown && own.name.empty() &&
            (is_argument || !outer.name.empty()))
            group.type = outer.type;
        if (outer.name.empty() || outer.name.size() > max_name_length)
            return group;
        group.is_variable = is_argument && outer.is_variable;
        group.name = !own.name.empty() ? outer.name + "." + group.name
                     : is_argument     ? outer.name
                                       : fmt::format("{}[{}]", outer.name, outer.commas);
        return group;
    }

    void open(std::size_t at) {
        const Token& before = token(at - 1);
        const bool follows_value =
            (before.is_word() && before.text != "return" && before.text != "in") ||
            before.is_any_of(")]");
        const bool is_index = token(at).is('[') && follows_value && !token(at).starts_line;
        Group group = is_index ? Group{at, "", ElementType::unknown, false, false} : describe(at);
        group.is_flat = token(at).is('(') ? before.is_any_of("=(:") : !is_index;
        if (group.is_flat && !token(at).is('(') && !groups_.empty())
            groups_.back().is_flat = false;
        groups_.push_back(std::move(group));
    }

    void close(std::size_t at) {
        const char opening = token(at).is(')') ? '(' : token(at).is(']') ? '[' : '{';
        // The branches of an #if, or a shell's `case`, can leave brackets unpaired.
        const auto match = std::find_if(groups_.rbegin(), groups_.rend(), [&](const Group& each) {
            return token(each.opening).is(opening);
        });
        if (match == groups_.rend())
            return;
        // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the original is erased.
        const Group group = *match;
        groups_.erase(std::prev(match.base()), groups_.end());
        if (!group.is_flat || (opening == '(' && group.commas == 0))
            return;

        Literal literal = list_in(group, at);
        const auto numbers = std::ranges::count_if(
            literal.elements, [](const Literal::Element& each) { return each.value.has_value(); });
        if (!literal.elements.empty() &&
            (group.is_variable || 2 * numbers >= std::ssize(literal.elements))) {
            if (is_operand(group.opening, at + 1))
                literal.fail(literal.start, part_of_expression);
            found_.all.push_back(std::move(literal));
        }
    }

    Literal new_literal(const Group& group) const {
        return {.name = group.name,
                .start = token(group.opening).text,
                .condition = conditions_.empty() ? "" : conditions_.back(),
                .type = group.type,
                .is_variable = group.is_variable};
    }

    Literal list_in(const Group& group, std::size_t end) const {
        Literal literal = new_literal(group);
        Tokens element;
        int depth = 0;
        for (std::size_t at = group.opening + 1; at < end; ++at) {
            const Token& each = tokens_[at];
            depth += each.is_any_of("([") ? 1 : each.is_any_of(")]") ? -1 : 0;
            if (each.is_unresolved())
                literal.fail_at_directive(each);
            else if (!each.is(',') || depth > 0)
                element.push_back(each);
            if ((each.is(',') && depth <= 0) || (at + 1 == end && !element.empty())) {
                add_element(literal, element);
                element.clear();
            }
        }
        if (literal.elements.size() >= 2 * max_file_words)
            literal.fault.emplace(
                literal.start, Problem{Diag::program_too_long, "this is too long to be a program"});
        constexpr std::size_t most_siblings = 32;
        for (std::size_t at = group.opening - 1;
             !groups_.empty() && !groups_.back().name.empty() && at > groups_.back().opening &&
             group.opening - at < most_siblings;
             --at)
            if (tokens_[at].is_word())
                literal.siblings.push_back(tokens_[at].text);
        return literal;
    }

    static bool is_single_word(const Token& string) {
        return string.is_string() && string.text.size() <= 6;
    }

    static void add_element(Literal& literal, const Tokens& element) {
        if (element.size() == 1 && is_single_word(element.front()) &&
            Literal().add_hex(element.front().text))
            literal.add_hex(element.front().text);
        else
            literal.add_number(element);
    }

    /// Whether the tokens from `first` to before `end` are combined with something else.
    bool is_operand(std::size_t first, std::size_t end) const {
        const Token& after = token(end);
        return token(first - 1).is_any_of("+*") ||
               (token(first - 1).is('=') && token(first - 2).is('+')) ||
               (after.is_any_of("+*%[") && (!after.starts_line || after.is('+')));
    }

    bool is_shell_argument(std::size_t at) const {
        const Token& before = token(at - 1);
        const bool follows_command = before.text == "echo" || before.text == "printf" ||
                                     (before.text == "n" && token(at - 2).is('-'));
        return language_ == Language::shell && token(at).is_word() &&
               (follows_command || before.is('=')) && Literal().add_hex(token(at).text);
    }

    /// Adjacent strings are one, and so are those that '+' joins.
    bool continues_string(std::size_t at) const {
        const bool is_new_statement =
            token(at).starts_line && is_script(language_) && groups_.empty();
        const bool is_part =
            token(at).is_string() || (language_ == Language::shell && token(at).is_word());
        return !is_new_statement && (is_part || (token(at).is('+') && token(at + 1).is_string()) ||
                                     (token(at).is_unresolved() && token(at + 1).is_string()));
    }

    std::size_t read_string(std::size_t first) {
        std::size_t end = first + 1;
        while (continues_string(end))
            ++end;
        const auto parts = std::span(tokens_).subspan(first, end - first);
        const bool is_escaped = parts.front().text.find("\\x") != std::string_view::npos;
        if (!is_escaped && !Literal().add_hex(parts.front().text.substr(0, 8)))
            return first + 1;

        Literal literal = new_literal(describe(first));
        literal.is_string = true;
        for (const Token& part : parts) {
            if (part.kind == Token::Kind::opens_condition)
                conditions_.push_back(part.text);
            else if (part.kind == Token::Kind::closes_condition)
                conditions_.pop_back();
            if (part.is_unresolved())
                literal.fail_at_directive(part);
            else if (is_escaped && part.is_string())
                literal.add_escaped(part.text);
            else if (!part.is('+') && !literal.add_hex(part.text))
                literal.fail(
                    part.text,
                    {Diag::syntax_error,
                     "this string contains more than hex digits, and variables are not expanded"});
        }
        const Token& after = token(end);
        if (is_operand(first, end) || after.is('$') || token(first - 1).is('}') ||
            (after.is_word() && !is_script(language_) &&
             (token(end + 1).is_any_of(";,)") || token(end + 1).is_string())))
            literal.fail(literal.start, part_of_expression);

        const auto target = redirection_in({parts.back().text.end(), source_.text().end()});
        literal.is_sent_to_engine = !target.empty();
        if (literal.is_sent_to_engine)
            literal.name = target;
        constexpr std::size_t shortest = 4;
        if (literal.elements.size() >= (literal.is_sent_to_engine ? 1 : shortest))
            found_.all.push_back(std::move(literal));
        return end;
    }

    void make_names_unique() {
        std::ranges::stable_sort(found_.all, {},
                                 [](const Literal& each) { return each.start.data(); });
        std::map<std::string, std::size_t> uses;
        for (const Literal& literal : found_.all)
            ++uses[literal.name];
        std::map<std::string, std::size_t> uses_on_line;
        for (Literal& literal : found_.all) {
            if (!literal.name.empty() && uses[literal.name] == 1) {
                literal.condition = {};
                continue;
            }
            literal.name = fmt::format("{}:{}", literal.name.empty() ? "line" : literal.name,
                                       source_.line_of(literal.start));
            if (const std::size_t count = ++uses_on_line[literal.name]; count > 1)
                literal.name += fmt::format(":{}", count);
        }
    }

    const Source& source_;
    Language language_;
    const Tokens& tokens_;
    std::vector<Group> groups_;
    std::vector<std::string_view> conditions_;
    std::set<std::string_view> extended_; ///< The names of the variables that code adds to.
    Literals found_;
};

} // namespace

Literals find_literals(const Source& source) {
    const Language language = language_of(source);
    const Tokens tokens = tokenize(source, language);
    if (auto snippet = read_snippet(tokens))
        return {{std::move(*snippet)}};
    return Finder(source, language, tokens).run();
}

} // namespace lp55::format::code
