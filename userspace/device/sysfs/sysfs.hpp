// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

/// The interface between the tools and a driver's files. Paths begin with "/sys". Failures are
/// thrown as Error, with the driver's errno.
class Sysfs {
public:
    virtual ~Sysfs() = default;

    virtual std::string read(const std::string& path) = 0;
    /// The driver gets `value` in one piece.
    virtual void write(const std::string& path, std::string_view value) = 0;
    /// Sorted, and empty if `path` is no directory.
    virtual std::vector<std::string> list(const std::string& path) = 0;
    virtual bool exists(const std::string& path) = 0;

    virtual bool is_writable(const std::string& /*path*/) { return true; }

    /// Returns the release of the kernel behind these files, as `uname -r` gives it. Empty if it is
    /// not known.
    virtual std::string kernel_release() {
        return try_read("/proc/sys/kernel/osrelease").value_or("");
    }

    /// Does `work` without another of our tools on the same device, or a signal, coming between
    /// its steps.
    virtual void exclusively(const std::string& /*device*/, const std::function<void()>& work) {
        work();
    }

    /// Returns nothing if the file cannot be read.
    std::optional<std::string> try_read(const std::string& path);
};

/// Real files.
class SystemSysfs final : public Sysfs {
public:
    /// `root` stands in for "/sys". Other paths are used as they are.
    explicit SystemSysfs(std::string root) : root_(std::move(root)) {}

    /// Takes the root from LP55_SYSFS.
    static SystemSysfs from_environment();

    std::string read(const std::string& path) override;
    void write(const std::string& path, std::string_view value) override;
    std::vector<std::string> list(const std::string& path) override;
    bool exists(const std::string& path) override;
    bool is_writable(const std::string& path) override;
    /// LP55_KERNEL_RELEASE overrides it, for files that are not the running kernel's.
    std::string kernel_release() override;
    void exclusively(const std::string& device, const std::function<void()>& work) override;

private:
    std::string resolve(const std::string& path) const;

    std::string root_;
};

} // namespace lp55
