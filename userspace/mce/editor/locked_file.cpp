// SPDX-License-Identifier: GPL-2.0-only
#include "mce/editor/locked_file.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"
#include "base/source.hpp"

#include <cerrno>
#include <fcntl.h>
#include <filesystem>
#include <sys/file.h>
#include <unistd.h>

namespace lp55::mce {

LockedFile::LockedFile(const std::string& path) : name_(path) {
    std::error_code error;
    const auto target = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
    if (error)
        throw errno_error("cannot open " + path, error.value());
    target_ = target;
    // The name is fixed, so that the next editor clears away what a killed one left.
    temporary_ = target.parent_path() / ("." + target.filename().string() + ".new-lp55");
    directory_ = open_file(target.parent_path(), O_RDONLY | O_DIRECTORY);
    while (flock(directory_.get(), LOCK_EX) != 0)
        if (errno != EINTR)
            check(-1, "lock");

    struct stat status {};
    if (lstat(target_.c_str(), &status) != 0)
        check(errno == ENOENT ? 0 : -1, "open");
    else if (S_ISREG(status.st_mode))
        status_ = status;
    else
        throw Error({Diag::cannot_edit, path + " is neither a regular file nor a link to one"},
                    EINVAL);
}

void LockedFile::check(int result, const std::string& action) const {
    if (const int code = errno; result < 0)
        throw errno_error("cannot " + action + " " + name_, code);
}

std::optional<std::string> LockedFile::read() const {
    return status_ ? std::optional(read_file(target_, max_source_bytes)) : std::nullopt;
}

void LockedFile::replace(std::string_view bytes) const {
    unlink(temporary_.c_str());
    const int fd =
        open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, status_ ? 0600 : 0644);
    check(fd, "write");
    const UniqueFd file(fd);
    try {
        write_all(fd, name_, bytes);
        if (status_) {
            check(fchown(fd, status_->st_uid, status_->st_gid), "preserve the owner of");
            check(fchmod(fd, status_->st_mode & 07777), "preserve the mode of");
        }
        check(fsync(fd), "write");
        check(rename(temporary_.c_str(), target_.c_str()), "replace");
    } catch (const Error&) {
        unlink(temporary_.c_str());
        throw;
    }
    check(fsync(directory_.get()), "sync the directory of");
}

void LockedFile::remove() const {
    unlink(temporary_.c_str());
    check(unlink(target_.c_str()), "delete");
    check(fsync(directory_.get()), "sync the directory of");
}

} // namespace lp55::mce
