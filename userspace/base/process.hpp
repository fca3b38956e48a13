// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <csignal>
#include <map>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace lp55 {

struct ProcessOptions {
    std::map<std::string, std::string> environment; ///< Added to ours.
    std::map<int, int> descriptors;                 ///< The child's number for each of ours.
    bool own_group = false;                         ///< Out of reach of the terminal's Ctrl-C.
};

/// A child process, which does not outlive this object or this program. No shell is involved.
/// A command that cannot be run says so, and exits with 127 or 126 as in a shell.
class Process {
public:
    explicit Process(const std::vector<std::string>& command, const ProcessOptions& options = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    /// Readable once the process has ended.
    int fd() const { return pidfd_.get(); }
    void signal(int number) const;
    /// Returns its exit status, or 128 plus the signal that ended it.
    int wait();

private:
    pid_t pid_;
    UniqueFd pidfd_;
    std::optional<int> status_;
};

struct Pipe {
    Pipe();

    UniqueFd reading;
    UniqueFd writing;
};

/// Waits until any of `fds` can be read or is closed, for `milliseconds` at most (-1 is for ever),
/// and tells which. A negative one is skipped. A signal ends the wait.
std::vector<bool> wait_readable(const std::vector<int>& fds, int milliseconds = -1);

/// While it lives, SIGINT, SIGTERM and SIGHUP can be read from it instead of ending this program.
class TerminationSignals {
public:
    TerminationSignals();
    TerminationSignals(const TerminationSignals&) = delete;
    TerminationSignals& operator=(const TerminationSignals&) = delete;
    ~TerminationSignals();

    int fd() const { return fd_.get(); }
    /// Returns the signal's number.
    int take() const;

private:
    UniqueFd fd_;
};

/// While it lives, the signals that end or stop a program wait.
class DeferredSignals {
public:
    DeferredSignals();
    DeferredSignals(const DeferredSignals&) = delete;
    DeferredSignals& operator=(const DeferredSignals&) = delete;
    ~DeferredSignals();

private:
    sigset_t previous_{};
};

} // namespace lp55
