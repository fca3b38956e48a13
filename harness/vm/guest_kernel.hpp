// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/driver/engines.hpp"

#include <string>

namespace lp55::harness {

/// A built kernel that can serve as the guest.
class GuestKernel {
public:
    /// A quick guest has neither KASAN, lockdep nor SMP. LP55_QUICK_GUEST=1 makes every guest
    /// quick.
    enum class Flavour { debug, quick };

    /// Debian's source, configured by harness/kernel/, and built first if the cache lacks it.
    static GuestKernel standard(Flavour flavour = Flavour::debug);

    /// A developer's own. `tree` is source, which is built likewise into the cache, or a
    /// directory in which such a kernel has been built. "6.1" and "newest" name Debian's sources.
    static GuestKernel from_tree(const std::string& tree, Flavour flavour);

    std::string image() const { return directory_ + "/arch/x86/boot/bzImage"; }

    /// The directory with the lp55xx modules. The patched ones are built first if need be.
    std::string modules(fakes::DriverKind kind) const;

private:
    explicit GuestKernel(std::string directory) : directory_(std::move(directory)) {}

    std::string directory_;
};

} // namespace lp55::harness
