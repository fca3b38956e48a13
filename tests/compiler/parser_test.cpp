// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/parser.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test::parser_test {
namespace {

using namespace std::chrono_literals;
using namespace testing;
using compiler::Block;
using compiler::Kind;

compiler::Script parsed(const std::string& text, const Chip* chip = nullptr) {
    return compiler::parse(Source("test.lp", text), chip, {});
}

Block statements(const std::string& text) {
    return parsed(text).statements;
}

Diagnostics errors(const std::string& text, const Chip* chip = nullptr) {
    return diagnostics_of([&] { parsed(text, chip); });
}

DiagnosticMatcher error_at(std::size_t line, std::size_t column, Diag code) {
    return at_line(line, column, is_error(code));
}

using Pairs = std::vector<std::pair<std::string, std::string>>;

void expect_same_meaning(const Pairs& pairs, const std::string& head = "") {
    for (const auto& [text, plain] : pairs)
        EXPECT_TRUE(statements(head + text) == statements(head + plain)) << text;
}

TEST(Parser, InBackgroundFollowsTheTimeAndAnyEasing) {
    using enum compiler::Ease;
    for (const auto& [text, ease] : std::vector<std::pair<std::string, compiler::Ease>>{
             {"", linear}, {"eased", both}, {"eased in", in}, {"eased out", out}})
        for (const bool in_background : {false, true}) {
            const auto fade = statements("fade D1 to on in 1s " + text +
                                         (in_background ? " in background" : ""))[0];
            EXPECT_EQ(fade.ease, ease) << text;
            EXPECT_EQ(fade.in_background, in_background) << text;
        }
    expect_same_meaning({{"fade D1 to on in 0s eased in background", "set D1 to on"}});
}

TEST(Parser, ConstantsStandWhereverLiteralsDo) {
    expect_same_meaning(
        {{"let c = #ff5000; set rgb to c", "set rgb to #ff5000"},
         {"let red = blue; set rgb to red", "set rgb to blue"},
         {"let half = 50%; set r to half; set rgb to red at half",
          "set r to 128; set rgb to #800000"},
         {"set rgb to orange at 30%", "set rgb to #4d2600"},
         {"let c = #c86400 at 50%; set rgb to c at 10%", "set rgb to #0a0500"},
         {"let dim = 200 at 10%; set r to dim + d", "set r to 20 + d"},
         {"let n = 1000; repeat n * 2 - 1 times { wait 1s }", "repeat 1999 { wait 1s }"},
         {"let n = 3; if d + n < n { wait 1s }", "if d + 3 < 3 { wait 1s }"},
         {"let t = .5s; wait t * 2; wait 3 * t; wait t / 4; wait t * 1.5; wait t * 10%",
          "wait 1s; wait 1.5s; wait 125ms; wait 750ms; wait 50ms"},
         {"let t = 1s; let u = t - 250ms; fade r to on in u", "fade r to on in 750ms"},
         {"let t = 1s; part p(u, c) { fade rgb to c in u / 2 }; p(t * 3, #f00 at 20%)",
          "fade rgb to #330000 in 1.5s"},
         {"let t = 1s; { let t = 2s; wait t }; wait t", "wait 2s; wait 1s"},
         {"wait d * 50ms * 2", "wait 100ms * (d)"}},
        "board n900\n");
}

TEST(Parser, ChasesAreTheirStepsInARow) {
    const auto chase = [](const std::string& list) {
        return "chase s over " + list + " { set s to on }";
    };
    expect_same_meaning(
        {{chase("D1..D3"), "set D1 to on; set D2 to on; set D3 to on"},
         {chase("D1..D4 back and forth"), chase("D1..D4, D3, D2")},
         {chase("D1, D2 back and forth"), chase("D1, D2")},
         {chase("D1 back and forth"), chase("D1")},
         {"led ring = D9..D7, D1;" + chase("D5, each ring"), chase("D5, D9, D8, D7, D1")},
         {"led lamps = rgb3, rgb1; led same = lamps;" + chase("each same"), chase("rgb3, rgb1")},
         {chase("each rgb"), chase("rgb1, rgb2, rgb3")},
         {chase("each all"), chase("D1..D9")},
         {chase("each red"), chase("D7..D9")},
         {"chase s over each rgb { set s to pink }",
          "chase s over rgb1, rgb2, rgb3 { set s to pink }"},
         {"chase c over (#00ff80, red, blue at 50%) back and forth { set rgb to c }",
          "set rgb to #00ff80; set rgb to red; set rgb to #000080; set rgb to red"},
         {"chase t over (1s, 2s) { wait t }", "wait 1s; wait 2s"},
         {"chase s over D1, D2 { set s to on; end }", "set D1 to on; end"}},
        "board sparkfun\n");
}

TEST(Parser, AChaseOverOneListIsOneStepAndWarnsOnce) {
    const auto script =
        parsed("led ring = D1..D9\npart p { chase s over ring { set s to on } }\np; p");
    EXPECT_THAT(script.statements, SizeIs(2));
    EXPECT_THAT(script.warnings,
                ElementsAre(at_line(2, 23, is_warning(Diag::chase_has_one_step, "each ring"))));
    for (const char* list : {"D1", "each ring", "ring, D3"})
        EXPECT_THAT(parsed(fmt::format("led ring = D1, D2; chase s over {} {{}}", list)).warnings,
                    IsEmpty());
}

TEST(Parser, AndBindsTighterThanOr) {
    const auto condition = statements("if d == 1 or d > 2 and d < 9 or d == 20 {}")[0].condition;
    EXPECT_THAT(condition, ElementsAre(SizeIs(1), SizeIs(2), SizeIs(1)));
}

TEST(Parser, NoCountedLoopOfTheChipIsLeftEarly) {
    expect_same_meaning(
        {{"repeat 5 { if d > 0 { break } }",
          "var n = 0; while n < 5 { if d > 0 { break }; n += 1 }"},
         {"repeat 1 { if d > 0 { break } }", "forever { if d > 0 { break }; break }"},
         {"chase s over D1, D2 { if d > 0 { break }; set s to 1 }",
          "forever { if d > 0 { break }; set D1 to 1; if d > 0 { break }; set D2 to 1; break }"}});
    EXPECT_EQ(statements("repeat 999 { forever { break } }")[0].kind, Kind::repeat);
}

TEST(Parser, GammaCorrectsFixedLevelsAfterThePercentage) {
    // 255 * (128 / 255)^2 is 64.25.
    const auto block = statements("gamma 2\nset D1 to 128; set D1 to on at 50%; set D1 to 1\n"
                                  "set D1 to 0; fade D1 to on in 1s; set D1 to d + 128");
    std::vector<int> set_to;
    for (const auto& statement : block)
        set_to.push_back(statement.to[d(1)]);
    EXPECT_THAT(set_to, ElementsAre(64, 64, 1, 0, 255, 0));
    EXPECT_EQ(block[4].gamma, 2);
    EXPECT_EQ(block[5].value.constant, 128);
    expect_same_meaning({{"gamma\nfade r to 99 in 1s", "gamma 2.2\nfade r to 99 in 1s"}},
                        "board n900\n");
}

TEST(Parser, ADeclaredNameWinsOverEachNewerWord) {
    const std::vector<std::string> uses{
        "part {0} {{ set D1 to on }}\nforever {{ {0} }}",
        "part p({0}) {{ wait {0} }}\np(1s)",
        "var {0} = 1\n{0} = {0} + 1\nset D1 to {0}\nrepeat {0} {{ {0} += 1 }}\nif {0} < {0} {{}}",
        "led {0} = D1, D2\nset {0} to on\nchase s over {0} #fade each one\n{{ set s to 1 }}",
        "led {0} = D1\nchase s over {0}, {0} {{ set s to 1 }}",
        "chase {0} over D1, D2 {{ fade {0} to on in 1s }}"};
    for (const char* word : {"break", "and", "or", "random", "gamma", "let", "in", "each", "at",
                             "back", "forth", "from", "background"})
        for (const std::string& use : uses)
            expect_same_meaning(
                {{fmt::format(fmt::runtime(use), word), fmt::format(fmt::runtime(use), "name")}});
}

TEST(Parser, AHashIsAColourOnlyWhereAValueMustCome) {
    expect_same_meaning(
        {{"let c = #fff #fff\nset D1 to c #add\nwait 1s #bad", "set D1 to on; wait 1s"}});
}

TEST(Parser, EachMistakeIsOneErrorAtItsPlace) {
    using enum Diag;
    // A caret marks the place.
    for (auto [text, code] : std::vector<std::pair<std::string, Diag>>{
             {"fade D1 to d in 1s ^in background", unknown_fade_level},
             {"fade D1 to d in 1s ^eased", unknown_fade_level},
             {"fade D1 to d in ^124ms", out_of_range},
             {"fade D1 to 1 in 1s in ^front", syntax_error},
             {"fade D1 to 1 in ^d * 1s", invalid_time},
             {"forever ^from 1s { set D1 to d; wait 1s }", misplaced_statement},
             {"forever from ^65s { wait 1s }", out_of_range},
             {"wait ^d", invalid_time},
             {"wait ^13h * 2", invalid_time},
             {"wait 1s * ^1s", invalid_expression},
             {"wait 1s / ^0", invalid_expression},
             {"wait 1s / ^d", invalid_expression},
             {"wait d * ^d * 1s", invalid_expression},
             {"wait ^baet", undefined_name},
             {"let n = ^d", invalid_expression},
             {"let n = ^1 - 2", out_of_range},
             {"let n = 1; ^n = 2", read_only_variable},
             {"let n = 256; set D1 to ^n", invalid_level},
             {"let t = 1s; repeat ^t {}", out_of_range},
             {"set D1 to on at ^30", invalid_level},
             {"set D1 to on at ^101%", invalid_level},
             {"set D1 to random 9..^8", out_of_range},
             {"if ^random < 3 {}", undefined_name},
             {"^break", misplaced_statement},
             {"forever { together { ^break } }", misplaced_statement},
             {"forever { break; ^wait 1s }", unreachable_code},
             {"repeat ^256 { break }", out_of_range},
             {"gamma ^3.1", out_of_range},
             {"wait 1s; ^gamma 2", misplaced_statement},
             {"chase c over D1, ^#00ff80 { set D1 to c }", syntax_error},
             {"board sparkfun; lamp ^l = rgb1, rgb2, rgb3; set l to red", invalid_led_list},
             // What follows each of these must not be taken for another error.
             {"led top = ^D0; set top to on; led both = top, D1; set both to on", unknown_led},
             {"var n = ^m; n += 1; if n < 3 { set D1 to n }", undefined_name},
             {"let t = ^5x; wait t; wait t * 2", invalid_number},
             {"^n = 1; set D1 to n", undefined_name},
             {"^lde top = D1; set top to on", undefined_name},
             {"part p(a ^b) { set a to b }; p(D1, 1)", syntax_error},
             {"part p(l) { set l to ^256 }; p(D1); p(D2)", invalid_level},
             {"chase s over D1..D9 { wait ^1 }", invalid_time},
             {"chase s over ^ring { set s to on; break }", unknown_led},
             {"^chse s over D1, D2 { set s to on }", undefined_name},
             {"^togehter { forever { wait 1s }; forever { wait 1s } }", undefined_name},
             {"if d ^= 1\n{ wait 1s }\nelse if d == 2 { wait 1s }\nelse { wait 1s }", syntax_error},
             {"forever { if ^x < 1 { break } }; wait 1s", undefined_name},
             {"forever from 1s { wait ^1 }", invalid_time},
             {"set D^\xc2\xa7 to $$", syntax_error},
             {"set D1 to half^%", syntax_error},
             {"forever ^wait 1s }", syntax_error},
             {"part unused { ^$ }", syntax_error},
             {"together ^{ wait 1s", syntax_error},
             {"board ^\"n900\nset rgb to red", syntax_error},
             {"board ^nowhere\nset rgb to red; set D1 to red", unknown_board}}) {
        const std::size_t place = text.find('^');
        text.erase(place, 1);
        EXPECT_THAT(errors(text), ElementsAre(error_at(1, place + 1, code))) << text;
    }
    EXPECT_THAT(errors("forever\nwait 1s\n}"), ElementsAre(error_at(2, 1, syntax_error)));
    EXPECT_THAT(statements("board sparkfun; lamp l = red, green, blue; set l to pink"), SizeIs(1));
}

TEST(Parser, WhatOtherLanguagesAllowGetsOurWayOfSayingIt) {
    using enum Diag;
    for (const auto& [text, code, remedy] : std::vector<std::tuple<std::string, Diag, std::string>>{
             {"loop { wait 1s }", undefined_name, "'forever'"},
             {"sleep 1s", undefined_name, "'wait'"},
             {"set D1 to ff8000", undefined_name, "'#ff8000'"},
             {"set D1 to violet", undefined_name, "purple"},
             {"fade D1 to d / 2 in 1s", syntax_error, "n + n"},
             {"set D1 to d at 50%", syntax_error, "n + n"},
             {"set D1 to random(10, 200)", syntax_error, "random 80..255"},
             {"wait random 50ms..200ms", invalid_level, "random 1..4 * 50ms"},
             {"fade D1 to off in 1s in background eased", syntax_error, "eased in background"}})
        EXPECT_THAT(errors(text), ElementsAre(is_error(code, remedy))) << text;
}

TEST(Parser, OneMistakeHidesNoOther) {
    using enum Diag;
    for (auto [text, codes] : std::vector<std::pair<std::string, std::vector<Diag>>>{
             {"chase s over ^ring { fade s to off in ^300 in background }",
              {unknown_led, invalid_time}},
             {"led top = ^D0; set top to ^256", {unknown_led, invalid_level}},
             {"fade ^D0, D1, ^D10 to ^300 in ^1 eased in",
              {unknown_led, unknown_led, invalid_level, invalid_time}},
             {"set ^D0 to red at ^150%", {unknown_led, invalid_level}},
             {"fade ^D0 to random 9..^8 in ^d * 1s", {unknown_led, out_of_range, invalid_time}},
             {"lamp eye = ^R0, ^G0, D5", {unknown_led, unknown_led}},
             {"chase c over (^rde, blue, ^#12) { wait ^1 }",
              {undefined_name, invalid_colour, invalid_time}},
             {"chase s over ^D0, each ^ring {}", {unknown_led, unknown_led}},
             {"while ^x < 1 or d >= ^256 and ^y == 2 {}",
              {undefined_name, invalid_level, undefined_name}},
             {"wait ^1; together { set D1 to on; ^set D1 to off }", {invalid_time, led_conflict}},
             {"together { { set ^D0 to on; var n = 1 }; set D1 to on }; together { ^var n = 1 }",
              {unknown_led, misplaced_statement}}}) {
        std::vector<DiagnosticMatcher> wanted;
        for (const Diag code : codes) {
            const std::size_t place = text.find('^');
            text.erase(place, 1);
            wanted.push_back(error_at(1, place + 1, code));
        }
        EXPECT_THAT(errors(text), ElementsAreArray(wanted)) << text;
    }
}

TEST(Parser, TheSimplerChipsRefuseWhatNeedsVariables) {
    for (const char* text : {"forever { break }", "set D1 to random", "wait d * 1s",
                             "fade D1 to d in 1s", "var n = 1; n += 1"})
        EXPECT_THAT(errors(text, &lp5521), ElementsAre(is_error(Diag::not_on_this_chip))) << text;
}

TEST(Parser, ReportsEveryErrorInTheOrderOfTheLines) {
    EXPECT_THAT(
        errors("part p { wait 1 }\n"
               "set D0 to on; set D1 to 300\n"
               "wait 1s ?\n"
               "while n < 3 {\n"
               "    fade D1 to on\n"
               "}\n"
               "}\n"
               "together { p; sned trig }\n"),
        ElementsAre(error_at(1, 15, Diag::invalid_time), error_at(2, 5, Diag::unknown_led),
                    error_at(2, 25, Diag::invalid_level), error_at(3, 9, Diag::syntax_error),
                    error_at(4, 7, Diag::undefined_name), error_at(5, 18, Diag::syntax_error),
                    error_at(7, 1, Diag::syntax_error), error_at(8, 15, Diag::undefined_name)));
}

TEST(Parser, StopsAfterTwentyErrorsOrAtALimit) {
    EXPECT_THAT(errors(repeated("wait 1\n", 20)), SizeIs(20));
    for (const std::string& text :
         {repeated("wait 1\n", 21), repeated("$\n", 3000), repeated("}\n", 99),
          repeated("wait 1\n", 15) + repeated("$\n", 30)}) {
        const auto found = errors(text);
        ASSERT_THAT(found, SizeIs(21));
        EXPECT_EQ(found[19].location.line, 20);
        EXPECT_THAT(found[20], is_error(Diag::too_many_errors));
    }
    EXPECT_THAT(errors("wait 1\npart p { p; p }\np\nwait 1"),
                ElementsAre(is_error(Diag::invalid_time), is_error(Diag::limit_exceeded)));
    EXPECT_THAT(errors("if d < 1" + repeated(" or d < 1", 16) + " {}"),
                ElementsAre(is_error(Diag::limit_exceeded, "16")));
}

} // namespace
} // namespace lp55::test::parser_test
