// SPDX-License-Identifier: GPL-2.0-only
// Names for LEDs, constants and parts, and the expansion of parts.
#include "base/strings.hpp"
#include "compiler/front/statement_parser.hpp"

#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

constexpr std::size_t max_expanded_tokens = 200'000;
constexpr std::size_t max_expanded_bytes = 16 * max_source_bytes;

void check_lamp(const Token& name, const std::vector<Lights>& list) {
    LedMask seen;
    for (const Lights& entry : list) {
        if (entry.has_all_colours())
            throw CompileError(
                name.where,
                {Diag::invalid_led_list,
                 "a lamp must consist of single LEDs (red, green and blue), but this list contains "
                 "lamps",
                 fmt::format("to name several lamps, write 'led {} = ...'", name.where)});
        if (list.size() != 3 || !(seen & entry.outputs).empty())
            throw CompileError(name.where,
                               {Diag::invalid_led_list,
                                "a lamp must have exactly three LEDs: red, green and blue"});
        seen |= entry.outputs;
    }
}

} // namespace

void StatementParser::declare_lights(bool is_lamp) {
    const Token& name = in_.expect(Token::Kind::word, "a name");
    in_.expect("=", is_lamp ? "lamp eye = D7, D6, D5" : "led top = D1");
    auto list = values_.light_list();
    if (is_lamp) {
        check_lamp(name, list);
        for (std::uint8_t component = 0; component < 3; ++component)
            for (const Led led : list[component].outputs.leds())
                list[component].component[led] = component;
    }
    Lights all;
    for (const Lights& entry : list)
        all.add(entry);
    // Another name for one list has that list's members.
    all.declared_members = list.size() == 1
                               ? list[0].declared_members
                               : std::make_shared<std::vector<Lights>>(std::move(list));
    names_.declare(name, all);
}

void StatementParser::declare_constant() {
    const Token& name = in_.expect(Token::Kind::word, "a name");
    in_.expect("=", "let beat = 250ms");
    names_.declare(name, values_.constant());
}

void StatementParser::declare_part() {
    const Token& name = in_.expect(Token::Kind::word, "a name");
    Part part;
    if (in_.accept("(") && !in_.accept(")")) {
        do
            part.parameters.push_back(in_.expect(Token::Kind::word, "a parameter's name").text);
        while (in_.accept(","));
        in_.expect(")");
    }
    part.body = take_braces();
    names_.declare(name, std::move(part));
}

std::vector<std::span<const Token>> StatementParser::read_arguments() {
    std::vector<std::span<const Token>> arguments;
    if (!in_.accept("(") || in_.accept(")"))
        return arguments;
    do {
        const Cursor start = in_;
        while (!in_.at(Token::Kind::line_end) && !in_.at(Token::Kind::file_end) &&
               in_.peek().text != "," && in_.peek().text != ")")
            in_.take();
        arguments.push_back(in_.since(start));
    } while (in_.accept(","));
    in_.expect(")");
    return arguments;
}

Block StatementParser::use(const Part& part, const Token& name) {
    const auto arguments = read_arguments();
    if (arguments.size() != part.parameters.size())
        throw CompileError(name.where,
                           {Diag::wrong_argument_count,
                            fmt::format("wrong number of arguments: '{}' takes {}", name.where,
                                        counted(part.parameters.size(), "argument"))});
    std::map<std::string_view, std::span<const Token>> argument_for;
    for (std::size_t i = 0; i < arguments.size(); ++i)
        argument_for.emplace(part.parameters[i], arguments[i]);
    Tokens body;
    for (const Token& token : part.body) {
        const auto argument = argument_for.find(token.text);
        const auto tokens =
            argument != argument_for.end() ? argument->second : std::span(&token, 1);
        count_expansion(tokens, name.where);
        body.insert(body.end(), tokens.begin(), tokens.end());
    }
    return read_anew(body);
}

void StatementParser::count_expansion(std::span<const Token> tokens, std::string_view where) {
    // An empty argument takes time too.
    expanded_tokens_ += std::max<std::size_t>(tokens.size(), 1);
    for (const Token& token : tokens)
        expanded_bytes_ += token.text.size();
    if (expanded_tokens_ > max_expanded_tokens || expanded_bytes_ > max_expanded_bytes)
        throw CompileError(where, {Diag::limit_exceeded,
                                   fmt::format("the program is too long after its parts and chases "
                                               "are expanded (the maximum is {} tokens or {} MiB)",
                                               max_expanded_tokens, max_expanded_bytes >> 20)});
}

Tokens StatementParser::take_braces() {
    in_.skip_line_ends();
    const Cursor start = in_;
    in_.expect("{");
    for (int depth = 1; depth > 0;) {
        if (in_.at(Token::Kind::file_end))
            throw CompileError(start.peek().where,
                               {Diag::syntax_error, "missing '}' for this '{'"});
        const std::string& text = in_.take().text;
        depth += text == "{" ? 1 : text == "}" ? -1 : 0;
    }
    // What follows the braces makes way for an end.
    const auto inside = in_.since(start);
    Tokens tokens(inside.data(), inside.data() + inside.size() + 1);
    tokens.back() = {Token::Kind::file_end, "", in_.last().where};
    return tokens;
}

Block StatementParser::read_anew(const Tokens& tokens) {
    const Cursor outer = std::exchange(in_, Cursor(tokens));
    try {
        Block block = braces();
        in_ = outer;
        return block;
    } catch (const CompileError&) {
        in_ = outer;
        throw;
    }
}

} // namespace lp55::compiler
