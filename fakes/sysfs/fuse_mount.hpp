// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"
#include "fakes/sysfs/fake_sysfs.hpp"

#include <functional>
#include <string>

struct fuse;

namespace lp55::fakes {

/// Shows a FakeSysfs in a temporary directory.
class FuseMount {
public:
    /// `before_access` is called before each handler. Throws Error if FUSE cannot be used.
    FuseMount(FakeSysfs& sysfs, std::function<void()> before_access);
    FuseMount(const FuseMount&) = delete;
    FuseMount& operator=(const FuseMount&) = delete;
    ~FuseMount();

    /// Stands for "/sys".
    const std::string& directory() const { return directory_; }

    /// Readable when a request is waiting.
    int fd() const;
    void serve_request();

private:
    struct Operations;

    FakeSysfs* sysfs_;
    std::function<void()> before_access_;
    std::string directory_;
    fuse* fuse_ = nullptr;
};

} // namespace lp55::fakes
