// SPDX-License-Identifier: GPL-2.0-only
#include "formats/program_input.hpp"

namespace lp55 {

ReadPrograms read_programs(const std::vector<ProgramInput>& inputs, ReadOptions options,
                           std::optional<Engine> bare_engine) {
    ReadPrograms result;
    ProgramSet& programs = result.programs;
    for (const auto& input : inputs) {
        options.names = input.names;
        const ProgramFile file = read_program(input.source, options);
        const Image& image = file.image;
        result.warnings.insert(result.warnings.end(), file.warnings.begin(), file.warnings.end());
        if (!result.named_board)
            result.named_board = file.board;
        result.is_compiled_image = file.is_compiled && !input.engine;
        programs.chip = options.chip = image.chip;

        const bool has_starts = !image.engines().empty();
        if (const auto engine = input.engine || has_starts ? input.engine : bare_engine)
            programs.assignments.push_back({*engine, single_program(image, *engine), std::nullopt});
        else if (has_starts)
            programs.image = without_padding(image);
        else
            throw UsageError({Diag::needs_engine, image.name + " has no engine start addresses",
                              "load it into one engine, or specify the start addresses",
                              image.name == "<stdin>" ? "-" : image.name});
    }
    return result;
}

void choose_leds(ProgramSet& programs, const std::vector<ProgramInput>& inputs,
                 const Board& board) {
    for (auto& assignment : programs.assignments)
        for (const auto& input : inputs)
            if (input.engine == assignment.engine && input.leds)
                assignment.leds = board.parse_leds(*input.leds);
}

} // namespace lp55
