// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/engines.hpp"

#include "base/problem.hpp"
#include "device/sysfs/currents.hpp"
#include "device/sysfs/messages.hpp"
#include "isa/instruction.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

std::vector<Engine> every_engine() {
    return {all_engines.begin(), all_engines.end()};
}

Image memory_image(const SysfsChip& device) {
    return {device.name(), &device.chip(), device.read_memory(), {}, {}};
}

/// Returns the first failure, having tried them all.
std::optional<Error> disable(const SysfsChip& device, const std::vector<Engine>& engines) {
    std::optional<Error> failure;
    for (const Engine engine : engines) {
        try {
            device.set_mode(engine, Mode::disabled);
        } catch (const Error& error) {
            failure = failure.value_or(error);
        }
    }
    return failure;
}

/// Load puts an engine back to its beginning, and the first "run" starts all that are in load. The
/// rest keep the stock driver's files true.
void start_together(const SysfsChip& device, const std::vector<Engine>& engines) {
    try {
        for (const Engine engine : engines)
            device.set_mode(engine, Mode::load);
        for (const Engine engine : engines)
            device.set_mode(engine, Mode::run);
    } catch (const Error&) {
        // One that stayed in load would hold up the others.
        disable(device, engines);
        throw;
    }
}

/// The driver's probe leaves a program in each slot, which points the engine at its row.
bool has_probes_program(const Image& image, Engine engine, Address start) {
    const auto row = static_cast<std::uint8_t>(image.chip->stock_row(engine).index());
    return image.at(start) == encode({.op = Op::mux_map_start, .address = row}) &&
           image.at(start + 1) == encode({.op = Op::mux_ld_end, .address = row}) &&
           image.instruction_at(start + 2).op == Op::mux_map_next &&
           image.instruction_at(start + 3).op == Op::end;
}

/// A stopped engine has no claim on memory: its start says only where it last was.
void add_stopped_engines(const SysfsChip& device, Image& image, std::optional<Problem>& obstacle) {
    std::vector<Engine> doubtful;
    for (const Engine engine : all_engines) {
        if (image.starts[engine])
            continue;
        const Address start = device.start(engine);
        if (has_probes_program(image, engine, start))
            continue;
        doubtful.push_back(engine);
        const auto covers_start = [&](const std::optional<Address>& other) {
            const Flow flow = other ? follow(image, *other) : Flow();
            return flow.code.contains(start) || flow.rows.contains(start);
        };
        if (std::ranges::none_of(image.starts, covers_start))
            image.starts[engine] = start;
    }
    if (!doubtful.empty())
        obstacle = {Diag::stopped_program_unknown,
                    fmt::format("the driver does not show whether a stopped engine has a program, "
                                "and {} {} stopped",
                                name_engines(doubtful), doubtful.size() == 1 ? "is" : "are")};
}

Image read_with_restart(const SysfsChip& device) {
    try {
        device.set_mode(engine3, Mode::disabled);
        Image image = memory_image(device);
        if (const auto failure = disable(device, every_engine()))
            throw Error(*failure);
        device.restore_brightness(LedMask::all());
        start_together(device, every_engine());
        return image;
    } catch (const Error& error) {
        // EBUSY and EACCES come at the first write, and have changed nothing.
        if (error.code() != EACCES && error.code() != EBUSY)
            start_together(device, every_engine());
        throw;
    }
}

std::optional<Problem> obstacle_to_restart(const SysfsChip& device, Restart restart) {
    const std::string why = "cannot read program memory while all three engines are running";
    if (const auto advice = advice_on(device, EBUSY); !advice.empty())
        return Problem{Diag::engine_busy, why, advice};
    if (restart == Restart::allowed)
        return std::nullopt;
    return Problem{Diag::needs_restart, why, "stop one engine first"};
}

} // namespace

PerEngine<EngineActivity> activities(const SysfsChip& device) {
    PerEngine<Mode> modes;
    for (const Engine engine : all_engines)
        modes[engine] = device.mode(engine);

    // The stock driver still says "load" of an engine that another's "run" has started. But
    // select_engine names the engine that was last written to.
    bool load_is_stale = !device.is_patched() && std::ranges::count(modes, Mode::run) > 0;
    if (load_is_stale) {
        const unsigned last = device.read_byte("select_engine");
        load_is_stale =
            last < 1 || last > Engine::count || modes[Engine::from_number(last)] != Mode::load;
    }
    PerEngine<EngineActivity> result;
    for (const Engine engine : all_engines)
        result[engine] = modes[engine] == Mode::disabled               ? EngineActivity::stopped
                         : modes[engine] == Mode::run || load_is_stale ? EngineActivity::running
                                                                       : EngineActivity::loading;
    return result;
}

std::vector<Engine> busy_engines(const SysfsChip& device) {
    auto busy = every_engine();
    std::erase_if(busy, [&](Engine engine) { return device.mode(engine) == Mode::disabled; });
    return busy;
}

