// SPDX-License-Identifier: GPL-2.0-only
#include "program/hex.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/variants.hpp"

#include <gmock/gmock.h>

namespace lp55::test::embedded_test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

ProgramFile read(const std::string& text, std::vector<std::string> names = {},
                 const Chip* chip = nullptr) {
    return read_program(Source("<stdin>", text), {.chip = chip, .names = std::move(names)});
}

/// The words in hex, or the error.
std::string hex_of(const std::string& text, const std::vector<std::string>& names = {}) {
    std::string hex;
    const auto error = error_of([&] { hex = to_sysfs_string(read(text, names).image.words); });
    return hex.empty() ? error : hex;
}

std::optional<Problem> refusal(const std::string& text,
                               const std::vector<std::string>& names = {}) {
    return problem_of([&] { read(text, names); });
}

const std::string glow = "9d044055c000";
const std::string glow_bytes = "0x9d, 0x04, 0x40, 0x55, 0xc0, 0x00";

TEST(Embedded, FindsTheProgramInEachLanguageHoweverItWasSaved) {
    for (const std::string& text : std::vector<std::string>{
             "extern uint16_t ticks;\nstatic const uint8_t glow[] = {" + glow_bytes + "};\n",
             "void note(const char *text);\nconst unsigned glow[] = {0x9d04, 0x4055, 0xc000};\n",
             "void f(uint16_t x) { const byte glow[6] PROGMEM = {" + glow_bytes + "}; }\n",
             "constexpr std::array<std::uint16_t, 3> glow{0x9d'04, 0x4055, 0xc000};\n",
             "int x = f(3, 4);\nuint8_t glow[]{" + glow_bytes + "};\n",
             "u8 idle[] = {" + glow_bytes + "};\nstruct effect e = { idle, sizeof idle };\n",
             "#define GLOW {0x9d04, 0x4055, 0xc000}\n",
             "static const char p[] = \"9d04\"\n    \"4055c000\";\n",
             "const char *p = \"\\x9d\\x04\\x40\\x55\\xc0\\x00\";\n",
             "/*\nset the LED to on\nmux_sel 4\nset_pwm 85\nend\n*/\nu8 p[] = {" + glow_bytes +
                 "};\n",
             "const GLOW: [u16; 3] = [0x9d04, 0x4055, 0xc000];\n",
             "fn f<'a>(x: &'a u16) {\n    let p = vec![0x9d_u8, 4, 0x40, 0x55, 0xc0, 0];\n}\n",
             "pub static P: &[u8] = &[" + glow_bytes + "];\n",
             "glow = bytes([" + glow_bytes + "])\n",
             "glow = (0x9d04, 0x4055, 0xc000)\n",
             "glow = b'\\x9d\\x04@U\\xc0\\x00'\n",
             "glow = bytes.fromhex('9d04 4055 c000')\n",
             "import time  # if it's late\nclass Lamp:\n    \"\"\"One; no more.\"\"\"; names = "
             "{\"a\": 1}\n"
             "def start(chip):\n    short = [" +
                 glow_bytes + "]\n    chip.load(short); time.sleep(1)\n",
             "def f(bus):\n    bus.write_block(0x32, 0x50, [" + glow_bytes + "])\n",
             "#!/bin/sh\ncd /sys/class/leds/*/device\necho load >engine1_mode\n"
             "echo 111111111 >engine1_leds\necho " +
                 glow + " >engine1_load\n"}) {
        EXPECT_EQ(hex_of(text), glow) << text;
        for (const auto& [how, variant] : saved_otherwise(text))
            EXPECT_EQ(hex_of(variant), glow) << how << ": " << text;
    }
}

TEST(Embedded, ReadsSnippetsAsTheyArePasted) {
    for (const char* text :
         {"0x9d 0x04 0x40 0x55 0xc0 0x00", "9d04_4055_c000", "```\n9d044055c000\n```",
          "\"9d044055c000\"", "'9d04 4055 c000',", "“9d044055c000”", "9d04, 4055, c000",
          "9D,04,40,55,C0,00", "0x9d044055c000", "0x9d04 0x4055 0xc000",
          "[\"9d04\", \"4055\", \"c000\"]", "157, 4, 64, 85, 192, 0", "9d04,4055,c000 ; it's on",
          "echo \"9d044055c000\" > engine1_load", "# echo 9d044055c000 > engine3_load",
          "root@n900:~# echo -n 9d044055c000 >/sys/bus/i2c/devices/2-0032/engine1_load",
          "$ echo 9d04 4055 c000 | sudo tee engine2_load"})
        EXPECT_EQ(hex_of(text), glow) << text;
    EXPECT_EQ(hex_of("#define GLOW {0x9d04, \\ \n 0x4055, 0xc000}"), glow);
    EXPECT_EQ(hex_of("u16 p[] = {0x9d04, // off \\\n0x4000,\n0x4055, 0xc000};"), glow);
    EXPECT_EQ(hex_of("40, 00, 60, 00"), "40006000");
}

