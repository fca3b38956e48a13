// SPDX-License-Identifier: GPL-2.0-only
// The compiler plays what it has made, and check_refusal() makes any difference a finding.
#include "tests/fuzz/programs.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

Seeds language_seeds() {
    return {"lamp eye = D3, D2, D1\nfade eye to #f80 in 90ms eased in; wait 0.1s\nend\n",
            "led top = D1..D2\npart blink(l, t) { set l to 50%; wait t; set l to off }\n"
            "repeat 3 { chase spot over top, D3 { blink(spot, 20ms) } }\n",
            "together {\n forever { set D1 to on; wait 9ms; set D1 to 0; wait 9ms }\n"
            " { wait for trig; fade D2 to 0x20 in 50ms; send trig }\n}\n",
            "var n = 2\nwhile n != d { n += 1; if n < 9 { set D1 to n + 1 } else { interrupt } }\n"
            "repeat n { wait 5ms }\nend with interrupt\n"};
}

const Target language_target{"language",
                             [](std::string_view in) { fuzz_program_file(in, &find_format("lp")); },
                             [] { return with_examples(".lp", language_seeds()); }};

const Target basic_language_target{
    "language_basic",
    [](std::string_view in) { fuzz_program_file(in, &find_format("lp"), &lp5521); },
    language_seeds};

} // namespace
} // namespace lp55::fuzz
