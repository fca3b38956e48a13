// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/compiled.hpp"

#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/programs.hpp"

namespace lp55::test {

compiler::Compiled compiled(const std::string& text, const compiler::Options& options) {
    return compiler::compile(std::make_shared<const Source>("test.lp", text), options);
}

compiler::Compiled compiled_example(const std::string& name) {
    return compiled(contents(source_path("userspace/examples/" + name + ".lp")));
}

Trace light_of(const compiler::Compiled& program, Duration length, std::uint8_t variable_d) {
    return simulated({{program.image, {}, 0}, variable_d, {}}, std::chrono::ceil<Ticks>(length));
}

std::vector<int> bursts(const Trace& trace, Led led, Duration pause) {
    std::vector<int> counts;
    long last = 0;
    for (const auto& [tick, level] : changes(trace, led)) {
        if (level == 0)
            continue;
        if (counts.empty() || Ticks(tick - last) > pause)
            counts.push_back(0);
        ++counts.back();
        last = tick;
    }
    return counts;
}

} // namespace lp55::test
