// SPDX-License-Identifier: GPL-2.0-only
// The pattern language, as one more format that programs can be read from.
#include "compiler/compile.hpp"
#include "formats/each_format.hpp"

namespace lp55::format {

ProgramFile read_language(const SharedSource& source, const Chip* chip, const Board* board) {
    auto compiled = compiler::compile(source, {chip != nullptr ? chip : &lp5523, board});
    return {std::move(compiled.image), {}, {}, std::move(compiled.warnings)};
}

std::string write_language(const ProgramFile& /*file*/) {
    throw UsageError(
        "a program cannot be turned back into the pattern language; use the format src");
}

} // namespace lp55::format
