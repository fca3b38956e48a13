// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/driver_faults.hpp"

#include "base/strings.hpp"

#include <array>

namespace lp55 {
namespace {

using KernelVersion = std::array<unsigned, 3>;

/// Reads the beginning of "6.12.48+deb13-arm64".
std::optional<KernelVersion> parse_kernel_version(std::string_view release) {
    const auto fields = split(release.substr(0, release.find_first_not_of("0123456789.")), '.');
    if (fields.size() < 2)
        return std::nullopt;
    KernelVersion version{};
    for (std::size_t i = 0; i < std::min(fields.size(), version.size()); ++i)
        version[i] = parse_unsigned(fields[i]).value_or(0);
    return version;
}

} // namespace

DriverFaults find_driver_faults(Sysfs& sysfs) {
    // Our driver has none of these faults, whichever kernel it was built for.
    if (sysfs.exists("/sys/module/leds_lp55xx_common/parameters/revision"))
        return {};
    DriverFaults faults{.ignores_multi_led_outputs = true,
                        .kernel_release = std::string(trim(sysfs.kernel_release()))};
    if (const auto version = parse_kernel_version(faults.kernel_release)) {
        const auto is_within = [&](KernelVersion first, KernelVersion fixed) {
            return *version >= first && *version < fixed;
        };
        faults.self_test_assumes_nine_leds = *version < KernelVersion{6, 2, 0};
        // The fix, d6058316d16e, is in 6.18 and went to the two stable series of that time.
        faults.loads_wrong_engine =
            is_within({6, 11, 0}, {6, 12, 53}) || is_within({6, 13, 0}, {6, 17, 3});
    }
    return faults;
}

} // namespace lp55
