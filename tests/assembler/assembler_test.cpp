// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/disassembler.hpp"
#include "program/hex.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

Assembly assembled(const std::string& text, const Chip* chip = nullptr) {
    return assemble(std::make_shared<Source>("a.src", text), chip);
}

std::string hex(const std::string& text) {
    return to_sysfs_string(assembled(text).image.words);
}

Diagnostics complaints(const std::string& text, const Chip* chip = nullptr) {
    try {
        return assembled(text, chip).warnings;
    } catch (const SourceError& error) {
        return error.diagnostics();
    }
}

Words padded(Image image) {
    image.words.resize(image.chip->memory_words);
    return image.words;
}

TEST(Assembler, CountsBranchesFromTheSegmentAndTablesFromZero) {
    const auto image =
        assembled("pair: dw 11b\n.segment program1\n end\n.segment program2\n"
                  " mux_map_addr pair\nagain: ramp 0.5, 200\n wait 0.25\n branch 0, again")
            .image;
    EXPECT_EQ(image.words, words("0003 c000 9f80 0ac8 6000 a001"));
    EXPECT_EQ(image.starts[engine2], Address(2));
    EXPECT_EQ(image.starts[engine3], std::nullopt);
}

TEST(Assembler, KnowsEveryInstruction) {
    EXPECT_EQ(hex("x: ramp rb, pre=1, -rc\nset_pwm rd\nbranch ra, x\njl rb, ra, y\nld rc, 25\n"
                  "y: add ra, 19\nsub rb, ra, rb\nint\nend i\nend r\nend i, r\nrst"),
              "8436846386008a14981991139711c400d000c800d8000000");
    EXPECT_EQ(hex("mux_ld_start 1\nmux_ld_addr "
                  "2\nmux_ld_next\nmux_ld_prev\nmux_map_prev\nmux_clr\nmux_sel 16"),
              "9e019f029d819dc19dc09d009d10");
    EXPECT_EQ(
        hex("load_start 1\nload_addr 2\nload_next\nload_prev\nmap_clr\nmap_sel 9\ntrig_clear"),
        "9e019f029d819dc19d009d09e000");
    EXPECT_EQ(hex("trigger s{2|3}\ntrigger w{2|3|e}s{1}\nTRIGGER S{ E }"), "e00cf302e040");
}

TEST(Assembler, RoundsTimesAsTisToolDoes) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"ramp 0.1, 255", "02ff"},  {"ramp 1, 255", "10ff"},   {"ramp 0.5, 100", "1464"},
        {"ramp 2, 155", "349b"},    {"ramp 2, 87", "4257"},    {"ramp 2, 50", "4632"},
        {"ramp 3, -251", "31fb"},   {"wait 0.07", "4800"},     {"wait 0.2", "5a00"},
        {"wait 0.4", "7400"},       {"wait 0.0151", "3e00"},   {"wait 0.0155", "4200"},
        {"wait 0.0390625", "4600"}, {"ramp 0.484, -0", "7f00"}};
    for (const auto& [text, word] : cases)
        EXPECT_EQ(hex(text), word) << text;
}

TEST(Assembler, WarnsWhenRoundingMovesATimeByOverFivePercent) {
    EXPECT_THAT(complaints("ramp 2, 87"),
                ElementsAre(at_line(1, 6, is_warning(Diag::time_rounded, "1.359 s", "2 s"))));
    EXPECT_THAT(complaints("wait 0.2\nramp 1, 100"), IsEmpty());
    EXPECT_THAT(complaints(".RED\nramp 510, 25\nramp 510, 20\nramp 510, 10"),
                ElementsAre(at_line(4, 6, is_warning(Diag::time_rounded, "468.8 ms"))));
}

TEST(Assembler, HasConstantsExpressionsAndEveryKindOfNumber) {
    EXPECT_EQ(hex("top = HALF * 2 - 1\n.equ half, 1 << 7\nset_pwm top\nset_pwm (top - 5) / 10 % 7"),
              "40ff4004");
    EXPECT_EQ(hex("dw 2Fh, FFh, 0x10, 101b, 0b11, 0Bh, D1 | D9, 6 & 3 ^ 1\nds 1"),
              "002f00ff001000050003000b010100030000");
    EXPECT_EQ(hex("wait 250ms\nramp 1s / 2, -(100 + 100)\nmux_sel D3"), "60000bc89d03");
}

