// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "report/simulation.hpp"

#include <string>
#include <vector>

namespace lp55::editor {

class Design;

struct Export {
    std::string file_name;
    std::string bytes;
    Diagnostics notes = {}; ///< On what the format leaves out.
};

/// The names of the program formats, "lp", "mce", and the names of the pictures that this build
/// has.
std::vector<std::string> export_formats();

/// `inputs` gives pictures their variable D and TRIG pulses. Throws Error.
Export export_design(const Design& design, const std::string& format,
                     const SimulationOptions& inputs);

} // namespace lp55::editor