TEST(Embedded, LeavesTheCommentsOfOtherFormatsAlone) {
    EXPECT_EQ(hex_of("9d01 40ff ; was {" + glow_bytes + "}"), "9d0140ff");
    EXPECT_EQ(hex_of("end ; p = \"" + glow + "\""), "c000");
}

TEST(Embedded, SkipsOtherTables) {
    std::string gamma = "const uint8_t gamma[] = {";
    for (int i = 0; i < 256; ++i)
        gamma += std::to_string(i * i / 255) + ",";
    const auto others = gamma +
                        "};\nconst u8 regs[] = {0x40, 0x41, 0x42, 0x43};\nint pins[] = {2, 1};\n"
                        "u8 init[][2] = {{0x00, 0x40}, {0x36, 0x53}};\nchar id[] = \"deadbeef\";\n"
                        "void setup() { u8 buffer[3] = {0}; }\n";
    const auto file = read(others + "u8 p[] = {" + glow_bytes + "};");
    EXPECT_EQ(file.image.words, words(glow));
    EXPECT_THAT(file.image.engines(), IsEmpty());
    EXPECT_THAT(refusal(others), IsProblem(Diag::unrecognised_file, "C or C++"));
    EXPECT_EQ(hex_of(others, {"regs"}), "40414243");
}

TEST(Embedded, ResolvesTheConditionalsThatTheFileDecides) {
    const auto around = [](const std::string& before, const std::string& condition) {
        return before + "\nu16 p[] = {0x9d04,\n" + condition +
               "\n0x4055,\n#else\n0x4001,\n#endif\n0xc000};\n";
    };
    for (const auto& [before, condition] : std::vector<std::pair<std::string, std::string>>{
             {"", "#if 1"},
             {"", "#if 0\n7,\n#elif !0"},
             {"#define B", "#ifdef B"},
             {"#undef B", "#ifndef B"},
             {"#define V 2 /* v */", "# if V >= 2 && defined(V)"},
             {"", "#if UNKNOWN || 1"},
             {"#ifndef GUARD\n#define GUARD\n#define V 3", "#if V == 3"},
             {"#if 0\nu8 q[] = {0x9d, 1, 0x40, 1};\n#ifdef X\n#endif\n#endif", "#if 1"}})
        EXPECT_EQ(hex_of(around(before, condition)), glow) << condition;
    for (const auto& [before, condition] : std::vector<std::pair<std::string, std::string>>{
             {"", "#ifdef BOARD_B"},
             {"", "#if V > 1"},
             {"#ifndef V\n#define V 1\n#endif", "#if V"},
             {"", "#if IS_ENABLED(X)"}})
        EXPECT_THAT(refusal(around(before, condition)),
                    IsProblem(Diag::unresolved_conditional, condition));
    EXPECT_THAT(
        refusal(
            "#ifdef B\nu16 p[] = {0x9d01, 0x40ff};\n#else\nu16 p[] = {0x9d02, 0x40ff};\n#endif"),
        IsProblem(Diag::needs_program_name, "p:2", "p:4", "#ifdef B"));
}

TEST(Embedded, RefusesWhatItCannotEvaluate) {
    for (const char* text :
         {"u8 p[] = {0x9d, 1, 0x40, LEVEL, 0xc0, 0};", "u8 p[] = {0x9d, 1, 0x40, 1 << 7};",
          "u8 p[] = {0x9d, 1, 0x40, 7,\n#include \"more.inc\"\n};",
          "p = [0x9d, 1, 0x40, 255 // 2\n]", "p = [0x9d, 1, 0x40, 255] + tail",
          "p = '9d0140ff' + wait + 'c000'", "char p[] = \"9d0140ff\" WAIT;",
          "char p[] = \"9d0140ff\"\n#ifdef X\n\"7e00\"\n#endif\n;",
          "echo \"9d0140ff\"$WAIT >engine1_load",
          "const P: &[u16] = &[0x9d01,\n#[cfg(x)]\n0x40ff, 0xc000];", "p = '9d0140ffc00'",
          "p = [0x9d01, 0x40ff]\np.append(0xc000)", "u8 p[] = {0x9d, 1"})
        EXPECT_THAT(diagnostics_of([&] { read(text); }),
                    ElementsAre(Field(&Diagnostic::location, Field(&Location::line, Gt(0)))))
            << text;
}

