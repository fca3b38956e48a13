// SPDX-License-Identifier: GPL-2.0-only
#include "editor/device_link.hpp"

#include "editor/design.hpp"
#include "report/load_report.hpp"

namespace lp55::editor {

Json DeviceLink::load(const Design& design) {
    const std::scoped_lock lock(mutex_);
    const auto device = open_device(host_, choice_);
    const ReadPrograms read = design.programs_for(*device);
    if (read.named_board)
        device->respect_limits_of(*read.named_board);
    const LoadOptions options{.current = current_,
                              .max_current = choice_.currents.users_limit,
                              .knows_engine_order = read.is_compiled_image};
    const Diagnostics findings = check_before_loading(*device, read.programs);
    return load_report_json(*device, device->load(read.programs, options), options, findings);
}

void DeviceLink::set_variable_d(std::uint8_t value) {
    const std::scoped_lock lock(mutex_);
    open_device(host_, choice_)->set_variable_d(value);
}

void DeviceLink::stop() {
    const std::scoped_lock lock(mutex_);
    open_device(host_, choice_)->stop({all_engines.begin(), all_engines.end()});
}

} // namespace lp55::editor
