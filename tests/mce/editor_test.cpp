// SPDX-License-Identifier: GPL-2.0-only
#include "mce/editor/editor.hpp"

#include "mce/editor/pattern_value.hpp"
#include "program/layout.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

#include <algorithm>

namespace lp55::test {
namespace editor_test {

using namespace testing;
using mce::Editor;

const std::string green = "30;1;0;g;9d8040ff0000;9d800000";
const std::string red = "20;1;0;r;9d8040ff0000;9d800000";
const std::string buzz = "5;1;0;2;10;200;5;100;255";
const std::string plain = "[LED]\nLEDPatterns=Old\n[LEDPatternLystiRX51]\nOld=" + red + "\n";

Editor editor_of(const std::string& bytes) {
    return Editor({"mce.ini", bytes});
}

std::string added(const std::string& bytes, const std::string& name, const std::string& value) {
    auto editor = editor_of(bytes);
    editor.add(editor.section(), name, value);
    return editor.bytes().value();
}

std::string removed(const std::string& bytes, const std::string& name) {
    auto editor = editor_of(bytes);
    editor.remove(editor.section(), name);
    return editor.bytes().value();
}

TEST(PatternEditor, WritesTheDocumentedComments) {
    EXPECT_EQ(added(added(plain, "New", green), "Old", green),
              "[LED]\n# lp55pattern: listed New\nLEDPatterns=Old;New\n[LEDPatternLystiRX51]\n"
              "# lp55pattern: replaced Old=" +
                  red + "\nOld=" + green + "\n# lp55pattern: added New\nNew=" + green + "\n");
}

TEST(PatternEditor, GivesBackTheSameBytesInAnyOrderOfRemoval) {
    const std::string group = "[LEDPatternLystiRX51]";
    const std::vector<std::string> files{
        plain,
        plain.substr(0, plain.size() - 1),
        "\xef\xbb\xbf" + plain,
        plain + "\x1a",
        "# caf\xe9\r\n[LED]\r\nLEDPatterns=Old;\r\n\r\n" + group + "\r\n Old = x \r\n\r\n",
        "[LED]\r\nLEDPatterns=Old; \n" + group + "\nOld\xa0=x\r\nB=y",
        "[LED]\rLEDPatterns=A\\;\r" + group + "\r",
        group + "\n[LED]\nLEDPatterns= ",
        group + "\nOld=1\nOld=2\n[LED]\nLEDPatterns=A\n" + group + "\n[LED]\nLEDPatterns=;\n"};
    for (const auto& file : files) {
        std::vector<std::string> names{"A", "A", "B", "Old"};
        std::string full = file;
        for (const auto& name : names)
            full = added(full, name, green);
        const mce::Config config{{mce::KeyFile(Source("mce.ini", full))}};
        EXPECT_EQ(read_patterns(config, mce::known_sections()[0]).usable().size(), 3) << full;
        do {
            std::string text = full;
            for (const auto& name : names)
                text = removed(text, name);
            ASSERT_EQ(text, file);
        } while (std::ranges::next_permutation(names).found);
    }
}

TEST(PatternEditor, ReplacementsStack) {
    const auto once = added(plain, "New", green);
    EXPECT_EQ(removed(added(once, "New", red), "New"), once);
}

TEST(PatternEditor, ANameStaysListedWhileAnotherSectionNeedsIt) {
    const auto file = plain + "[LEDPatternNJoyRM696]\n";
    auto editor = editor_of(added(file, "New", green));
    editor.add(editor.section("N9"), "New", "1;1;0;40ff0000");
    editor.remove(editor.section("N900"), "New");
    EXPECT_THAT(editor.bytes().value(), HasSubstr("=Old;New\n"));
    editor.remove(editor.section("N9"), "New");
    EXPECT_EQ(editor.bytes(), file);
}

TEST(PatternEditor, RemovesWhatMceledpatternAddedButNotWhatNeitherDid) {
    EXPECT_EQ(removed("[LED]\nLEDPatterns=Old;New\n[LEDPatternLystiRX51]\nOld=" + red +
                          "\n# Added on 2011-01-01T00:00:00Z by mceledpattern\nNew=" + green + "\n",
                      "New"),
              plain);
    EXPECT_THAT(problem_of([] { removed(plain, "Old"); }), IsProblem(Diag::pattern_not_ours));
    EXPECT_THAT(problem_of([] { removed(plain, "New"); }),
                IsProblem(Diag::undefined_pattern, "'New'"));
}

TEST(PatternEditor, RefusesWhatCouldBreakTheFile) {
    for (const char* name : {"", "a=b", "a;b", "a\nb", "#a", "[a]", "a b", "a\\"})
        EXPECT_THAT(problem_of([&] { added(plain, name, green); }), IsProblem(Diag::invalid_name));
    EXPECT_THAT(problem_of([] { added(plain, "A", green + "\n"); }),
                IsProblem(Diag::malformed_pattern));
    EXPECT_THAT(problem_of([] { added(plain, "A", "1;2;3"); }),
                IsProblem(Diag::malformed_pattern, "6"));
    EXPECT_THAT(problem_of([] { added(plain + "oops\n", "A", green); }),
                IsProblem(Diag::invalid_key_file));
    EXPECT_THAT(problem_of([] {
                    editor_of({"\xff\xfe[\0", 4});
                }),
                IsProblem(Diag::wrong_encoding, "UTF-16"));
    EXPECT_THAT(problem_of([] { added("[LED]\n", "A", green); }), IsProblem(Diag::unknown_section));
    EXPECT_THAT(problem_of([] { added("[LEDPatternLystiRX51]\n", "A", green); }),
                IsProblem(Diag::cannot_edit, "LEDPatterns"));
}

TEST(PatternEditor, EditsBothKindsOfVibratorSection) {
    for (const std::string rest : {"", "[VibraPatternRX51]\n"}) {
        const auto file = "[Vibrator]\nVibratorPatterns=A\n" + rest;
        auto editor = editor_of(file);
        EXPECT_THAT(problem_of([&] { editor.add_vibra("B", "1;2"); }),
                    IsProblem(Diag::malformed_pattern, "9"));
        EXPECT_THAT(problem_of([&] { editor.add_vibra("B", buzz + "x"); }),
                    IsProblem(Diag::malformed_pattern));
        EXPECT_THAT(problem_of([&] { editor.add_vibra("VibratorPatterns", buzz); }),
                    IsProblem(Diag::invalid_name));
        editor.add_vibra("B", buzz);
        EXPECT_THAT(editor.bytes().value(),
                    AllOf(HasSubstr("=A;B\n" + rest + "# lp55pattern: added B\nB="),
                          EndsWith(buzz + "\n")));
        editor.remove_vibra("B");
        EXPECT_EQ(editor.bytes(), file);
    }
}

TEST(PatternEditor, EveryRealFileComesBackOrIsRefused) {
    REQUIRE_CORPUS();
    int edited = 0;
    for (const auto& path : files_under(corpus_path("mce"), ".ini")) {
        const auto file = contents(path);
        std::string text;
        if (const auto error = problem_of([&] { text = added(file, "Mine", green); });
            text.empty()) {
            EXPECT_THAT(error, AnyOf(IsProblem(Diag::unknown_section),
                                     IsProblem(Diag::cannot_edit, "LEDPatterns")));
            continue;
        }
        text = added(text, "PatternPowerOn", red);
        EXPECT_EQ(removed(removed(text, "Mine"), "PatternPowerOn"), file) << path;
        ++edited;
    }
    EXPECT_GE(edited, 3);
}

Assignment on(Engine engine, const std::string& text, std::optional<LedMask> leds = std::nullopt) {
    return {engine, single_program(read_image(text, &lp5523), engine), leds};
}

std::string value_of(const ProgramSet& programs, const char* phone = "N900") {
    return pattern_value(mce::find_section(phone), programs, 30, 1, std::chrono::seconds(5));
}

void expect_same_light(const ProgramSet& programs) {
    const auto value = value_of(programs);
    Diagnostics warnings;
    const auto pattern = parse_pattern(mce::find_section("N900"), "P", value, warnings);
    const auto before = simulated({lay_out(programs), 0, {}}, Ticks{2000});
    const auto after = simulated({lay_out(pattern.programs), 0, {}}, Ticks{2000});
    EXPECT_THAT(onsets(before), Not(IsEmpty()));
    for (const Led led : all_leds)
        EXPECT_EQ(changes(after, led), changes(before, led)) << value;
}

TEST(PatternValue, IsPlainWheneverTheProgramsAllow) {
    const auto value = [](const Assignment& each) { return value_of({&lp5523, {}, {each}}); };
    EXPECT_EQ(value(on(engine1, "9d8040ff", mask_of({6, 7}))), "30;1;5;rg;9d8040ff0000;9d800000");
    EXPECT_EQ(value(on(engine2, "9d0540ff0000")), "30;1;5;B;9d800000;9d0540ff0000");
    EXPECT_EQ(value(on(engine1, "9d8040ff0000", mask_of({1}))), "30;1;5;100000000;9d8040ff0000;;");
    EXPECT_EQ(value(on(engine3, "9d8040ff0000", mask_of({7}))), "30;1;5;000000300;;;9d8040ff0000");
    EXPECT_THAT(problem_of([&] { value(on(engine1, "9d8040ff")); }),
                IsProblem(Diag::no_leds_chosen));
    EXPECT_EQ(value_of({&lp5523, {}, {on(engine1, "9d8040ff0000")}}, "N950"),
              "30;1;5;9d8040ff0000");
    EXPECT_EQ(value_of({&lp5521,
                        {},
                        {{engine2, single_program(read_image("40ff0000", &lp5521), engine2), {}}}},
                       "N810"),
              "30;1;5;0000;40ff0000;0000");
}

TEST(PatternValue, TablesGiveTheSameLightOnAnyEngineAtAnyLength) {
    for (const Engine engine : Engine::all())
        for (std::size_t padding = 0; padding <= 86; ++padding)
            expect_same_light(
                {&lp5523,
                 {},
                 {on(engine, ".segment p\nmux_map_start a\nmux_ld_end b\nloop: set_pwm 200\n" +
                                 repeated("wait 0.001\n", padding) +
                                 "set_pwm 0\nmux_map_next\nbranch 0, loop\n"
                                 "a: dw 0x10\ndw 0x21\nb: dw 0x140\n")}});
}

TEST(PatternValue, AnImageIsSplit) {
    expect_same_light(
        {&lp5523,
         without_padding(read_image(contents(source_path("userspace/examples/tour.hex")))),
         {}});
}

} // namespace editor_test
} // namespace lp55::test