TEST(Assembler, KeepsOutputsAndTimesFromBeingTakenAsPlainNumbers) {
    EXPECT_EQ(hex("red = D7\nmux_sel red\nmux_sel (D3)\nmux_sel 4"), "9d079d039d04");
    EXPECT_THAT(
        complaints("mux_sel D1 | D2\nt = 5s\nset_pwm t\nwait 0.25 cs\n.segment a\n.segment a\nend"),
        ElementsAre(is_error(Diag::invalid_led_list), is_error(Diag::invalid_number),
                    is_error(Diag::syntax_error), is_error(Diag::redefinition)));
    EXPECT_THAT(complaints(".RED\nend", &lp5562),
                ElementsAre(is_error(Diag::wrong_dialect, "LP5521")));
}

TEST(Assembler, ReadsTheLp5562Dialect) {
    const auto image =
        assembled(".ENGINE2 # green\nloop: ramp 5, -115\nwait 999\ntrigger s1,w3\ntrigger s31\n"
                  "branch 5, loop\nend, I\nstart\n.engine1\nramp 1000, 128\nend R")
            .image;
    EXPECT_EQ(image.chip, &lp5562);
    EXPECT_EQ(image.words,
              words("107f c800" + repeated(" 0000", 14) + " 01f2 7f00 e202 e00a a290 d000 0000"));
    EXPECT_EQ(assembled(".BLUE\nwait 1").image.chip, &lp5521);
}

TEST(Assembler, ReportsEveryErrorWithItsPlaceAndNeverWraps) {
    EXPECT_THAT(
        complaints("ramp 100, 100\nld ra, 300\nset_pmw 1\nbranch 64, top\ntop: top: branch 0, "
                   "tpo\nld rd, 1\n"
                   "wait 0.5\nset_pwm 1.5\nramp 1 255\nje ra, rb, top\nmux_sel 10\nend now\n"
                   "a = b\nb = a\nset_pwm 1/0\ntrigger s{4}\nmux_map_addr 96\ndw 12x"),
        ElementsAreArray({at_line(1, 6, is_error(Diag::out_of_range, "48.83 ms to 48.44 s")),
                          at_line(2, 8, is_error(Diag::out_of_range, "255", "300")),
                          at_line(3, 1, is_error(Diag::unknown_instruction, "'set_pwm'")),
                          at_line(4, 8, is_error(Diag::out_of_range, "63", "64")),
                          at_line(5, 6, is_error(Diag::redefinition, "'top'")),
                          at_line(5, 21, is_error(Diag::undefined_name, "'tpo'")),
                          at_line(6, 4, is_error(Diag::read_only_variable)),
                          at_line(7, 6, is_error(Diag::out_of_range, "0.4883 ms to 484.4 ms")),
                          at_line(8, 9, is_error(Diag::invalid_number)),
                          at_line(9, 8, is_error(Diag::syntax_error, "'255'")),
                          at_line(10, 12, is_error(Diag::jump_out_of_range)),
                          at_line(11, 9, is_error(Diag::out_of_range, "0 to 9")),
                          at_line(12, 5, is_error(Diag::syntax_error)),
                          is_error(Diag::invalid_expression),
                          at_line(15, 9, is_error(Diag::invalid_expression)),
                          at_line(16, 11, is_error(Diag::syntax_error)),
                          at_line(17, 14, is_error(Diag::out_of_range, "0 to 95")),
                          at_line(18, 4, is_error(Diag::invalid_number, "'12x'"))}));
}

