// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/losses.hpp"

#include "base/strings.hpp"
#include "program/program_set.hpp"
#include "tools/cli/console.hpp"

#include <fmt/format.h>

namespace lp55::cli {

void note_losses(const Image& image, const Format& format) {
    const auto working = ProgramSet{image.chip, image, {}}.engines();
    if (format.name == "sysfs" && working.size() == 1 && working.front() != engine1)
        report(Severity::note,
               {Diag::format_loses_starts,
                fmt::format("this string must be loaded into engine{}", working.front().number())});

    Starts plain;
    plain[engine1] = Address();
    if ((format.name != "bin" && format.name != "bits") || image.chip->is_basic() ||
        image.engines().empty() || image.starts == plain)
        return;
    std::vector<std::string> starts;
    for (const auto start : image.starts)
        starts.push_back(start ? std::to_string(start->index()) : "-");
    report(Severity::note,
           {Diag::format_loses_starts,
            "this format does not store start addresses; read it back with --starts=" +
                join(starts, ",")});
}

} // namespace lp55::cli
