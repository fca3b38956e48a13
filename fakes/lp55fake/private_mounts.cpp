// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/lp55fake/private_mounts.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <unistd.h>
#include <utility>

namespace lp55::fakes {
namespace {

void check_call(int result, const char* action) {
    if (const int code = errno; result != 0)
        throw errno_error(action, code);
}

void write_setting(const std::string& path, const std::string& value) {
    write_all(open_file(path, O_WRONLY).get(), path, value);
}

/// As root, since many scripts for LEDs begin by checking that they are.
void enter_user_namespace() {
    const auto user = geteuid();
    const auto group = getegid();
    check_call(unshare(CLONE_NEWUSER | CLONE_NEWNS), "cannot create a user namespace");
    write_setting("/proc/self/setgroups", "deny");
    write_setting("/proc/self/uid_map", fmt::format("0 {} 1", user));
    write_setting("/proc/self/gid_map", fmt::format("0 {} 1", group));
}

} // namespace

void enter_private_mount_namespace() {
    try {
        if (unshare(CLONE_NEWNS) != 0)
            enter_user_namespace();
        // Otherwise a new mount would propagate back to the namespace that we came from.
        check_call(mount(nullptr, "/", nullptr, MS_REC | MS_SLAVE, nullptr),
                   "cannot make the mounts private");
    } catch (const Error& error) {
        throw Error({Diag::unsupported, error.what(),
                     "--sys requires root or unprivileged user namespaces, which a container, a "
                     "sysctl or AppArmor can forbid; omit --sys and use $LP55_SYSFS, or use "
                     "lp55vm, which has a real /sys"},
                    error.code());
    }
}

BindMount::BindMount(const std::string& source, std::string target) : target_(std::move(target)) {
    check_call(mount(source.c_str(), target_.c_str(), nullptr, MS_BIND, nullptr),
               "cannot make a bind mount");
}

BindMount::~BindMount() {
    umount2(target_.c_str(), MNT_DETACH);
}

} // namespace lp55::fakes