TEST(Assembler, RefusesWhatTheChipCannotDo) {
    EXPECT_THAT(complaints(repeated("rst\n", 96)), IsEmpty());
    EXPECT_THAT(complaints(repeated("rst\n", 99)),
                ElementsAre(at_line(97, 1, is_error(Diag::program_too_long, "96"))));
    EXPECT_THAT(complaints(".ENGINE1\n" + repeated("start\n", 17)),
                ElementsAre(at_line(18, 1, is_error(Diag::program_too_long))));
    EXPECT_THAT(complaints(".ENGINE1\nmux_sel 1\nset_pwm ra\nramp 10, 1\ntrigger se"),
                ElementsAre(is_error(Diag::not_on_this_chip, "mux_sel"),
                            is_error(Diag::not_on_this_chip), is_error(Diag::out_of_range, "2"),
                            is_error(Diag::not_on_this_chip, "TRIG")));
    EXPECT_THAT(complaints(".ENGINE1\nend", &lp5523),
                ElementsAre(is_error(Diag::wrong_dialect, "LP5562")));
    EXPECT_THAT(complaints("set_pwm " + repeated("(", 100'000)),
                ElementsAre(is_error(Diag::limit_exceeded, "64")));
}

TEST(Assembler, GivesTisWordsForEveryPairInTheCorpus) {
    REQUIRE_CORPUS();
    const auto sources = files_under(corpus_path("programs"), ".src");
    ASSERT_THAT(sources, SizeIs(Ge(19)));
    for (const auto& path : sources) {
        const auto ours = read_program(Source::read(path)).image;
        const auto theirs =
            read_image(contents(path.substr(0, path.size() - 3) + "hex"), ours.chip);
        EXPECT_EQ(padded(ours), padded(theirs)) << path;
        if (!theirs.engines().empty())
            EXPECT_EQ(ours.starts, theirs.starts) << path;
    }
    const auto ours = [](const std::string& name) {
        return write_hex(read_image(contents(corpus_path(name))));
    };
    EXPECT_EQ(ours("programs/lp5xxx-asm/labels.src"),
              contents(corpus_path("programs/lp5xxx-asm/labels.hex")));
    // This one was saved with CRLF.
    EXPECT_EQ(ours("programs/lp5562-ti/blink.src"),
              Source::read(corpus_path("programs/lp5562-ti/blink.hex")).text());
}

TEST(Assembler, MadeTheExampleThatIsKeptAssembled) {
    EXPECT_EQ(write_hex(read_image(contents(source_path("userspace/examples/tour.src")))),
              contents(source_path("userspace/examples/tour.hex")));
}

TEST(Disassembler, GivesLabelsTablesAndRealTimes) {
    const auto text = disassemble(image_of("0041 9f80 4257 7f00 01ff a181\n@ 01 program2"));
    EXPECT_THAT(
        text,
        HasSubstr(
            "row_00:   dw 0000000001000001b          ; 00: 0041  D1 D7\n"
            "\n.segment program2\n"
            "          mux_map_addr row_00           ; 01: 9f80\n"
            "loop_02:  ramp 1.359, 87                ; 02: 4257  1.359 s\n"
            "          ramp 0.4844, -0               ; 03: 7f00  waits 484.4 ms\n"
            "          dw 0x01ff                     ; 04: 01ff  a ramp of -255 with step time 0\n"
            "          branch 3, loop_02             ; 05: a181  4 rounds in all\n"));
}

TEST(Disassembler, KeepsEveryWordOnEveryKindOfChip) {
    for (const Chip* chip : {&lp5523, &lp5569, &lp5562}) {
        std::size_t as_data = 0;
        const std::size_t size = chip->is_basic() ? 16 : 64;
        for (std::size_t first = 0; first < 0x10000; first += size) {
            Image image{"all", chip, {}, {}, {}};
            image.starts[engine1] = Address();
            for (std::size_t word = first; word < first + size; ++word)
                image.words.push_back(static_cast<Word>(word));
            const auto text = disassemble(image);
            const auto again = assembled(text, chip);
            ASSERT_EQ(padded(again.image), padded(image)) << text;
            ASSERT_THAT(again.warnings, IsEmpty()) << text;
            for (auto at = text.find(" dw "); at != std::string::npos;
                 at = text.find(" dw ", at + 1))
                ++as_data;
        }
        // All but some ramps, and a good part of the rest, have a spelling of their own.
        EXPECT_LT(as_data, 0x8000) << chip->name;
    }
}

TEST(Disassembler, KeepsEveryImageInTheCorpus) {
    REQUIRE_CORPUS();
    for (const auto& image : corpus_images()) {
        const auto again = assembled(disassemble(image), image.chip).image;
        EXPECT_EQ(padded(again), padded(image)) << image.name;
        if (!image.engines().empty())
            EXPECT_EQ(again.starts, image.starts) << image.name;
    }
}

} // namespace
} // namespace lp55::test
