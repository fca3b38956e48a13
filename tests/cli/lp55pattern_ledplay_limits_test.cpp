// SPDX-License-Identifier: GPL-2.0-only
// The worst inputs and outputs, for the real commands.
#include "base/source.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <filesystem>

namespace lp55::test {
namespace pattern_and_scene_limits_test {

using namespace testing;

const std::string head = "[LED]\nLEDPatterns=P\n[LEDPatternLystiRX51]\n";
const std::string blink = "=30;1;0;b;9d8040ff7e0040007e000000;9d800000\n";

std::string numbered(const std::string& rest, int count) {
    std::string text;
    for (int i = 0; i < count; ++i)
        text += "K" + std::to_string(i) + rest;
    return text;
}

std::string stack_of(const std::string& view, std::size_t count) {
    return R"({"type":"stack","dx":8,"dy":8,"layers":[)" + repeated(view + ",", count) + "]}";
}

class PatternsAndScenes : public Test {
protected:
    /// In the directory, with 256 MB. The limit on CPU time only ends a hang.
    Outcome capped(const std::string& script, const std::string& input = "") const {
#ifdef __SANITIZE_ADDRESS__
        const std::string limits = "ulimit -t 300";
#else
        const std::string limits = "ulimit -v 262144 -t 20";
#endif
        return run({"bash", "-c", "cd \"$0\"; " + limits + "; " + script, directory.path()}, input);
    }

    struct Case {
        std::string file;
        std::string command;
        int status;
        std::optional<IsProblem> problem = {}; ///< Without one, nothing may be reported.
    };

    void expect(const std::vector<Case>& cases) const {
        for (const auto& [file, command, status, problem] : cases) {
            SCOPED_TRACE(command + " on " + file.substr(0, 150));
            directory.add("in", file);
            const Outcome outcome = capped(command);
            EXPECT_EQ(outcome.status, status);
            if (problem)
                EXPECT_THAT(outcome, reports(*problem));
            else
                EXPECT_EQ(outcome.errors, "");
        }
    }

