// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>

namespace lp55::fakes {

/// From now on, what this process mounts is seen only by it and its children. Without the right to
/// mount, it first becomes root in a user namespace of its own, which gives it no rights outside.
/// Throws Error if the system does not allow that.
void enter_private_mount_namespace();

/// Shows the directory `source` at `target` too, for as long as it lives.
class BindMount {
public:
    BindMount(const std::string& source, std::string target);
    ~BindMount();
    BindMount(const BindMount&) = delete;
    BindMount& operator=(const BindMount&) = delete;

private:
    std::string target_;
};

} // namespace lp55::fakes
