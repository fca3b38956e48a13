// SPDX-License-Identifier: GPL-2.0-only
// The pattern language, as one more format that programs can be read from.
#include "formats/language.hpp"

#include "base/problem.hpp"
#include "formats/each_format.hpp"

#include <algorithm>

namespace lp55 {

compiler::Compiled compile_for_loader(const SharedSource& source,
                                      const compiler::Options& options) {
    const auto attempt = [&](bool fits_slots,
                             bool keeps_mux_table) -> std::optional<compiler::Compiled> {
        compiler::Options limited = options;
        limited.stock_driver = fits_slots;
        limited.keeps_mux_table = keeps_mux_table;
        try {
            return compiler::compile(source, limited);
        } catch (const SourceError&) {
            return std::nullopt; // A mistake in the source is found again by the last attempt.
        }
    };
    if (options.board.loaded_by == LoadedBy::mce) {
        if (auto compiled = attempt(true, true))
            return std::move(*compiled);
        // The row becomes the pattern's map, so the code can have the whole slot.
        if (auto compiled = attempt(false, true);
            compiled &&
            std::ranges::max(compiled->code_words.values) <= compiled->image.chip->slot_words)
            return std::move(*compiled);
    }
    if (options.board.loaded_by != LoadedBy::any && !options.stock_driver)
        if (auto compiled = attempt(true, false))
            return std::move(*compiled);
    return compiler::compile(source, options);
}

} // namespace lp55

namespace lp55::format {

ProgramFile read_language(const SharedSource& source, const ReadOptions& options) {
    auto compiled =
        compile_for_loader(source, {options.chip, options.board, false,
                                    options.tolerance.value_or(compiler::default_tolerance)});
    return {{std::move(compiled.image), {}, {}, std::move(compiled.warnings)},
            std::move(compiled.named_board),
            true};
}

std::string write_language(const Assembly& /*file*/) {
    throw UsageError({Diag::unknown_format, "cannot convert a program back to the pattern language",
                      "use the format src"});
}

} // namespace lp55::format
