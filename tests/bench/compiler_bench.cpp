// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/compiled.hpp"
#include "tests/support/files.hpp"

#include <benchmark/benchmark.h>

#include <filesystem>

namespace lp55::test {
namespace {

void compile(benchmark::State& state, const std::string& text) {
    for ([[maybe_unused]] auto _ : state)
        state.counters["words"] = static_cast<double>(compiled(text).words_used());
}

bool register_sources() {
    for (const std::filesystem::path directory : {"userspace/examples", "tests/compiler/effects"})
        for (const std::filesystem::path file : files_under(source_path(directory), ".lp"))
            benchmark::RegisterBenchmark(("compile" / directory.filename() / file.stem()).c_str(),
                                         compile, contents(file))
                ->Unit(benchmark::kMillisecond);
    return true;
}

[[maybe_unused]] const bool are_sources_registered = register_sources();

} // namespace
} // namespace lp55::test
