// SPDX-License-Identifier: GPL-2.0-only
#include "recording/csv.hpp"
#include "recording/period.hpp"
#include "recording/recompile.hpp"
#include "tests/fuzz/target.hpp"

#include <algorithm>

namespace lp55::fuzz {
namespace {

Seeds csv_seeds() {
    return {"ms,D1,D2\n0.000,0,0\n0.488,255,0\n40.000,0,9\n100,255,0\n140,0,9\n200,255,0\n",
            "sep=;\r\n\"ms\";\"D9\"\r\n0;1\r\n10,5;2\r\n21;3\r\n31,5;4\r\n",
            "ms\tD5\n0\t0\n10\t20\n20\t40\n30\t60\n40\t80\n50\t80\n60\t40\n70\t0\n80\t0\n"};
}

void compile_recording(const recording::Recording& recorded) {
    const auto result = recording::recompile(recorded, {});
    require(result.compiled.has_value() != has_errors(result.diagnostics),
            "there is a program or an error");
    for (const Diag code : {Diag::syntax_error, Diag::compiler_fault})
        require(std::ranges::count(result.diagnostics, code, &Diagnostic::code) == 0,
                "the source is valid, and compiles as it is written");
}

const Target csv_target{"csv",
                        [](std::string_view in) {
                            accepts([&] {
                                const auto once = recording::read_csv({"in", std::string(in)});
                                compile_recording(once);
                                compile_recording(with_period(once, recording::Time(100), 0.01));
                            });
                        },
                        csv_seeds};

} // namespace
} // namespace lp55::fuzz
