// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/hard_programs.hpp"

#include "tests/support/files.hpp"

#include <fmt/format.h>

namespace lp55::test {
namespace {

/// In `pattern`, {0} counts up from 0, {1} is one ahead of it, and {2} goes to 199 and round again.
std::string numbered(std::string_view pattern, int count) {
    std::string text;
    for (int i = 0; i < count; ++i)
        text += fmt::format(fmt::runtime(pattern), i, i + 1, i % 200);
    return text;
}

std::string nested(const std::string& opening, std::size_t depth, const std::string& body) {
    return repeated(opening + " {", depth) + body + std::string(depth, '}');
}

} // namespace

std::vector<HardProgram> hard_programs() {
    constexpr std::size_t lots = 1'000'000;
    const IsProblem too_many(Diag::too_many_errors);
    const IsProblem too_long_expanded(Diag::limit_exceeded, "expanded");
    const IsProblem far_too_long(Diag::program_too_long, "96 words");
    return {
        {"too-large.src", std::string(max_source_bytes + 1, '\n'),
         IsProblem(Diag::limit_exceeded, "1024 KiB")},
        {"blank-lines.src", std::string(lots, '\n') + "end"},
        {"labels.src", numbered("l{0}:", 120'000) + "end"},
        {"twin-labels.src", numbered("l{0}:", 120'000) + repeated("a:", 2000), too_many},
        {"long-names.src",
         numbered(std::string(56, 'n') + "{0}:\n", 9000) +
             numbered("dw " + std::string(56, 'n') + "x{0}\n", 30),
         IsProblem(Diag::undefined_name)},
        {"brackets.src", "dw " + std::string(lots, '('), IsProblem(Diag::limit_exceeded, "64")},
        {"long-sum.src", "dw " + repeated("0+", lots / 2) + "0"},
        {"chain.src", numbered("k{0}=k{1}\n", 70'000), IsProblem(Diag::limit_exceeded, "64")},
        {"cycles.src", numbered("k{0}=k{0}\n", 70'000), IsProblem(Diag::invalid_expression)},
        {"wrong-constant.src",
         "big=" + repeated("1+", lots / 4) + "?\n" + numbered("k{0}=big\n", 40'000),
         IsProblem(Diag::syntax_error)},
        {"space.src", repeated("ds 96\n", 100'000), IsProblem(Diag::program_too_long)},
        {"errors.src", repeated(".equ ?\n", lots / 10), too_many},
        {"prose.txt", repeated("?\n", lots / 2), IsProblem(Diag::unrecognised_file)},
        {"warnings.src", repeated("ramp 0.2, 255\n", 70'000), IsProblem(Diag::program_too_long)},
        {"long.hex", repeated("9d80", lots / 4), IsProblem(Diag::program_too_long, "4096")},
        {"commas.c", "a = {" + std::string(lots, ',') + "}", IsProblem(Diag::program_too_long)},
        {"nested.c", "a = " + std::string(lots, '{'), IsProblem(Diag::limit_exceeded)},
        {"arrays.c", "a = {" + repeated("{1},", lots / 4) + "};",
         IsProblem(Diag::limit_exceeded, "arrays")},
        {"programs.c", numbered("u16 p{0}[] = {{0x9d01, 0x40{2:02x}}}, s{0}[] = {{1}};\n", 9000),
         IsProblem(Diag::needs_program_name, "8900")},
        {"conditions.c", repeated("#ifdef A\n", 100'000) + "u8 p[] = {0x9d, 1, 0x40, 1};"},
        {"condition.c", "#if " + std::string(lots, '(') + "\nu8 p[] = {0x9d, 1, 0x40, 1};"},
        {"quotes.py", "p = " + repeated("'40' ", lots / 5), IsProblem(Diag::program_too_long)},
        {"apostrophes.py", "p = [0x9d01, 0x40ff]\n" + repeated("\\'", lots / 2)},
        {"same-word.lst", repeated("001 00 4000\n", 80'000)},
        {"semicolons.lp", "set D1 to on" + std::string(lots, ';')},
        {"long-part.lp", "part p {" + std::string(lots, '(') + "}\np", too_long_expanded},
        {"long-argument.lp",
         "part p(x) {" + repeated("x ", 90'000) + "}\np(" + std::string(800'000, '+') + ")",
         too_long_expanded},
        {"long-word.lp",
         "part p(x) {" + repeated("x ", 90'000) + "}\np(" + std::string(800'000, 'a') + ")",
         too_long_expanded},
        {"parameters.lp",
         "part p(" + numbered("a{0},", 60'000) + "z) {" + repeated("z ", 60'000) + "}\np(" +
             repeated("1,", 60'000) + "1)",
         IsProblem(Diag::syntax_error)},
        {"long-list.lp", "set " + repeated("D1,", 300'000),
         IsProblem(Diag::limit_exceeded, "2000")},
        {"long-line.lp", std::string(lots, ' ') + numbered("set D1 to {2}; set D2 to {2};", 1000),
         IsProblem(Diag::compiled_too_long)},
        {"prime-repeats.lp", nested("repeat 67", 16, numbered("set D1 to {2};", 1900)),
         far_too_long},
        {"nested-chases.lp", nested("chase s over D1", 8, numbered("set s to {2};", 1900)),
         IsProblem(Diag::compiled_too_long)},
        {"wide-chases.lp", nested("chase s over D1..D9", 8, ""),
         IsProblem(Diag::limit_exceeded, "2000")},
        {"fades.lp", numbered("fade D1 to on in 8{0}s eased; set D1 to off\n", 1000), far_too_long},
        {"waits.lp", numbered("set D1 to {2}; repeat 31 {{ wait 80{0}s }}\n", 600), far_too_long},
    };
}

std::string restless_program() {
    std::string source;
    for (int engine = 1; engine <= 3; ++engine)
        source +=
            fmt::format(".segment program{0}\nmux_sel {0}\nl{0}: set_pwm 1\nset_pwm 2\n"
                        "branch 62, l{0}\nbranch 61, l{0}\nbranch 60, l{0}\nbranch 5{0}, l{0}\n"
                        "branch 50, l{0}\nbranch 0, l{0}\n",
                        engine);
    return source;
}

} // namespace lp55::test
