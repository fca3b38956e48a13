// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/driver.hpp"

#include "base/strings.hpp"
#include "fakes/driver/patched_engines.hpp"
#include "fakes/driver/stock_engines.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

void check_output(unsigned output) {
    if (output >= Led::count)
        throw Error("an LED's reg is above 8", EINVAL);
}

/// As the LED core does, this adds "_1", "_2" and so on to a name that is taken.
std::string claim_name(const std::string& proposed, std::set<std::string>& taken) {
    constexpr std::size_t longest = 63;
    auto name = proposed.substr(0, longest);
    for (unsigned suffix = 1; taken.contains(name); ++suffix)
        name = fmt::format("{}_{}", proposed, suffix);
    std::ranges::replace(name, '/', '!');
    if (name.empty() || name.size() > longest || !taken.insert(name).second)
        throw Error(fmt::format("cannot register an LED named '{}'", printable(name)), EINVAL);
    return name;
}

} // namespace

std::string_view without_newline(std::string_view text) {
    text = text.substr(0, text.find('\0'));
    return text.ends_with('\n') ? text.substr(0, text.size() - 1) : text;
}

unsigned parse_kernel_number(std::string_view text, int base) {
    text = without_newline(text);
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    const bool octal = base == 0 && text.size() > 1 && text[0] == '0' && is_digit(text[1]);
    const auto value = parse_unsigned(text, octal ? 8 : base);
    if (!value)
        refuse(EINVAL);
    return *value;
}

unsigned parse_at_most(std::string_view text, unsigned most) {
    const unsigned value = parse_kernel_number(text);
    if (value > most)
        refuse(EINVAL);
    return value;
}

Driver::Driver(DriverKind kind, Registers registers, Clock& clock, const ChipNode& node,
               std::set<std::string> taken)
    : kind_(kind), registers_(registers), clock_(&clock), data_(read_platform_data(node.source)),
      leds_(data_.leds.size()) {
    ignoring_errors([&] { registers_.write(reg::reset, reg::reset_key); });
    clock.sleep(10ms);
    registers_.write(reg::enable, reg::chip_enable);
    clock.sleep(1ms);
    if (registers_.read(reg::enable) != reg::chip_enable)
        refuse(ENODEV);
    registers_.write(reg::misc, reg::auto_increment | reg::power_save | reg::detect_clock |
                                    data_.charge_pump_mode << 3);

    engines_ = probe_stock_engines(registers, clock);
    if (kind == DriverKind::patched) {
        engines_ = make_patched_engines(registers, clock);
        for (auto& config : data_.leds)
            set_up_sub_leds(config);
    }
    register_leds(node.chip->name, std::move(taken));
}

void Driver::set_up_sub_leds(LedConfig& config) {
    for (const auto& part : config.parts) {
        check_output(part.output);
        registers_.write(reg::currents + part.output, part.current);
        if (config.current != 0 && part.current != 0) {
            config.output = part.output;
            config.current = part.current;
        }
    }
}

void Driver::register_leds(std::string_view chip_name, std::set<std::string> taken) {
    constexpr std::size_t longest_made_name = 31;
    const auto label = data_.label.value_or(std::string(chip_name));
    for (std::size_t i = 0; i < data_.leds.size(); ++i) {
        const LedConfig& config = data_.leds[i];
        if (config.current == 0)
            continue;
        if (i >= Led::count)
            throw Error("its node has more than nine LED nodes", EINVAL);
        check_output(config.output);
        const auto made_name = fmt::format("{}:channel{}", label, i).substr(0, longest_made_name);
        leds_[i].emplace(kind_, registers_, claim_name(config.name.value_or(made_name), taken),
                         config);
        registers_.write(reg::currents + config.output, config.current);
    }
}

std::vector<Attribute> Driver::chip_attributes() {
    auto attributes = engines_->more_attributes();
    for (const Engine engine : all_engines)
        add_engine_attributes(engine, attributes);
    const auto run_engine = [this](std::string_view text) {
        const bool start = parse_kernel_number(text) != 0;
        engines_->store([&] { start ? engines_->start_loaded() : engines_->stop_selected(); });
    };
    attributes.push_back({"run_engine", nullptr, run_engine});
    attributes.push_back({"selftest", [this] { return self_test(); }, nullptr});
    attributes.push_back({"master_fader_leds", [this] { return fader_leds(); },
                          [this](std::string_view text) { set_fader_leds(text); }});
    return attributes;
}

