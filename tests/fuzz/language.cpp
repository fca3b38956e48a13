// SPDX-License-Identifier: GPL-2.0-only
// The compiler plays what it has made, and check_refusal() makes any difference a finding.
#include "tests/fuzz/programs.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

Seeds language_seeds() {
    return {
        R"(lamp eye = D3, D2, D1
           fade eye to #f80 in 90ms eased in; wait 0.1s
           end)",
        R"(led top = D1..D2
           part blink(l, t) { set l to 50%; wait t; set l to off }
           repeat 3 { chase spot over top, D3 { blink(spot, 20ms) } })",
        R"(together {
            forever { set D1 to on; wait 9ms; set D1 to 0; wait 9ms }
            { wait for trig; fade D2 to 0x20 in 50ms; send trig }
           })",
        R"(var n = 2
           while n != d { n += 1; if n < 9 { set D1 to n + 1 } else { interrupt } }
           repeat n { wait 5ms }
           end with interrupt)",
        R"(let beat = .1s
           led ring = D1..D3
           forever from beat * 2 {
            chase s over each ring back and forth {
             set s to on at 50%; fade s to off in beat * 2 eased in background; wait beat
            }
           })",
        R"(gamma 2.2
           lamp eye = D1, D2, D3
           let warm = #ff5000
           chase c over (warm, blue at 30%) { fade eye to c in 200ms })",
        R"(repeat 9 {
            if d > 3 and d < 9 or d == 0 { break }
            fade D1 to d in 150ms; wait (d + 1) * 5ms; fade D1 to off in 150ms
           })",
        R"(forever { set D1 to random 80..255; wait random 1..8 * 20ms })"};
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