std::vector<Engine> engines_that_may_have_ended(const SysfsChip& device,
                                                const std::vector<Engine>& engines) {
    const auto found = activities(device);
    // If the last write stopped one of them, the user wants that one back and the rest left alone.
    const unsigned last = device.read_byte("select_engine");
    if (std::ranges::any_of(engines, [&](Engine engine) {
            return engine.number() == last && found[engine] != EngineActivity::running;
        }))
        return {};
    auto doubtful = engines;
    std::erase_if(doubtful, [&](Engine engine) {
        return found[engine] != EngineActivity::running || device.has_ended(engine).has_value();
    });
    return doubtful;
}

void run_engines(const SysfsChip& device, const std::vector<Engine>& engines,
                 const std::vector<Engine>& restarted) {
    const auto found = activities(device);
    auto starting = engines;
    std::erase_if(starting, [&](Engine engine) {
        return found[engine] == EngineActivity::running &&
               std::ranges::count(restarted, engine) == 0 && device.has_ended(engine) != true;
    });
    // No file tells which LEDs a stopped program maps, but for a basic chip's own colour.
    LedMask leds;
    for (const Engine engine : starting)
        leds |= device.chip().is_basic() ? device.leds(engine) : LedMask::all();
    check_may_light(device, leds);
    settle_currents(device, leds);
    // Load must be entered from disabled. And one that is left in load would start with the others,
    // or hold them up.
    for (const Engine engine : all_engines)
        if (found[engine] == (std::ranges::count(starting, engine) > 0 ? EngineActivity::running
                                                                       : EngineActivity::loading))
            device.set_mode(engine, Mode::disabled);
    start_together(device, starting);

    // The patched driver leaves an engine that has no program disabled.
    auto empty = starting;
    std::erase_if(empty, [&](Engine engine) { return device.mode(engine) != Mode::disabled; });
    if (!empty.empty())
        throw Error({Diag::no_program,
                     fmt::format("{} {} no program{}", name_engines(empty),
                                 empty.size() == 1 ? "has" : "have",
                                 empty.size() < starting.size() ? "; the rest were started" : "")},
                    ENOEXEC);
}

LedMask abandoned_leds(const SysfsChip& device, const std::vector<Engine>& stopped,
                       const std::vector<Engine>& busy) {
    if (busy.empty())
        return LedMask::all();
    const auto image = device.is_patched() ? std::optional(memory_image(device)) : std::nullopt;
    const auto leds_of = [&](Engine engine) {
        if (!image)
            return device.leds(engine);
        const Flow flow = follow(*image, device.start(engine));
        return flow.own_leds | (flow.inherits_table ? device.leds(engine) : LedMask());
    };
    LedMask kept;
    bool knows_kept = true;
    for (const Engine engine : busy) {
        kept |= leds_of(engine);
        knows_kept &= !leds_of(engine).empty();
    }
    LedMask left;
    for (const Engine engine : stopped) {
        // Unread, a program may have mapped anything. Putting out too much does little harm, since
        // the chip ignores a write to an LED that is mapped.
        const LedMask leds = leds_of(engine);
        left |= !image && (leds.empty() || knows_kept) ? LedMask::all() : leds;
    }
    return left.without(kept);
}

void stop_engines(const SysfsChip& device, const std::vector<Engine>& engines) {
    if (engines.empty())
        return;
    // The engine that is stopped may be the only one that says "run" for all that it started.
    const auto found = activities(device);
    for (const Engine engine : all_engines)
        if (found[engine] == EngineActivity::running && device.mode(engine) == Mode::load)
            device.set_mode(engine, Mode::run);
    const auto failure = disable(device, engines);
    const auto busy = busy_engines(device);
    if (!device.chip().is_basic())
        device.restore_brightness(abandoned_leds(device, engines, busy));
    else if (busy.empty())
        hand_outputs_back(device);
    if (failure)
        throw Error(*failure);
}

Memory read_engines(const SysfsChip& device, Restart restart) {
    Memory memory;
    if (!device.is_patched()) {
        memory.obstacle =
            device.chip().family == Family::lp5523
                ? or_else_i2c(
                      device,
                      "the stock driver cannot read program memory; install the patched driver")
                : needs_i2c(device, fmt::format("the {}'s driver cannot read program memory",
                                                device.chip().title));
        return memory;
    }
    const bool all_run =
        std::ranges::count(activities(device), EngineActivity::running) == std::ssize(all_engines);
    if (all_run)
        memory.obstacle = obstacle_to_restart(device, restart);
    if (memory.obstacle)
        return memory;

    // A restart can move programs, so ask first where they are.
    Starts starts;
    for (const Engine engine : busy_engines(device)) {
        starts[engine] = device.start(engine);
        memory.rows[engine] = device.row(engine);
    }
    Image image = all_run ? read_with_restart(device) : memory_image(device);
    image.starts = starts;
    add_stopped_engines(device, image, memory.obstacle);
    memory.image = std::move(image);
    if (all_run)
        memory.restarted = every_engine();
    return memory;
}

void hand_outputs_back(const SysfsChip& device) {
    if (device.chip().family == Family::lp5521)
        device.write("run_engine", "0");
}

} // namespace lp55
