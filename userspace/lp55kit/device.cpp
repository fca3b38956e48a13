// SPDX-License-Identifier: GPL-2.0-only
#include "lp55kit/device.hpp"

#include "base/problem.hpp"
#include "board/named_chip.hpp"
#include "formats/formats.hpp"
#include "host/host.hpp"
#include "lp55kit/checked.hpp"

#include <algorithm>

namespace lp55kit {
namespace {

lp55::DeviceChoice device_choice(const std::string& name, const DeviceOptions& options) {
    return {.device = name,
            .chip = options.chip.empty() ? nullptr : &lp55::named_chip(options.chip),
            .board = options.board.empty() ? std::nullopt
                                           : std::optional(lp55::find_board_tree(options.board)),
            .force = options.force,
            .currents = {options.max_current, options.allow_overcurrent},
            .dimming = options.logarithmic
                           ? std::optional(*options.logarithmic ? lp55::Dimming::logarithmic
                                                                : lp55::Dimming::linear)
                           : std::nullopt};
}

std::vector<Engine> each_checked(const std::vector<Engine>& engines) {
    for (const Engine engine : engines)
        checked(engine);
    return engines;
}

} // namespace

Program::Program(lp55::Source source)
    : source_(std::make_shared<const lp55::Source>(std::move(source))) {}

Program Program::read(const std::string& path) {
    return Program(lp55::Source::read(path));
}

Program Program::from_text(std::string text, std::string name) {
    if (text.size() > lp55::max_source_bytes)
        throw Error(
            {lp55::Diag::limit_exceeded, fmt::format("{} is larger than the limit of {} KiB", name,
                                                     lp55::max_source_bytes / 1024)},
            EFBIG);
    return Program({std::move(name), std::move(text)});
}

struct Device::State {
    lp55::SystemSysfs sysfs = lp55::SystemSysfs::from_environment();
    lp55::SystemClock clock;
    std::unique_ptr<lp55::Device> device;
    std::optional<Current> max_current;

    lp55::Image read(const lp55::Source& source, Warnings& warnings) const {
        auto file =
            read_program(source, {.chip = &device->chip(), .board = device->board_context()});
        if (file.board)
            device->respect_limits_of(*file.board);
        for (const auto& warning : file.warnings)
            warnings.push_back(warning.render());
        return std::move(file.image);
    }

    void load(const lp55::ProgramSet& programs, const LoadOptions& options,
              Warnings& warnings) const {
        const auto report = device->load(programs, {.run = options.run,
                                                    .verify = options.verify,
                                                    .current = options.current,
                                                    .max_current = max_current});
        for (const auto& warning : report.warnings)
            warnings.push_back(warning.text());
    }
};

Device::Device(const std::string& name, const DeviceOptions& options)
    : state_(std::make_unique<State>()) {
    state_->device =
        lp55::open_device({state_->sysfs, state_->clock}, device_choice(name, options));
    state_->max_current = options.max_current;
}

Device::Device(const lp55::Host& host) : state_(std::make_unique<State>()) {
    state_->device = open_device(host, {});
}

Device::Device(Device&&) noexcept = default;
Device& Device::operator=(Device&&) noexcept = default;
Device::~Device() = default;

Warnings Device::load(const std::vector<Assignment>& assignments, const LoadOptions& options) {
    if (assignments.empty())
        throw Error({lp55::Diag::empty_program, "no program was specified"}, EINVAL);
    Warnings warnings;
    lp55::ProgramSet programs{&state_->device->chip(), std::nullopt, {}};
    for (const auto& [engine, program, leds] : assignments) {
        if (std::ranges::count(assignments, checked(engine), &Assignment::engine) > 1)
            throw Error({lp55::Diag::redefinition,
                         fmt::format("engine{} is specified twice", engine.number())},
                        EINVAL);
        programs.assignments.push_back(
            {engine, single_program(state_->read(*program.source_, warnings), engine),
             leds.empty() ? std::nullopt
                          : std::optional(state_->device->board().parse_leds(leds))});
    }
    state_->load(programs, options, warnings);
    return warnings;
}

Warnings Device::load(Engine engine, const Program& program, const std::string& leds) {
    return load({{engine, program, leds}});
}

Warnings Device::load_image(const Program& image, const LoadOptions& options) {
    Warnings warnings;
    auto whole = state_->read(*image.source_, warnings);
    if (whole.engines().empty())
        throw Error({lp55::Diag::needs_engine, whole.name + " has no engine start addresses",
                     "load it into one engine"},
                    EINVAL);
    state_->load({&state_->device->chip(), without_padding(std::move(whole)), {}}, options,
                 warnings);
    return warnings;
}

void Device::run(const std::vector<Engine>& engines) {
    state_->device->run(each_checked(engines));
}

void Device::stop(const std::vector<Engine>& engines) {
    state_->device->stop(each_checked(engines));
}

bool Device::is_running(Engine engine) {
    return state_->device->status().engines[checked(engine)].activity ==
           lp55::EngineActivity::running;
}

Led Device::led(const std::string& name) const {
    const auto leds = state_->device->board().parse_leds(name).leds();
    if (leds.size() != 1)
        throw Error({lp55::Diag::invalid_led_list,
                     fmt::format("'{}' matches {} LEDs; expected exactly one", name, leds.size())},
                    EINVAL);
    return leds.front();
}

void Device::set_brightness(Led led, Level level) {
    state_->device->set_brightness(checked(led), level);
}

void Device::set_current(Led led, Current current) {
    state_->device->set_current(checked(led), current, state_->max_current);
}

void Device::set_variable_d(std::uint8_t value) {
    state_->device->set_variable_d(value);
}

} // namespace lp55kit