TEST(Embedded, ListsSeveralProgramsAndTakesOneByName) {
    const std::string text = "u8 idle[] = {" + glow_bytes +
                             "};\nu8 busy[] = {0x9d, 2, 0x40, LEVEL};\n"
                             "u16 more[][2] = {{0x9d01, 0x4001}, {0x9d02, 0x4002}};\n"
                             "struct s one = {.size = 2, .code = {0x9d03, 0x4003}};";
    EXPECT_THAT(refusal(text), IsProblem(Diag::needs_program_name, "idle (3 words)",
                                         "busy (2 words)", "more[1]", "one.code"));
    EXPECT_EQ(hex_of(text, {"idle"}), glow);
    EXPECT_EQ(hex_of(text, {"more[1]"}), "9d024002");
    EXPECT_EQ(hex_of(text, {"code"}), "9d034003");
    EXPECT_THAT(refusal(text, {"busy"}), IsProblem(Diag::invalid_number));
    EXPECT_THAT(refusal(text, {"idel"}), IsProblem(Diag::undefined_name, "idle"));
    EXPECT_EQ(hex_of("P = {'on': '9d0140ff', 'off': '9d014000'}", {"off"}), "9d014000");
    EXPECT_THAT(refusal(glow, {"idle"}), IsProblem(Diag::usage));
}

TEST(Embedded, TakesOneArrayForEachEngineOfABasicChip) {
    const std::string text = "u8 r[] = {0x40, 33, 0xc0, 0};\nu8 b[] = {0x40, 99, 0xc0, 0};";
    const Trace light = simulated(image_scenario(read(text, {"r", "-", "b"}, &lp5521).image), 1s);
    EXPECT_THAT(light.samples().back().levels.values, ElementsAre(33, 0, 99, 0, 0, 0, 0, 0, 0));
}

const std::string lamp = "u16 lamp[] = {0x0006, 0x9f80, 0x4070, 0xc000, 0xc000, 0xc000};\n";
const std::string other = "u16 other[] = {0x0001, 0x0002, 0x9f80, 0x4070, 0xc000, 0xc000};\n";

TEST(Embedded, UsesTheStartAddressesBesideAProgramAndSaysSo) {
    const std::vector<std::string> texts{
        "u8 lamp_entry[] = {0x01, 0x04, 0x05};\n" + lamp, lamp + "int where[3] = {1, 4, 5};",
        other + "u8 x[] = {2, 5};\n" + lamp + "u8 y[] = {1, 4, 5};",
        lamp + other +
            "T a = {other, sizeof(other), {2, 5}};\nT b = {lamp, sizeof(lamp), {1, 4, 5}};"};
    for (const auto& text : texts) {
        const auto file = read(text, {"lamp"});
        EXPECT_THAT(file.image.starts.values, ElementsAre(Address(1), Address(4), Address(5)))
            << text;
        EXPECT_THAT(file.warnings, ElementsAre(IsProblem(Diag::starts_assumed, "engine2 at 0x04")));
    }
    EXPECT_THAT(read(lamp + "int pins[] = {2, 3, 5};").image.engines(), IsEmpty());
    EXPECT_THAT(refusal(lamp + "u8 a[] = {1, 4}, b[] = {1, 5};"),
                IsProblem(Diag::ambiguous_starts));
}

TEST(Embedded, SaysOnceWhatAnotherFileSeemsToBe) {
    for (const auto& [text, kind] : std::vector<std::pair<std::string, std::string>>{
             {"import os\ndef f():\n    return os.name\nprint(f())\n", "Python"},
             {"#include <x.h>\nint main(void)\n{\n\treturn 0;\n}\n", "C or C++"},
             {"<!DOCTYPE html>\n<p>one\n<p>two\n", "web page"},
             {"{\n \"size\": [8, 8],\n \"color\": \"ff000000\"\n}", "JSON"},
             {"/dts-v1/;\n/ {\n led { led-cur = [32]; compatible = \"x\"; };\n};", "device tree"},
             {"ms,D1,D2\n0,0,255\n500,255,0\n", "CSV"},
             {"ms;D1\r\n0;0\r\n500;255\r\n", "CSV"},
             {"Hello all,\nmy LED stays dark.\nWhat now?\n", "text"},
             {std::string("\x89PNG\r\n\x1a\n\0\0\0\r", 12), "PNG"}})
        EXPECT_THAT(diagnostics_of([&, &file = text] { read(file); }),
                    ElementsAre(is_error(Diag::unrecognised_file, kind)));
    EXPECT_THAT(refusal("set_pwn 255"), IsProblem(Diag::unknown_instruction, "set_pwm"));
}

} // namespace
} // namespace lp55::test::embedded_test
