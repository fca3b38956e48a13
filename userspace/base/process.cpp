// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"

#include "base/error.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

namespace lp55 {
namespace {

sigset_t termination_signals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        sigaddset(&signals, number);
    return signals;
}

[[noreturn]] void become(std::vector<std::string> command, const ProcessOptions& options) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const sigset_t signals = termination_signals();
    sigprocmask(SIG_UNBLOCK, &signals, nullptr);
    if (options.own_group)
        setpgid(0, 0);
    for (const auto& [name, value] : options.environment)
        setenv(name.c_str(), value.c_str(), 1);

    // Copy all out of the way first, since one's new number may be another's old one.
    constexpr int out_of_the_way = 64;
    auto descriptors = options.descriptors;
    for (auto& [theirs, ours] : descriptors)
        ours = fcntl(ours, F_DUPFD_CLOEXEC, out_of_the_way);
    for (const auto& [theirs, ours] : descriptors)
        dup2(ours, theirs);

    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (auto& word : command)
        words.push_back(word.data());
    words.push_back(nullptr);
    execvp(words[0], words.data());

    const int code = errno;
    const bool lacks_interpreter =
        code == ENOENT && command[0].find('/') != std::string::npos && access(words[0], F_OK) == 0;
    dprintf(STDERR_FILENO, "%s%s\n", errno_error("cannot run " + command[0], code).what(),
            lacks_interpreter ? "; its interpreter is missing, or its #! line ends in CRLF" : "");
    _exit(code == ENOENT ? 127 : 126);
}

} // namespace

Process::Process(const std::vector<std::string>& command, const ProcessOptions& options)
    : pid_(fork()) {
    if (pid_ == 0)
        become(command, options);
    if (pid_ > 0)
        pidfd_ = UniqueFd(static_cast<int>(syscall(SYS_pidfd_open, pid_, 0)));
    if (!pidfd_) {
        const int code = errno;
        throw errno_error("cannot start " + command.at(0), code);
    }
}

Process::~Process() {
    signal(SIGKILL);
    wait();
}

void Process::signal(int number) const {
    if (!status_)
        kill(pid_, number);
}

int Process::wait() {
    if (!status_) {
        int status = 0;
        while (waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
        }
        status_ = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    }
    return *status_;
}

Pipe::Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
        throw errno_error("cannot create a pipe", EMFILE);
    reading = UniqueFd(ends[0]);
    writing = UniqueFd(ends[1]);
}

std::vector<bool> wait_readable(const std::vector<int>& fds, int milliseconds) {
    std::vector<pollfd> polled;
    polled.reserve(fds.size());
    for (const int fd : fds)
        polled.push_back({fd, POLLIN, 0});
    poll(polled.data(), polled.size(), milliseconds);
    std::vector<bool> ready;
    ready.reserve(fds.size());
    for (const auto& each : polled)
        ready.push_back(each.revents != 0);
    return ready;
}

TerminationSignals::TerminationSignals() {
    const sigset_t signals = termination_signals();
    sigprocmask(SIG_BLOCK, &signals, nullptr);
    fd_ = UniqueFd(signalfd(-1, &signals, SFD_CLOEXEC));
}

TerminationSignals::~TerminationSignals() {
    const sigset_t signals = termination_signals();
    sigprocmask(SIG_UNBLOCK, &signals, nullptr);
}

int TerminationSignals::take() const {
    signalfd_siginfo information{};
    return read(fd_.get(), &information, sizeof(information)) > 0
               ? static_cast<int>(information.ssi_signo)
               : SIGTERM;
}

DeferredSignals::DeferredSignals() {
    sigset_t deferred;
    sigemptyset(&deferred);
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGPIPE})
        sigaddset(&deferred, signal);
    pthread_sigmask(SIG_BLOCK, &deferred, &previous_);
}

DeferredSignals::~DeferredSignals() {
    pthread_sigmask(SIG_SETMASK, &previous_, nullptr);
}

} // namespace lp55
