// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "check/findings.hpp"
#include "sim/run.hpp"

namespace lp55 {

/// What an engine was seen to do.
struct EngineRecord {
    Ticks last_active{-1};
    std::optional<Address> first_level_change;
    bool had_output = false; ///< It mapped an LED or the GPO.
    bool signalled = false;  ///< It raised an interrupt, or pulsed the TRIG pin.
    bool read_d = false;
    Triggers outran =
        0; ///< The engines that had not yet taken its last trigger when it sent another.
};

/// Watches each instruction, for fights over an LED and for what rests on an assumption of the
/// model.
class Inspector final : public Observer {
public:
    Inspector(const Scenario& scenario, const Machine& machine, const Board& board,
              Findings& findings);

    void executing(Engine engine, Address address) override;
    void outputs_changed() override;

    const EngineRecord& record(Engine engine) const { return records_[engine]; }
    LedMask lit() const { return lit_; }

private:
    struct TableState {
        LedMask lost; ///< To another engine, as has been reported.
        bool has_bounds = false;
        bool pointer_is_assumed = false;
        std::optional<Level> own_level; ///< What a chip with one level for each engine would hold.
        Triggers awaited = 0;           ///< Ever, so far.
    };

    void inspect_level_change(Engine engine, Address address, const Instruction& instruction);
    void inspect_table(Engine engine, Address address, const Instruction& instruction);
    void inspect_trigger(Engine engine, Address address, const Instruction& instruction);
    void inspect_variables(Engine engine, Address address, const Instruction& instruction);
    void note_assumption(Address address, const char* what);

    const Machine& machine_;
    const Board& board_;
    Findings& findings_;
    PerEngine<EngineRecord> records_;
    PerEngine<TableState> knowledge_;
    LedMask lit_;
    Ticks c_written_{-1};
    std::set<const char*> assumptions_;
};

} // namespace lp55
