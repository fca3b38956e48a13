// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/values.hpp"

namespace lp55::compiler {
namespace {

constexpr std::size_t longest_list = 2000;
constexpr std::size_t longest_sum = 16;

} // namespace

const Lights& ValueReader::named_lights() {
    const Token& name = in_.expect(Token::Kind::word, "an LED, such as D1");
    if (const auto* lights = names_.find<Lights>(name.text))
        return *lights;
    auto help = names_.suggest<Lights>(name.text);
    if (board_.name != "plain" && (help.empty() || name.text.starts_with('d')))
        help = "; it has " + board_.describe(board_.wired());
    else if (help.empty())
        help = "; begin with a line such as 'board n900', or declare it, as in 'led top = D1'";
    throw Refusal(name.where, fmt::format("there is no LED '{}' on the board '{}'{}", name.where,
                                          board_.name, help));
}

std::vector<Lights> ValueReader::light_list() {
    std::vector<Lights> list;
    do {
        if (list.size() >= longest_list)
            throw Refusal(in_.peek().where, fmt::format("a list can name {} LEDs", longest_list));
        list.push_back(named_lights());
        if (!in_.accept(".."))
            continue;
        const auto first = list.back().outputs.leds();
        const auto last = named_lights().outputs.leds();
        if (first.size() != 1 || last.size() != 1)
            throw Refusal(in_.last().where, "a range goes from one LED to another");
        for (unsigned number = first[0].number(); number != last[0].number();) {
            number = number < last[0].number() ? number + 1 : number - 1;
            list.push_back(names_.output(Led::from_number(number)));
        }
    } while (in_.accept(","));
    return list;
}

Lights ValueReader::lights() {
    Lights all;
    for (const Lights& each : light_list())
        all.add(each);
    return all;
}

Duration ValueReader::time() {
    const Token& token = in_.expect(Token::Kind::number, "a time, such as 150ms");
    const auto duration = is_digit(token.text.back()) ? std::nullopt : parse_duration(token.text);
    if (!duration || *duration > longest_statement)
        throw Refusal(token.where, "a time is written as 150ms, 2.5s, 10min or 1h, up to 24h");
    return *duration;
}

Sum ValueReader::sum() {
    Sum result;
    for (bool minus = false;; minus = in_.last().text == "-") {
        const Token& token = in_.peek();
        if (const Slot* variable = names_.find<Slot>(token.text)) {
            result.terms.push_back({*variable, minus});
        } else if (token.kind == Token::Kind::number) {
            const Level value = parse_colour(token).value()[0];
            result.constant = static_cast<Level>(result.constant + (minus ? -value : value));
        } else if (token.kind == Token::Kind::word) {
            throw Refusal(token.where,
                          fmt::format("there is no variable or colour '{}'{}", token.where,
                                      names_.suggest<Slot>(token.text, colour_names())));
        } else {
            in_.expected("a number or a variable");
        }
        in_.take();
        if (result.terms.size() > longest_sum)
            throw Refusal(token.where, fmt::format("a sum can have {} variables", longest_sum));
        if (!in_.accept("+") && !in_.accept("-"))
            return result;
    }
}

Condition ValueReader::condition() {
    using enum Comparison;
    const std::map<std::string_view, std::pair<Comparison, bool>> signs{
        {"==", {equal, false}},    {"!=", {unequal, false}}, {"<", {less, false}},
        {">=", {at_least, false}}, {">", {less, true}},      {"<=", {at_least, true}}};
    const Sum left = sum();
    const auto sign = signs.find(in_.peek().text);
    if (sign == signs.end())
        in_.expected("one of == != < <= > >=");
    in_.take();
    const Sum right = sum();
    const auto [comparison, is_mirrored] = sign->second;
    return {is_mirrored ? right : left, comparison, is_mirrored ? left : right};
}

} // namespace lp55::compiler
