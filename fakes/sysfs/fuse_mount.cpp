// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/sysfs/fuse_mount.hpp"

#include "base/error.hpp"

#define FUSE_USE_VERSION 31
#include <fuse.h>
#include <fuse_lowlevel.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <unistd.h>

namespace lp55::fakes {

struct FuseMount::Operations {
    using Kind = FakeSysfs::Node::Kind;

    static FuseMount& mount() { return *static_cast<FuseMount*>(fuse_get_context()->private_data); }

    static std::string full(const char* path) {
        return path == std::string_view("/") ? "/sys" : std::string("/sys") + path;
    }

    static const FakeSysfs::Node* find(const char* path) {
        return mount().sysfs_->find(full(path));
    }

    /// As in sysfs, a value is taken once for each reading from the start of an open file.
    static std::map<std::uint64_t, std::string>& values() {
        static std::map<std::uint64_t, std::string> by_handle;
        return by_handle;
    }

    static void* init(fuse_conn_info* /*connection*/, fuse_config* config) {
        // Attributes come and go, and every read and write must reach its handler.
        config->entry_timeout = config->attr_timeout = config->negative_timeout = 0;
        config->direct_io = 1;
        return &mount();
    }

    static int getattr(const char* path, struct stat* status, fuse_file_info* /*file*/) {
        const auto* node = find(path);
        if (node == nullptr)
            return -ENOENT;
        *status = {};
        const Kind kind = node->kind;
        status->st_mode = node->mode | (kind == Kind::directory ? S_IFDIR
                                        : kind == Kind::link    ? S_IFLNK
                                                                : S_IFREG);
        status->st_size = kind == Kind::attribute ? static_cast<off_t>(node->size) : 0;
        status->st_nlink = 1;
        status->st_uid = getuid();
        status->st_gid = getgid();
        return 0;
    }

    static int readlink(const char* path, char* buffer, std::size_t size) {
        const auto* node = find(path);
        if (node == nullptr || node->kind != Kind::link)
            return -EINVAL;
        const auto from = std::filesystem::path(full(path)).parent_path();
        const auto target = std::filesystem::path(node->target).lexically_relative(from).string();
        buffer[target.copy(buffer, size - 1)] = '\0';
        return 0;
    }

    static int readdir(const char* path, void* buffer, fuse_fill_dir_t fill, off_t /*offset*/,
                       fuse_file_info* /*file*/, fuse_readdir_flags /*flags*/) {
        auto names = mount().sysfs_->list(full(path));
        names.insert(names.begin(), {".", ".."});
        for (const auto& name : names)
            fill(buffer, name.c_str(), nullptr, 0, {});
        return 0;
    }

    static int open(const char* path, fuse_file_info* file) {
        static std::uint64_t handles = 0;
        const auto* node = find(path);
        if (node == nullptr)
            return -ENOENT;
        const int access = file->flags & O_ACCMODE;
        if ((access != O_WRONLY && !node->show) || (access != O_RDONLY && !node->store))
            return -EACCES;
        file->fh = ++handles;
        return 0;
    }

    static int create(const char* /*path*/, mode_t /*mode*/, fuse_file_info* /*file*/) {
        return -EACCES;
    }

    static int truncate(const char* /*path*/, off_t /*size*/, fuse_file_info* /*file*/) {
        return 0;
    }

    static int release(const char* /*path*/, fuse_file_info* file) {
        values().erase(file->fh);
        return 0;
    }

    static int guarded(const std::function<std::size_t()>& access) {
        try {
            mount().before_access_();
            return static_cast<int>(access());
        } catch (const Error& error) {
            return -error.code();
        }
    }

    static int read(const char* path, char* buffer, std::size_t size, off_t offset,
                    fuse_file_info* file) {
        return guarded([&] {
            if (offset == 0 || !values().contains(file->fh))
                values()[file->fh] = mount().sysfs_->read(full(path));
            const auto& value = values()[file->fh];
            return value.copy(buffer, size,
                              std::min(static_cast<std::size_t>(offset), value.size()));
        });
    }

    static int write(const char* path, const char* buffer, std::size_t size, off_t /*offset*/,
                     fuse_file_info* /*file*/) {
        return guarded([&] {
            const std::size_t taken = std::min(size, FakeSysfs::page_size);
            mount().sysfs_->write(full(path), {buffer, taken});
            return taken;
        });
    }

    static fuse_operations table() {
        fuse_operations operations{};
        operations.init = init;
        operations.getattr = getattr;
        operations.readlink = readlink;
        operations.readdir = readdir;
        operations.open = open;
        operations.create = create;
        operations.truncate = truncate;
        operations.release = release;
        operations.read = read;
        operations.write = write;
        return operations;
    }
};

FuseMount::FuseMount(FakeSysfs& sysfs, std::function<void()> before_access)
    : sysfs_(&sysfs), before_access_(std::move(before_access)) {
    if (access("/dev/fuse", R_OK | W_OK) != 0) {
        const int code = errno;
        throw errno_error("cannot use /dev/fuse", code);
    }
    directory_ = make_temporary_directory("lp55fake");

    std::string name = "lp55fake";
    std::array words{name.data()};
    fuse_args arguments = FUSE_ARGS_INIT(words.size(), words.data());
    const fuse_operations operations = Operations::table();
    fuse_ = fuse_new(&arguments, &operations, sizeof(operations), this);
    fuse_opt_free_args(&arguments);
    if (fuse_ != nullptr && fuse_mount(fuse_, directory_.c_str()) == 0)
        return;
    if (fuse_ != nullptr)
        fuse_destroy(fuse_);
    rmdir(directory_.c_str());
    throw Error("cannot mount a FUSE file system");
}

FuseMount::~FuseMount() {
    fuse_unmount(fuse_);
    fuse_destroy(fuse_);
    rmdir(directory_.c_str());
}

int FuseMount::fd() const {
    return fuse_session_fd(fuse_get_session(fuse_));
}

void FuseMount::serve_request() {
    fuse_session* session = fuse_get_session(fuse_);
    fuse_buf request{};
    if (fuse_session_receive_buf(session, &request) > 0)
        fuse_session_process_buf(session, &request);
    std::free(request.mem);
}

} // namespace lp55::fakes
