// SPDX-License-Identifier: GPL-2.0-only
#include "tests/fuzz/programs.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

void fuzz_assembler(std::string_view input) {
    fuzz_program_file(input, &find_format("src"));
}

Seeds assembler_seeds() {
    return with_examples(
        ".src",
        {"n = (3 << 2 | 0C8h & 0b11) % 7 * -2 / 0.5 ^ 1\n.equ t, 250ms\nwait t\nramp 1s, n\nds 2\n",
         "row: dw D1 | D9, 1\n.segment program2\nload_start row\nmap_sel 3\ntrig_clear\nend i, r\n",
         "top: ld ra, 1\nadd rb, ra, rd\nramp ra, pre=1, -rb\njge ra, rc, out\nbranch rb, top\n"
         "out: trigger s{2|3}w{e}\nint\nrst\n"});
}

const Target assembler_target{"assembler", fuzz_assembler, assembler_seeds};

void fuzz_basic_assembler(std::string_view input) {
    fuzz_program_file(input, &find_format("src"), &lp5521);
    fuzz_program_file(input, &find_format("src"), &lp5562);
}

Seeds basic_assembler_seeds() {
    return {".ENGINE1\nup: ramp 100, 50\nwait 999\nbranch 2, up\ntrigger s23,w1\nstart\n"
            ".ENGINE3\nset_pwm 255\nend i, r\n",
            "t = 20.5\n.RED\nramp t * 2, -128\n.BLUE\ndw 0e000h\nend\n"};
}

const Target basic_assembler_target{"assembler_basic", fuzz_basic_assembler, basic_assembler_seeds};

} // namespace
} // namespace lp55::fuzz
