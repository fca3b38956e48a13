// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/sysfs.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/process.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <dirent.h>
#include <fcntl.h>
#include <memory>
#include <sys/file.h>
#include <sys/utsname.h>
#include <unistd.h>

namespace lp55 {
namespace {

/// The largest file is the boot device tree, which arm64 limits to this.
constexpr std::size_t max_attribute_bytes = std::size_t{2} << 20;

} // namespace

std::optional<std::string> Sysfs::try_read(const std::string& path) {
    try {
        return read(path);
    } catch (const Error&) {
        return std::nullopt;
    }
}

SystemSysfs SystemSysfs::from_environment() {
    const char* root = std::getenv("LP55_SYSFS");
    return SystemSysfs(root != nullptr && *root != '\0' ? root : "/sys");
}

std::string SystemSysfs::resolve(const std::string& path) const {
    return path.starts_with("/sys/") ? root_ + path.substr(4) : path;
}

std::string SystemSysfs::read(const std::string& path) {
    return read_file(resolve(path), max_attribute_bytes);
}

void SystemSysfs::write(const std::string& path, std::string_view value) {
    const auto real = resolve(path);
    const auto fd = open_file(real, O_WRONLY | O_TRUNC);
    // The rest of a short write would reach the driver as a value of its own.
    const auto count = ::write(fd.get(), value.data(), value.size());
    const int code = count < 0 ? errno : EMSGSIZE;
    if (count != static_cast<ssize_t>(value.size()))
        throw errno_error("cannot write " + real, code);
}

std::vector<std::string> SystemSysfs::list(const std::string& path) {
    std::vector<std::string> names;
    const std::unique_ptr<DIR, int (*)(DIR*)> directory(opendir(resolve(path).c_str()), closedir);
    while (const dirent* entry = directory ? readdir(directory.get()) : nullptr)
        if (entry->d_name[0] != '.')
            names.emplace_back(entry->d_name);
    std::sort(names.begin(), names.end());
    return names;
}

bool SystemSysfs::exists(const std::string& path) {
    return access(resolve(path).c_str(), F_OK) == 0;
}

bool SystemSysfs::is_writable(const std::string& path) {
    // Opening an attribute changes nothing, and tells of a read-only mount too.
    return static_cast<bool>(UniqueFd(open(resolve(path).c_str(), O_WRONLY | O_CLOEXEC)));
}

std::string SystemSysfs::kernel_release() {
    if (const char* release = std::getenv("LP55_KERNEL_RELEASE"))
        return release;
    utsname system{};
    return uname(&system) == 0 ? system.release : "";
}

void SystemSysfs::exclusively(const std::string& device, const std::function<void()>& work) {
    const auto directory = open_file(resolve(device), O_RDONLY | O_DIRECTORY);
    if (flock(directory.get(), LOCK_EX) != 0) {
        const int code = errno;
        throw errno_error("cannot lock " + resolve(device), code);
    }
    const DeferredSignals deferred;
    work();
}

} // namespace lp55
