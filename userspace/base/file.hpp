// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/byte_sink.hpp"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

namespace lp55 {

/// Owns a file descriptor.
class UniqueFd {
public:
    UniqueFd() = default;
    explicit UniqueFd(int fd) : fd_(fd) {}
    UniqueFd(UniqueFd&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
    UniqueFd& operator=(UniqueFd&& other) noexcept {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~UniqueFd();

    int get() const { return fd_; }
    explicit operator bool() const { return fd_ >= 0; }

private:
    int fd_ = -1;
};

UniqueFd open_file(const std::string& path, int flags);

/// Reads to the end, and refuses more than `limit` bytes. `name` is for messages.
std::string read_all(int fd, const std::string& name, std::size_t limit);
/// What one read gives. Empty at the end, and after an error.
std::string read_some(int fd);
std::string read_file(const std::string& path, std::size_t limit);
void write_all(int fd, const std::string& name, std::string_view data);

/// Where a result goes. A regular file is replaced in one step by commit(), and is otherwise left
/// as it was; "-" (standard output), pipes and devices are written as they are.
class OutputFile final : public ByteSink {
public:
    explicit OutputFile(const std::string& path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile() override;

    void write(std::string_view data) override;
    void flush() override;
    void commit();

private:
    std::string name_;
    std::string target_;
    std::string temporary_;
    std::string buffer_;
    UniqueFd fd_;
};

bool is_same_file(const std::string& one, const std::string& other);

/// Makes a new directory, for this user only, where temporary files go.
std::string make_temporary_directory(const std::string& prefix);

void write_file(const std::string& path, std::string_view data);

} // namespace lp55
