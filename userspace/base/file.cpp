// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"

#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/unfinished_files.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <fcntl.h>
#include <memory>
#include <sys/stat.h>
#include <unistd.h>

namespace lp55 {
namespace {

constexpr std::size_t buffer_size = 65536;

/// Replacing a symbolic link's target keeps the link.
std::string follow_links(const std::string& path) {
    const std::unique_ptr<char, void (*)(void*)> real(realpath(path.c_str(), nullptr), std::free);
    return real ? real.get() : path;
}

mode_t default_mode() {
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

} // namespace

UniqueFd::~UniqueFd() {
    if (fd_ >= 0)
        close(fd_);
}

UniqueFd open_file(const std::string& path, int flags) {
    UniqueFd fd(open(path.c_str(), flags | O_CLOEXEC, 0666));
    if (!fd) {
        const int code = errno;
        throw errno_error("cannot open " + path, code);
    }
    return fd;
}

std::string read_all(int fd, const std::string& name, std::size_t limit) {
    std::string data;
    std::array<char, 8192> chunk{};
    for (;;) {
        const auto count = read(fd, chunk.data(), chunk.size());
        if (count == 0)
            return data;
        if (count > 0)
            data.append(chunk.data(), static_cast<std::size_t>(count));
        else if (const int code = errno; code != EINTR)
            throw errno_error("cannot read " + name, code);
        if (data.size() > limit)
            throw Error({Diag::limit_exceeded,
                         fmt::format("{} is larger than the limit of {} KiB", name, limit / 1024)},
                        EFBIG);
    }
}

std::string read_some(int fd) {
    std::array<char, 8192> chunk{};
    const auto count = TEMP_FAILURE_RETRY(read(fd, chunk.data(), chunk.size()));
    return {chunk.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
}

std::string read_file(const std::string& path, std::size_t limit) {
    return read_all(open_file(path, O_RDONLY).get(), path, limit);
}

void write_all(int fd, const std::string& name, std::string_view data) {
    while (!data.empty()) {
        const auto count = write(fd, data.data(), data.size());
        if (count >= 0)
            data.remove_prefix(static_cast<std::size_t>(count));
        else if (const int code = errno; code != EINTR)
            throw errno_error("cannot write " + name, code);
    }
}

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
    if (path == "-") {
        fd_ = UniqueFd(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
        return;
    }
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        fd_ = open_file(path, O_WRONLY);
        return;
    }
    target_ = follow_links(path);
    std::string pattern = target_ + ".XXXXXX";
    const DeferredSignals until_it_is_listed;
    fd_ = UniqueFd(mkostemp(pattern.data(), O_CLOEXEC));
    if (!fd_) {
        const int code = errno;
        throw errno_error("cannot write " + name_, code);
    }
    temporary_ = pattern;
    unfinished_files::add(temporary_);
    fchmod(fd_.get(), exists ? old.st_mode & 07777 : default_mode());
}

OutputFile::~OutputFile() {
    if (temporary_.empty())
        return;
    unlink(temporary_.c_str());
    unfinished_files::forget(temporary_);
}

void OutputFile::write(std::string_view data) {
    buffer_ += data;
    if (buffer_.size() >= buffer_size)
        flush();
}

void OutputFile::flush() {
    write_all(fd_.get(), name_, buffer_);
    buffer_.clear();
}

void OutputFile::commit() {
    flush();
    if (temporary_.empty())
        return;
    if (fsync(fd_.get()) != 0 || rename(temporary_.c_str(), target_.c_str()) != 0) {
        const int code = errno;
        throw errno_error("cannot write " + name_, code);
    }
    unfinished_files::forget(std::exchange(temporary_, ""));
}

bool is_same_file(const std::string& one, const std::string& other) {
    struct stat a {};
    struct stat b {};
    return stat(one.c_str(), &a) == 0 && stat(other.c_str(), &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

std::string make_temporary_directory(const std::string& prefix) {
    const char* base = std::getenv("TMPDIR");
    auto path =
        fmt::format("{}/{}-XXXXXX", base != nullptr && *base != '\0' ? base : "/tmp", prefix);
    if (mkdtemp(path.data()) == nullptr) {
        const int code = errno;
        throw errno_error("cannot create " + path, code);
    }
    return path;
}

void write_file(const std::string& path, std::string_view data) {
    OutputFile file(path);
    file.write(data);
    file.commit();
}

} // namespace lp55
