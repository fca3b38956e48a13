// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "isa/engine.hpp"
#include "isa/led.hpp"

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55::fakes {

enum class DriverKind { stock, patched };

/// Handlers refuse by throwing Error. Either may be empty.
struct Attribute {
    std::string name;
    std::function<std::string()> show;
    std::function<void(std::string_view)> store;
    unsigned mode = 0644;
};

[[noreturn]] inline void refuse(int code) {
    throw errno_error("the driver rejected the request", code);
}

/// Carries on after a failure, as a driver does that drops an error.
inline void ignoring_errors(const std::function<void()>& step) {
    try {
        step();
    } catch (const Error&) {
        return;
    }
}

/// What was written, up to a NUL and less the newline that echo adds.
std::string_view without_newline(std::string_view text);

/// Reads a number as the kernel's kstrtoul() does, or refuses with EINVAL.
unsigned parse_kernel_number(std::string_view text, int base = 0);
unsigned parse_at_most(std::string_view text, unsigned most);

/// The part of the driver in which the stock and the patched one differ.
class Engines {
public:
    virtual ~Engines() = default;

    /// Carries out a write to one of the engines' attributes.
    virtual void store(const std::function<void()>& work) { work(); }

    virtual std::string mode(Engine engine) = 0;
    virtual void set_mode(Engine engine, std::string_view text) = 0;
    virtual void load(Engine engine, std::string_view text) = 0;
    /// Empty if engineN_load cannot be read.
    virtual std::function<std::string()> reader_of(Engine) { return nullptr; }
    /// Called only if load is the mode last asked for.
    virtual void set_leds(Engine engine, LedMask mask) = 0;

    virtual void firmware_requested() {}
    virtual void firmware_arrived(const std::string* data) = 0;
    virtual void start_loaded() = 0;
    virtual void stop_selected() = 0;

    virtual std::vector<Attribute> more_attributes() { return {}; }

    /// Probe leaves the last engine selected.
    Engine selected = engine3;
    PerEngine<Mode> requested;
    PerEngine<LedMask> leds;
};

} // namespace lp55::fakes
