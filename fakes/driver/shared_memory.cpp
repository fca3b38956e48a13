// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/shared_memory.hpp"

#include "fakes/driver/engines.hpp"
#include "isa/instruction.hpp"
#include "isa/lp5523_registers.hpp"

#include <algorithm>

namespace lp55::fakes {
namespace {

namespace reg = lp5523_reg;

void plan(lp55xx_layout& layout) {
    if (const int result = lp55xx_layout_plan(&layout); result < 0)
        refuse(-result);
}

std::vector<Engine> members(EngineSet engines) {
    std::vector<Engine> each(all_engines.begin(), all_engines.end());
    std::erase_if(each, [&](Engine engine) { return (engines & set_of(engine)) == 0; });
    return each;
}

} // namespace

SharedMemory::SharedMemory(EngineRegisters& registers, const PerEngine<LedMask>& leds)
    : registers_(&registers), leds_(&leds) {
    for (const Engine engine : all_engines) {
        residents_[engine].start = LP55XX_FIXED_BASE(engine.index());
        residents_[engine].table = LP55XX_FIXED_ROW(engine.index());
    }
}

lp55xx_layout SharedMemory::survey(EngineSet starting) {
    const EngineSet running = registers_->in_mode(Mode::run);
    const EngineSet fresh = fresh_ & registers_->in_mode(Mode::load);
    lp55xx_layout layout{};
    for (const Engine engine : all_engines) {
        auto& tenant = layout.tenants[engine.index()];
        const auto& resident = residents_[engine];
        tenant.leds = (*leds_)[engine].bits();
        if (!resident.program)
            continue;
        tenant.program = &*resident.program;
        tenant.place = resident.place;
        if ((running & set_of(engine)) != 0)
            tenant.claim = LP55XX_CLAIM_RUNNING;
        else if (((fresh | starting) & set_of(engine)) != 0)
            tenant.claim = LP55XX_CLAIM_MOVABLE;
    }
    return layout;
}

void SharedMemory::disable(EngineSet engines) {
    fresh_ &= ~engines;
    registers_->disable(engines);
}

void SharedMemory::assign(EngineSet engines, const lp55xx_program& program, bool rewrite) {
    lp55xx_layout layout = survey();
    for (const Engine engine : members(engines)) {
        layout.tenants[engine.index()].program = &program;
        layout.tenants[engine.index()].claim = LP55XX_CLAIM_MOVABLE;
    }
    plan(layout);
    registers_->enter_load(engines);

    for (const Engine engine : members(engines)) {
        const auto& tenant = layout.tenants[engine.index()];
        residents_[engine].program = program;
        if (rewrite) {
            std::fill_n(known_.begin() + tenant.place.base, tenant.place.size, std::nullopt);
            doubt_row(tenant);
        }
    }
    fresh_ |= engines;
    apply(layout);
}

void SharedMemory::set_leds(Engine engine, LedMask leds) {
    lp55xx_layout layout = survey();
    plan(layout);
    layout.tenants[engine.index()].leds = leds.bits();
    doubt_row(layout.tenants[engine.index()]);
    apply(layout);
}

void SharedMemory::run(EngineSet engines) {
    EngineSet starting = engines;
    for (const Engine engine : all_engines)
        if (!residents_[engine].program)
            starting &= ~set_of(engine);
    if (starting == 0) {
        disable(engines);
        return;
    }

    lp55xx_layout layout = survey(starting);
    if (const int result = lp55xx_layout_plan(&layout); result < 0) {
        ignoring_errors([&] { disable(engines); });
        refuse(-result);
    }
    registers_->enter_load(starting);
    disable(engines & ~starting);
    apply(layout);

    for (const Engine engine : members(starting))
        if (layout.tenants[engine.index()].program->moves_table)
            residents_[engine].table.reset();
    registers_->set_exec(starting, Exec::run);
    registers_->set_mode(starting, Mode::run);
    fresh_ &= ~starting;
    registers_->loading &= ~starting;
}

lp55xx_place SharedMemory::place(Engine engine) {
    const auto tenant = survey().tenants[engine.index()];
    return tenant.claim != LP55XX_CLAIM_NONE ? tenant.place : lp55xx_place{0, 0, LP55XX_NO_ROW};
}

void SharedMemory::doubt_row(const lp55xx_tenant& tenant) {
    if (tenant.claim != LP55XX_CLAIM_NONE && tenant.place.row != LP55XX_NO_ROW)
        known_.at(tenant.place.row).reset();
}

void SharedMemory::apply(const lp55xx_layout& layout) {
    for (const Engine engine : all_engines) {
        const auto& tenant = layout.tenants[engine.index()];
        if (tenant.claim != LP55XX_CLAIM_MOVABLE)
            continue;
        residents_[engine].place = tenant.place;
        point_engine(layout, engine);
    }
    store_changes(layout);
}

void SharedMemory::point_engine(const lp55xx_layout& layout, Engine engine) {
    const auto& tenant = layout.tenants[engine.index()];
    const unsigned table = lp55xx_layout_table(&layout, engine.index());
    if (tenant.program->needs_table && residents_[engine].table != table) {
        const int scratch = lp55xx_layout_scratch(&layout, engine.index());
        if (scratch < 0)
            refuse(-scratch);
        set_start(engine, static_cast<unsigned>(scratch));
        set_table(engine, table);
    }
    set_start(engine, tenant.place.base + tenant.program->entry);
}

void SharedMemory::set_start(Engine engine, unsigned start) {
    auto& remembered = residents_[engine].start;
    if (remembered == start)
        return;
    remembered.reset();
    registers_->raw().write(reg::starts + engine.index(), start);
    remembered = start;
}

void SharedMemory::set_table(Engine engine, unsigned table) {
    auto& resident = residents_[engine];
    const EngineSet loading = registers_->in_mode(Mode::load);
    resident.table.reset();
    registers_->set_mode(loading & ~set_of(engine), Mode::disabled);
    for (const Op op : {Op::mux_ld_start, Op::mux_ld_end, Op::mux_ld_addr}) {
        registers_->enter_load(set_of(engine));
        store(Address(resident.start.value()),
              std::array{encode({.op = op, .address = static_cast<std::uint8_t>(table)})});
        registers_->execute_once(engine);
    }
    resident.table = table;
    registers_->enter_load(loading);
}

void SharedMemory::store(Address address, std::span<const Word> words) {
    const auto known = std::span(known_).subspan(address.index(), words.size());
    std::fill(known.begin(), known.end(), std::nullopt);
    registers_->write_words(address, words);
    std::copy(words.begin(), words.end(), known.begin());
}

void SharedMemory::store_changes(const lp55xx_layout& layout) {
    std::array<Word, LP55XX_MEMORY_WORDS> words{};
    DECLARE_BITMAP(used, LP55XX_MEMORY_WORDS);
    lp55xx_layout_render(&layout, words.data(), used);

    const auto is_stale = [&](std::size_t at) {
        return test_bit(at, used) && known_[at] != words[at];
    };
    for (std::size_t at = 0; at < words.size(); ++at) {
        if (!is_stale(at))
            continue;
        std::size_t end = at + 1;
        while (end % reg::page_words != 0 && is_stale(end))
            ++end;
        store(Address(at), std::span(words).subspan(at, end - at));
    }
}

} // namespace lp55::fakes
