// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "formats/program_input.hpp"
#include "mce/pattern.hpp"
#include "report/simulation.hpp"

#include <memory>
#include <optional>

namespace lp55::editor {

class Request;
class Workspace;

/// The board and the chip that are shown for a program that names no board of its own.
struct DefaultBoard {
    const Chip* chip = nullptr;
    std::optional<Board> board = {};
    std::string device = {}; ///< Chooses among the chips of a board that a source names.
    Dimming dimming = Dimming::linear;

    /// It refers to this object.
    ReadOptions read_options() const {
        return {.chip = chip, .board = {board ? &*board : nullptr, device}};
    }
};

/// What the page is working on: the text of a program, or one pattern of an mce.ini. The methods
/// throw SourceError for mistakes in it.
class Design {
public:
    /// `defaults` must outlive this.
    Design(const Request& request, const Workspace& workspace, const DefaultBoard& defaults);

    /// The file's name without its directory and extension, or the pattern's name.
    const std::string& title() const { return title_; }
    /// Null for a pattern.
    const Source* source() const { return inputs_.empty() ? nullptr : &inputs_.front().source; }
    const std::optional<mce::Pattern>& pattern() const { return pattern_; }
    const Diagnostics& pattern_warnings() const { return pattern_warnings_; }
    bool is_language() const;
    const ReadOptions& read_options() const { return options_; }

    /// `options.read` and `options.dimming` are filled in here.
    Simulation simulate(SimulationOptions options) const;
    /// The programs as lp55load would read them for this device.
    ReadPrograms programs_for(const Device& device) const;
    /// The programs for no device in particular.
    ProgramSet programs() const;

private:
    void check_has_programs() const;

    std::string title_;
    std::vector<ProgramInput> inputs_;
    std::optional<mce::Pattern> pattern_;
    Diagnostics pattern_warnings_;
    std::shared_ptr<const Board> chosen_board_; ///< In place of the default.
    ReadOptions options_;
    Dimming dimming_;
};

} // namespace lp55::editor
