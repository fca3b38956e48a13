// SPDX-License-Identifier: GPL-2.0-only
// The guest's process 1. It starts from the host's root directory, shared read-only, and then
// serves the host's requests.
#include "base/error.hpp"
#include "device/sysfs/sysfs.hpp"
#include "harness/guest/commands.hpp"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

using namespace lp55;
using namespace lp55::harness;

void check(long result, const std::string& action) {
    if (const int code = errno; result < 0)
        throw errno_error("cannot " + action, code);
}

void mount_on(const std::string& directory, const char* type, const char* options = "",
              const char* source = "none") {
    mkdir(directory.c_str(), 0755);
    check(mount(source, directory.c_str(), type, 0, options), "mount " + directory);
}

/// Makes every file look writable, and keeps the changes in memory.
void set_up_root() {
    mount_on("/run", "tmpfs");
    mkdir("/run/changes", 0755);
    mkdir("/run/scratch", 0755);
    mount_on("/run/root", "overlay", "lowerdir=/,upperdir=/run/changes,workdir=/run/scratch");
    check(chroot("/run/root"), "change the root");
    check(chdir("/"), "enter the root");
    mount_on("/proc", "proc");
    mount_on("/sys", "sysfs");
    mount_on("/sys/kernel/debug", "debugfs");
    mount_on("/dev", "devtmpfs");
    mount_on("/dev/pts", "devpts");
    check(symlink("/proc/self/fd", "/dev/fd"), "create /dev/fd");
    check(symlink("fd/0", "/dev/stdin"), "create /dev/stdin");
    check(symlink("fd/1", "/dev/stdout"), "create /dev/stdout");
    check(symlink("fd/2", "/dev/stderr"), "create /dev/stderr");
}

/// The port appears a little after the kernel has started us.
UniqueFd open_port(Sysfs& files) {
    for (;; usleep(10'000))
        for (const auto& name : files.list("/dev"))
            if (name.starts_with("vport"))
                return open_file("/dev/" + name, O_RDWR);
}

Packet serve(const Packet& request, Channel& channel, Sysfs& files) {
    const std::string& verb = request.at(0);
    const std::string& subject = request.at(1);
    if (verb == "read")
        return {files.read(subject)};
    if (verb == "list")
        return files.list(subject);
    if (verb == "exists")
        return {files.exists(subject) ? "yes" : "no"};
    if (verb == "run")
        return {std::to_string(run_command(channel, {request.begin() + 1, request.end()}))};

    if (verb == "write") {
        files.write(subject, request.at(2));
    } else if (verb == "setenv") {
        setenv(subject.c_str(), request.at(2).c_str(), 1);
    } else if (verb == "insmod") {
        check(syscall(SYS_finit_module, open_file(subject, O_RDONLY).get(), "", 0),
              "load " + subject);
    } else if (verb == "rmmod") {
        check(syscall(SYS_delete_module, subject.c_str(), O_NONBLOCK), "remove " + subject);
    } else if (verb == "enter") {
        mount_on(subject, "9p", "trans=virtio,version=9p2000.L,msize=262144,cache=mmap", "work");
        check(chdir(subject.c_str()), "enter " + subject);
    } else {
        throw errno_error("cannot " + verb, ENOSYS);
    }
    return {};
}

void answer(const Packet& request, Channel& channel, Sysfs& files) {
    // Input that came too late for the last command.
    if (request.at(0) == "stdin")
        return;
    try {
        Packet reply = serve(request, channel, files);
        reply.insert(reply.begin(), "ok");
        channel.send(reply);
    } catch (const Error& error) {
        channel.send({"error", std::to_string(error.code()), error.what()});
    }
    while (waitpid(-1, nullptr, WNOHANG) > 0) {
    }
}

} // namespace

int main() {
    if (getpid() != 1) {
        std::fputs("lp55vm-init: this runs only inside lp55vm's guest\n", stderr);
        return 2;
    }
    try {
        set_up_root();
        SystemSysfs files("/sys");
        Channel channel(open_port(files));
        channel.send({"ok"});
        for (;;) {
            // The port reads as ended until it has heard that the host is connected.
            if (!channel.fill())
                usleep(10'000);
            while (const auto request = channel.next())
                answer(*request, channel, files);
        }
    } catch (const std::exception& error) {
        std::fprintf(stderr, "lp55vm-init: %s\n", error.what());
        return 1;
    }
}
