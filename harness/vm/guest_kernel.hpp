// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/driver/engines.hpp"

#include <string>

namespace lp55::harness {

/// A built kernel that can serve as the guest.
class GuestKernel {
public:
    /// Debian's source with harness/kernel/guest.config, built first if the cache lacks it.
    static GuestKernel standard();

    /// A developer's own. `tree` is source, which is built with guest.config into the cache, or a
    /// folder in which such a kernel has been built.
    static GuestKernel from_tree(const std::string& tree);

    std::string image() const { return folder_ + "/arch/x86/boot/bzImage"; }

    /// The folder with the lp55xx modules. The patched ones are built first if need be.
    std::string modules(fakes::DriverKind kind) const;

private:
    explicit GuestKernel(std::string folder) : folder_(std::move(folder)) {}

    std::string folder_;
};

} // namespace lp55::harness