    ScratchDirectory directory;
};

TEST_F(PatternsAndScenes, TheWorstConfigurationsEndWithinTheLimits) {
    const std::string endless = "=1;1;0;r;9d8040ff4000bf81bf81bf81bf810000;0000\n";
    const std::string check = "lp55pattern --file in check";
    const std::string overlays =
        "rm -rf in.d; mkdir in.d; for i in {1..9}; do ln in in.d/$i.ini; done; " + check;
    expect(
        {{std::string(max_source_bytes + 1, '#'), check, 1,
          IsProblem(Diag::limit_exceeded, "1024 KiB")},
         {head + numbered("=\n", 100'000), check, 1,
          IsProblem(Diag::limit_exceeded, "100000", "50000")},
         {"[VibraPatternRX51]\n" + numbered("=1;1;1;1;1;1;1;1;1\n", 30'000) + head, check, 0,
          IsProblem(Diag::undefined_pattern)},
         {head + numbered("=\n", 2000), check, 0, IsProblem(Diag::unlisted_pattern, "not shown")},
         {head + numbered(endless, 10'000), "lp55pattern --file in list", 0,
          IsProblem(Diag::patterns_not_simulated)},
         {head + numbered(endless, 100), "lp55pattern --file in gallery -o out.svg", 0,
          IsProblem(Diag::patterns_not_simulated)},
         {head + "P" + blink, "lp55pattern --file in gallery --for 241h", 1,
          IsProblem(Diag::preview_too_long, "240 h")},
         {head + "[LED]\nLEDPatterns=" + numbered(";", 100'000), check, 0,
          IsProblem(Diag::undefined_pattern, "not shown")},
         {head + "P=" + std::string(1'000'000, ';'), check, 1,
          IsProblem(Diag::malformed_pattern, "1000000")},
         {std::string(max_source_bytes, '#'), overlays, 1,
          IsProblem(Diag::limit_exceeded, "in.d/4.ini")},
         {"[A]\n" + repeated("a=\n", 300'000), overlays, 1,
          IsProblem(Diag::limit_exceeded, "in.d/1.ini")}});
}

TEST_F(PatternsAndScenes, TheWorstScenesEndWithinTheLimits) {
    const std::string play = "ledplay in --size 8x8";
    const std::string long_text = R"({"type":"text","stretch":8,"bolden":8,"spacing":32,"text":")" +
                                  std::string(4000, 'W') + "\"";
    // Each frame is one pixel, on a square whose side is given in two bytes.
    const auto gif_of = [](const std::string& side, std::size_t frames) {
        return "GIF89a" + side + side + std::string("\x80\0\0\xff\0\0\0\0\0", 9) +
               repeated({",\0\0\0\0\1\0\1\0\0\2\2\x44\1\0", 15}, frames) + ";";
    };
    const std::string torch = R"({"type":"torch","dx":100,"dy":100})";
    expect(
        {{std::string(max_source_bytes, '['), play, 1,
          IsProblem(Diag::limit_exceeded, "100 levels")},
         {stack_of(R"({"type":"plain"})", 4000), play, 1, IsProblem(Diag::limit_exceeded, "views")},
         {stack_of(long_text + "}", 250), play, 1, IsProblem(Diag::limit_exceeded, "64 MiB")},
         {stack_of(R"({"type":"life","dx":1,"dy":1,"addrandom":1e6})", 3000), play, 1,
          IsProblem(Diag::limit_exceeded, "samples")},
         {stack_of(R"({"type":"canvas","dx":2048,"dy":2048})", 5), play, 1,
          IsProblem(Diag::limit_exceeded, "pixels")},
         {stack_of(R"({"type":"epx","dx":2048,"dy":2048,"epx":{"PaletteHex":"","FramesHex":""}})",
                   3000),
          play, 1, IsProblem(Diag::limit_exceeded, "64 MiB")},
         {R"({"type":"epx","dx":65535,"dy":65535,"epx":{"PaletteHex":"","FramesHex":""}})", play,
          0},
         {stack_of(R"({"type":"canvas","label":"A"})", 3000),
          R"(echo '{"label":"A","dots":[)" + repeated("[0,0],", 10'000) + "]}' >lines; " + play +
              " <lines",
          0, IsProblem(Diag::limit_exceeded, "3000 views")},
         {torch, "ledplay in --for 87600h --fps 1000 -o out.gif", 1,
          IsProblem(Diag::recording_too_long, "samples")},
         {"", "ledplay --wiring-test --size 1024x1024", 1,
          IsProblem(Diag::recording_too_long, "samples")},
         {"", "ledplay --colour f00 --size 1x1 --for 721h -o out.gif", 1,
          IsProblem(Diag::limit_exceeded, "30 days")},
         {"", "ledplay --wiring-test --size 65535x65535", 2,
          IsProblem(Diag::usage, "4194304 pixels")},
         {"", "ledplay --map $(printf -- '--ledchain WS2812:d%d:65535 ' {1..17})", 2,
          IsProblem(Diag::usage, "1048576 LEDs")},
         {"GIF89a\xff\xff\xff\xff", play, 1, IsProblem(Diag::invalid_image, "truncated")},
         {gif_of("\xff\xff", 1), play, 1, IsProblem(Diag::limit_exceeded, "65535x65535")},
         {gif_of("\1\1", 10'001), play, 1, IsProblem(Diag::limit_exceeded, "decode")},
         {gif_of({"\1\0", 2}, 10'001), play, 1, IsProblem(Diag::limit_exceeded, "10000 frames")},
         {gif_of({"\0\x08", 2}, 5), "ledplay in", 1, IsProblem(Diag::limit_exceeded, "frames")},
         {gif_of({"\0\x08", 2}, 5), play + " --fit", 0}});
    EXPECT_FALSE(std::filesystem::exists(directory.path("out.gif")));
}

TEST_F(PatternsAndScenes, ASceneThatComesToRestCanBeRecordedForLong) {
    expect({{R"({"type":"plain","fullframe":true,"animate":{"property":"alpha","to":0,"time":1}})",
             "ledplay in --size 2x2 --for 24h -o out.gif", 0}});
}

TEST_F(PatternsAndScenes, NamesStayText) {
    const std::string name = "<text>&\"\x1b[2J\xe9";
    const std::string pattern = "</text>&\"\x1b"
                                "c\xe9";
    directory.add(name + "\n.ini", "[LED]\nLEDPatterns=" + pattern +
                                       ";a\\nb\n[LEDPatternLystiRX51]\n" + pattern + blink);
    const std::string in_utf8(Source("", pattern).text());
    const auto output_of = [&](const std::string& words) {
        const Outcome outcome = capped("name=$(cat); lp55pattern --file *.ini " + words, in_utf8);
        return outcome.output + outcome.errors;
    };
    const auto is_harmless = Not(AnyOf(HasSubstr("\x1b"), HasSubstr("\n.ini"), HasSubstr("a\nb")));
    for (const char* words : {"list", "gallery", "check", "show \"$name\""})
        EXPECT_THAT(output_of(words), AllOf(is_harmless, HasSubstr("</text>&\"?"))) << words;
    for (const char* words : {"list --json", "show \"$name\" --json"})
        EXPECT_THAT(output_of(words),
                    AllOf(HasSubstr(R"("name": "</text>&\"\u001bcé")"),
                          HasSubstr("\"file\": \"<text>&\\\"\\u001b[2J\ufffd\\n.ini\""),
                          is_harmless));
    for (const char* words : {"gallery -o g.svg; cat g.svg", "gallery -o g.html; cat g.html"})
        EXPECT_THAT(output_of(words), AllOf(HasSubstr(">&lt;/text&gt;&amp;\"?cé<"), is_harmless,
                                            Not(HasSubstr("</text>&\""))));
    EXPECT_THAT(output_of("add $'A\\n[B]' '1;1;0;r;9d8040ffc000;0000'"), HasSubstr("'A?[B]'"));

    // A control character of eight bits, and what XML takes for no character at all.
    directory.add("odd", head + "\u009b\uffff" + blink);
    EXPECT_THAT(capped("lp55pattern --file odd gallery -o g.svg; cat g.svg").output,
                HasSubstr(">?\?<"));

    directory.add("scene", R"({"type": "text", "a\nb\u001b": 1})");
    EXPECT_THAT(capped("ledplay scene --size 1x1"),
                reports(is_warning(Diag::unknown_property, "'a?b?'")));
    EXPECT_THAT(capped("ledplay --map --ledchain $'WS2812:a\\nb:1'").output, HasSubstr("on a?b:"));
}

TEST_F(PatternsAndScenes, AFullDiskLeavesTheOldFile) {
    const std::string ini = head + "P" + blink;
    directory.add("mce.ini", ini);
    for (const auto& [file, command] : std::vector<std::pair<std::string, std::string>>{
             {"out.svg", "lp55pattern --file mce.ini gallery -o out.svg"},
             {"out.html", "lp55pattern --file mce.ini gallery -o out.html"},
             {"out.png", "ledplay --text Hi --for 1s -o out.png"},
             {"out.gif", "ledplay --text Hi --for 1s -o out.gif"},
             {"mce.ini", "lp55pattern --file mce.ini add Q '1;1;0;r;9d8040ffc000;0000'"}}) {
        SCOPED_TRACE(command);
        directory.add(file, ini);
        const auto before = files_under(directory.path(), "");
        const Outcome outcome =
            capped("set -o pipefail; (ulimit -f 0; " + command + ") 2>&1 | cat >&2");
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome, reports(is_error(Diag::system_error, file, "EFBIG")));
        EXPECT_EQ(contents(directory.path(file)), ini);
        EXPECT_EQ(files_under(directory.path(), ""), before);
    }
    for (const char* command : {"ln -s /dev/full full.gif; ledplay --text Hi --for 1s -o full.gif",
                                "ledplay --ledchain WS2812:/dev/full:1 --colour fff"})
        expect({{"", command, 1, IsProblem(Diag::system_error, "ENOSPC")}});
}

TEST_F(PatternsAndScenes, AFullOrClosedStandardOutputIsAnError) {
    const std::string file = head + "P" + blink;
    for (const std::string command :
         {"lp55pattern --file in list", "lp55pattern --file in list --json",
          "lp55pattern --file in show P", "lp55pattern --file in check",
          "lp55pattern --file in gallery", "ledplay --size 1x1 --colour f00",
          "ledplay --ledchain 3 --map", "ledplay infinity60 map"})
        expect({{file, command + " >/dev/full", 1,
                 IsProblem(Diag::system_error, "standard output", "ENOSPC")},
                {file, "exec 3> >(:); wait $!; " + command + " >&3", 1,
                 IsProblem(Diag::system_error, "standard output", "EPIPE")}});
}

} // namespace pattern_and_scene_limits_test
} // namespace lp55::test