void Driver::add_engine_attributes(Engine engine, std::vector<Attribute>& attributes) {
    const auto name = [&](std::string_view suffix) {
        return fmt::format("engine{}_{}", engine.number(), suffix);
    };
    const auto set_mode = [this, engine](std::string_view text) {
        engines_->store([&] { engines_->set_mode(engine, text); });
    };
    const auto load = [this, engine](std::string_view text) {
        engines_->selected = engine;
        engines_->store([&] { engines_->load(engine, text); });
    };
    attributes.push_back(
        {name("mode"), [this, engine] { return engines_->mode(engine); }, set_mode});
    const auto read = engines_->reader_of(engine);
    attributes.push_back({name("load"), read, load, read ? 0600U : 0644U});
    attributes.push_back({name("leds"), [this, engine] { return engines_->leds[engine].digits(); },
                          [this, engine](std::string_view text) {
                              engines_->store([&] { set_leds(engine, text); });
                          }});

    const unsigned fader = reg::faders + engine.index();
    attributes.push_back({fmt::format("master_fader{}", engine.number()),
                          [this, fader] { return std::to_string(registers_.read(fader)); },
                          [this, fader](std::string_view text) {
                              registers_.write(fader, parse_at_most(text, 255));
                          }});
}

void Driver::set_leds(Engine engine, std::string_view text) {
    std::string digits(text.substr(0, text.find('\n')));
    digits.resize(Led::count, '0');
    const auto mask = LedMask::from_digits(digits);
    if (!mask)
        refuse(EINVAL);
    engines_->selected = engine;
    if (engines_->requested[engine] != Mode::load)
        refuse(EINVAL);
    engines_->set_leds(engine, *mask);
    engines_->leds[engine] = *mask;
}

std::string Driver::fader_leds() {
    std::string digits;
    for (const Led led : all_leds)
        digits += std::to_string(registers_.read(reg::controls + led.index()) >> reg::fader_shift);
    return digits;
}

void Driver::set_fader_leds(std::string_view text) {
    for (unsigned i = 0; i < std::min(text.size(), Led::count); ++i) {
        if (text[i] < '0' || text[i] > '3')
            refuse(EINVAL);
        registers_.update(reg::controls + i, 3U << reg::fader_shift,
                          static_cast<unsigned>(text[i] - '0') << reg::fader_shift);
    }
}

unsigned Driver::measure(unsigned channel) {
    registers_.write(reg::led_test_control, reg::led_test_start | channel);
    clock_->sleep(3ms);
    registers_.read(reg::status);
    return registers_.read(reg::led_test_adc);
}

/// The stock driver steps through its LEDs only at the nodes that it tests, so after a skipped node
/// it pairs each current with an earlier LED. A skipped LED is all zeros.
std::vector<Driver::Trial> Driver::stock_trials() const {
    std::vector<Trial> trials;
    for (const auto& config : data_.leds) {
        if (config.current == 0)
            continue;
        const auto& led = leds_[trials.size()];
        trials.push_back({led ? led->output() : 0, config.current, led ? led->current() : 0});
    }
    return trials;
}

std::vector<Driver::Trial> Driver::patched_trials() const {
    std::vector<Trial> trials;
    for (std::size_t i = 0; i < data_.leds.size(); ++i) {
        const LedConfig& config = data_.leds[i];
        if (config.is_multicolour()) {
            for (const auto& part : config.parts)
                if (part.current != 0)
                    trials.push_back({part.output, part.current, part.current});
        } else if (const auto& led = leds_[i]) {
            const unsigned most = config.max_current != 0 ? config.max_current : config.current;
            trials.push_back({led->output(), std::min(config.current, most), led->current()});
        }
    }
    return trials;
}

std::string Driver::self_test() {
    constexpr unsigned shorted_below = 80;
    std::vector<std::string> failures;
    try {
        const bool sees_clock = (registers_.read(reg::status) & reg::external_clock_seen) != 0;
        if (data_.needs_external_clock && !sees_clock)
            return "FAIL";
        const unsigned supply = measure(reg::channel_vdd);
        for (const auto& [output, current, current_afterwards] :
             kind_ == DriverKind::stock ? stock_trials() : patched_trials()) {
            registers_.write(reg::currents + output, current);
            registers_.write(reg::pwms + output, 255);
            if (const unsigned code = measure(output); code < shorted_below || code + 1 >= supply)
                failures.push_back(fmt::format("LED {} FAIL", output));
            registers_.write(reg::pwms + output, 0);
            registers_.write(reg::currents + output, current_afterwards);
        }
    } catch (const Error&) {
        return "FAIL";
    }
    return failures.empty() ? "OK" : join(failures, "\n");
}

} // namespace lp55::fakes
