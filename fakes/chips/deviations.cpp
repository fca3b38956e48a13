// SPDX-License-Identifier: GPL-2.0-only
// For each assumption that registers can reveal, a chip that does otherwise.
#include "fakes/chips/contrary.hpp"

#include "isa/lp5523_registers.hpp"

#include <algorithm>

namespace lp55::fakes {
namespace {

namespace reg = lp5523_reg;

// Instructions

bool is_instant_ramp(const Instruction& instruction) {
    return instruction.op == Op::ramp && instruction.step_time == 0;
}

std::uint8_t following(const EngineState& engine, unsigned skipped = 0) {
    return static_cast<std::uint8_t>(engine.pc + 1U + skipped);
}

std::uint8_t operand(const Executed& step, Variable name) {
    return std::array{step.was.a, step.was.b, step.before.c,
                      step.before.d}[static_cast<std::size_t>(name)];
}

std::uint8_t& loop_counter(Executed& step) {
    return step.engine.loop_counters[step.was.pc];
}

void set_mapped(Executed& step, Level level) {
    for (const Led led : step.engine.mapping.leds())
        step.after.levels[led] = level;
}

/// Adds a tick to the instruction, even if it has just finished.
void linger(EngineState& engine) {
    if (!engine.busy)
        engine.activity.next_pc = engine.pc;
    engine.busy = true;
    ++engine.activity.remaining;
}

template <Op First, Op Last = First>
void is_slow_on(Executed& step) {
    if (step.instruction.op >= First && step.instruction.op <= Last)
        linger(step.engine);
}

void sets_level_on_41xx(Executed& step) {
    if (step.word >> 8 == 0x41)
        set_mapped(step, static_cast<Level>(step.word));
}

void ignores_instant_ramp(Executed& step) {
    if (is_instant_ramp(step.instruction))
        step.after.levels = step.before.levels;
}

void has_one_level_per_engine(Executed& step) {
    if (step.instruction.op == Op::mux_sel && !step.was.mapping.empty())
        set_mapped(step, step.before.levels[step.was.mapping.leds().front()]);
}

void lets_last_writer_win(Executed& step) {
    if (step.instruction.op == Op::set_pwm)
        set_mapped(step, step.instruction.value);
}

void stops_after_word_95(Executed& step) {
    if (step.was.start + step.was.pc == Address(95))
        step.engine.exec = Exec::hold;
}

void wraps_at_next_start(Executed& step) {
    if (step.which == engine1 &&
        step.engine.start + step.engine.pc == step.after.engines[engine2].start)
        step.engine.pc = 0;
}

void never_arms_loop_again(Executed& step) {
    if (step.instruction.op == Op::branch && step.instruction.value != 0 && loop_counter(step) == 0)
        loop_counter(step) = 1;
}

void counts_with_eight_bits(Executed& step) {
    if (step.instruction.op == Op::branch_variable && step.was.loop_counters[step.was.pc] == 0 &&
        operand(step, step.instruction.x) > 63)
        loop_counter(step) = operand(step, step.instruction.x);
}

void samples_count_on_each_pass(Executed& step) {
    if (step.instruction.op != Op::branch_variable)
        return;
    const unsigned count = operand(step, step.instruction.x) & 0x3fU;
    const bool again = count == 0 || ++step.memo <= count;
    step.engine.pc = again ? step.instruction.address : following(step.was);
    if (!again)
        step.memo = 0;
}

void falls_through_on_zero(Executed& step) {
    if (step.instruction.op == Op::branch_variable && operand(step, step.instruction.x) == 0)
        step.engine.pc = following(step.was);
}

void compares_signed(Executed& step) {
    if (step.instruction.op != Op::jl)
        return;
    const bool less = static_cast<std::int8_t>(operand(step, step.instruction.x)) <
                      static_cast<std::int8_t>(operand(step, step.instruction.y));
    step.engine.pc = following(step.was, less ? step.instruction.address : 0);
}

void lets_engine1_write_c_last(Executed& step) {
    if (step.which == engine1 && step.instruction.op == Op::ld &&
        step.instruction.target == Variable::c)
        step.after.c = step.instruction.value;
}

void holds_on_int(Executed& step) {
    if (step.instruction.op == Op::interrupt)
        step.engine.exec = Exec::hold;
}

void keeps_mapping_on_end(Executed& step) {
    if (step.instruction.op == Op::end)
        step.engine.mapping = step.was.mapping;
}

void keeps_pointer_on_ld_start(Executed& step) {
    if (step.instruction.op == Op::mux_ld_start)
        step.engine.table_pointer = step.was.table_pointer;
}

void rewinds_pointer_on_sel(Executed& step) {
    if (step.instruction.op == Op::mux_sel)
        step.engine.table_pointer = step.engine.table_start;
}

void wraps_beyond_the_end(Executed& step) {
    if (step.instruction.op != Op::mux_map_next || step.was.table_pointer < step.was.table_end)
        return;
    step.engine.table_pointer = step.engine.table_start;
    step.engine.mapping = LedMask::from_bits(step.machine.word_at(step.engine.table_start));
}

void counts_triggers_to_engine1(Executed& step) {
    const bool repeats = (step.before.engines[engine1].pending & trigger_of(step.which)) != 0;
    if ((step.instruction.send & trigger_of(engine1)) != 0 && repeats)
        ++step.memo;
    if (step.which == engine1 && step.instruction.await != 0 && step.memo > 0) {
        --step.memo;
        step.engine.pending |= step.instruction.await;
    }
}

void consumes_all_triggers(Executed& step) {
    if (step.instruction.await != 0 && !step.engine.busy)
        step.engine.pending = 0;
}

void is_deaf_to_itself(Executed& step) {
    step.engine.pending &= static_cast<Triggers>(~trigger_of(step.which));
}

void waits_before_sending(Executed& step) {
    if (step.instruction.send != 0 && (step.instruction.await & ~step.was.pending) != 0)
        step.engine = step.was;
}

void delivers_a_tick_late(Executed& step) {
    for (const Engine receiver : all_engines) {
        const EngineState& was = step.before.engines[receiver];
        if ((step.instruction.send & trigger_of(receiver)) == 0 ||
            step.machine.instruction_at(was.start + was.pc).await == 0)
            continue;
        step.after.engines[receiver] = was;
        step.after.engines[receiver].pending |= trigger_of(step.which);
    }
}

void is_slow_on_instant_ramp(Executed& step) {
    if (is_instant_ramp(step.instruction))
        linger(step.engine);
}

// Writes

std::optional<Led> led_of(const Accessed& access) {
    if (access.index < reg::pwms || access.index >= reg::pwms + Led::count)
        return std::nullopt;
    return Led::from_index(access.index - reg::pwms);
}

std::optional<Address> word_of(const Accessed& access) {
    if (access.index < reg::memory || access.index >= reg::mappings)
        return std::nullopt;
    return Address(access.page * reg::page_words + (access.index - reg::memory) / 2);
}

bool was_cleared(const Accessed& access, Engine which) {
    const Mode mode = access.after.engines[which].mode;
    return access.index == reg::modes && mode != access.before.engines[which].mode &&
           (mode == Mode::disabled || mode == Mode::load);
}

template <auto... Members>
void keeps(Accessed& access) {
    for (const Engine which : all_engines)
        if (was_cleared(access, which))
            ((access.after.engines[which].*Members = access.before.engines[which].*Members), ...);
}

template <auto... Members>
void clears(Accessed& access) {
    const EngineState fresh;
    for (const Engine which : all_engines)
        if (was_cleared(access, which))
            ((access.after.engines[which].*Members = fresh.*Members), ...);
}

template <Rule Broken>
void refuses(Accessed& access) {
    if (access.broken == Broken)
        access.after = access.before;
}

void acknowledges_reset(Accessed& access) {
    access.acknowledged = true;
}

void commits_each_byte(Accessed& access) {
    const auto address = word_of(access);
    if (address && !access.broken && access.index % 2 == 0)
        access.machine.store(
            *address,
            static_cast<Word>(access.value << 8 | (access.machine.word_at(*address) & 0xff)));
}

void takes_pwm_when_mapped(Accessed& access) {
    if (const auto led = led_of(access))
        access.after.levels[*led] = access.value;
}

void resets_to_a_whole_table(Accessed& access) {
    if (access.index == reg::reset)
        for (EngineState& engine : access.after.engines.values)
            engine.table_end = Address(95);
}

void follows_the_row(Accessed& access) {
    for (EngineState& engine : access.after.engines.values)
        if (word_of(access) == engine.table_pointer && !engine.mapping.empty())
            engine.mapping = LedMask::from_bits(access.machine.word_at(engine.table_pointer));
}

void clears_levels(Accessed& access) {
    if (std::ranges::any_of(all_engines, [&](Engine which) { return was_cleared(access, which); }))
        access.after.levels = {};
}

void clears_c(Accessed& access) {
    if (was_cleared(access, engine1))
        access.after.c = 0;
}

void restarts_after_load(Accessed& access) {
    if (access.machine.frozen())
        for (EngineState& engine : access.after.engines.values)
            engine.busy = false;
}

void skips_after_halt(Accessed& access) {
    for (const Engine which : all_engines)
        if (const EngineState& was = access.before.engines[which];
            was.busy && access.after.engines[which].mode == Mode::halt)
            access.after.engines[which].pc = was.activity.next_pc;
}

void takes_pc_outside_hold(Accessed& access) {
    if (access.broken == Rule::pc_outside_hold)
        access.after.engines[Engine::from_index(access.index - reg::pcs)].pc = access.value;
}

// Reads

void clear_bits(Accessed& access, unsigned index, unsigned bits) {
    if (access.index == index)
        access.value &= static_cast<std::uint8_t>(~bits);
}

void read_word(Accessed& access, Address address) {
    access.value = static_cast<std::uint8_t>(access.machine.word_at(address) >>
                                             (access.index % 2 == 0 ? 8 : 0));
}

void is_not_busy_in_standby(Accessed& access) {
    clear_bits(access, reg::status, reg::startup_busy);
}

void always_masks_busy(Accessed& access) {
    if (access.index == reg::status)
        access.value |= reg::mask_busy;
}

void reads_ones_when_reserved(Accessed& access) {
    if (access.index >= reg::controls + Led::count && access.index < reg::pwms)
        access.value = 0xff;
}

void hides_mapped_level(Accessed& access) {
    if (const auto led = led_of(access); led && access.machine.mapped().contains(*led))
        access.value = 0;
}

void always_shows_level(Accessed& access) {
    if (const auto led = led_of(access))
        access.value = access.after.levels[*led];
}

void clears_start_bit(Accessed& access) {
    clear_bits(access, reg::led_test_control, reg::led_test_start);
}

void is_never_busy(Accessed& access) {
    clear_bits(access, reg::status, reg::engine_busy);
}

void clears_busy_by_reading(Accessed& access) {
    if (access.index == reg::status && access.memo++ > 0)
        clear_bits(access, reg::status, reg::startup_busy);
}

void reads_outside_load(Accessed& access) {
    if (access.broken == Rule::memory_outside_load)
        read_word(access, word_of(access).value_or(Address(0)));
}

void mirrors_pages(Accessed& access) {
    if (access.broken == Rule::no_such_page)
        read_word(access, Address(word_of(access).value_or(Address(0)).index() % 96));
}

} // namespace

std::vector<Deviation> deviations() {
    using State = EngineState;
    return {
        {.name = "unlisted-words", .executed = sets_level_on_41xx},
        {.name = "instant-ramp", .executed = ignores_instant_ramp},
        {.name = "own-levels", .executed = has_one_level_per_engine},
        {.name = "shared-led", .executed = lets_last_writer_win},
        {.name = "after-word-95", .executed = stops_after_word_95},
        {.name = "no-fence", .executed = wraps_at_next_start},
        {.name = "loop-counters", .executed = never_arms_loop_again},
        {.name = "count-six-bits", .executed = counts_with_eight_bits},
        {.name = "count-sampled", .executed = samples_count_on_each_pass},
        {.name = "count-zero", .executed = falls_through_on_zero},
        {.name = "comparisons", .executed = compares_signed},
        {.name = "c-order", .executed = lets_engine1_write_c_last},
        {.name = "int-continues", .executed = holds_on_int},
        {.name = "end-unmaps", .executed = keeps_mapping_on_end},
        {.name = "ld-start-points", .executed = keeps_pointer_on_ld_start},
        {.name = "sel-keeps-pointer", .executed = rewinds_pointer_on_sel},
        {.name = "table-wrap", .executed = wraps_beyond_the_end},
        {.name = "trigger-repeats", .executed = counts_triggers_to_engine1},
        {.name = "trigger-senders", .executed = consumes_all_triggers},
        {.name = "trigger-self", .executed = is_deaf_to_itself},
        {.name = "trigger-send-first", .executed = waits_before_sending},
        {.name = "time-trigger", .executed = delivers_a_tick_late},
        {.name = "time-instant-ramp", .executed = is_slow_on_instant_ramp},
        {.name = "time-fetch", .executed = is_slow_on<Op::wait>},
        {.name = "time-mux", .executed = is_slow_on<Op::mux_map_start, Op::mux_clr>},
        {.name = "time-arithmetic", .executed = is_slow_on<Op::ld, Op::sub_variables>},
        {.name = "time-jump", .executed = is_slow_on<Op::jne, Op::je>},
        {.name = "time-int", .executed = is_slow_on<Op::interrupt>},
        {.name = "time-unlisted", .executed = is_slow_on<Op::invalid>},

        {.name = "reset-byte", .written = acknowledges_reset},
        {.name = "word-commit", .written = commits_each_byte},
        {.name = "pwm-mapped-write", .written = takes_pwm_when_mapped},
        {.name = "table-after-reset", .written = resets_to_a_whole_table},
        {.name = "row-copied", .written = follows_the_row},
        {.name = "keeps-levels", .written = clears_levels},
        {.name = "keeps-c", .written = clears_c},
        {.name = "load-pauses", .written = restarts_after_load},
        {.name = "halt-restarts", .written = skips_after_halt},
        {.name = "pc-outside-hold", .written = takes_pc_outside_hold},
        {.name = "clears-pc", .written = keeps<&State::pc>},
        {.name = "clears-mapping", .written = keeps<&State::mapping>},
        {.name = "clears-loops", .written = keeps<&State::loop_counters>},
        {.name = "clears-triggers", .written = keeps<&State::pending>},
        {.name = "clears-variables", .written = keeps<&State::a, &State::b>},
        {.name = "keeps-table",
         .written = clears<&State::table_start, &State::table_end, &State::table_pointer>},
        {.name = "keeps-exec", .written = clears<&State::exec>},
        {.name = "run-to-load", .written = refuses<Rule::run_to_load>},
        {.name = "write-while-busy", .written = refuses<Rule::access_while_busy>},
        {.name = "write-in-standby", .written = refuses<Rule::access_in_standby>},
        {.name = "start-while-running", .written = refuses<Rule::start_while_running>},

        {.name = "status-after-reset", .read = is_not_busy_in_standby},
        {.name = "mask-busy", .read = always_masks_busy},
        {.name = "reserved-registers", .read = reads_ones_when_reserved},
        {.name = "pwm-live", .read = hides_mapped_level},
        {.name = "pwm-ratiometric", .read = always_shows_level},
        {.name = "led-test-start", .read = clears_start_bit},
        {.name = "engine-busy", .read = is_never_busy},
        {.name = "busy-live", .read = clears_busy_by_reading},
        {.name = "memory-outside-load", .read = reads_outside_load},
        {.name = "missing-pages", .read = mirrors_pages},

        {.name = "pwm-burst", .bursts_over_pwm = true},
    };
}

} // namespace lp55::fakes
