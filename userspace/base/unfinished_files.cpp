// SPDX-License-Identifier: GPL-2.0-only
#include "base/unfinished_files.hpp"

#include "base/process.hpp"

#include <csignal>
#include <map>
#include <unistd.h>

namespace lp55::unfinished_files {
namespace {

/// The process that made each file is recorded, since a child must not remove its parent's. It
/// changes only while signals wait.
std::map<std::string, pid_t> makers;

void remove_and_die(int signal) {
    for (const auto& [path, maker] : makers)
        if (maker == getpid())
            unlink(path.c_str());
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

} // namespace

void add(const std::string& path) {
    const DeferredSignals deferred;
    makers.emplace(path, getpid());
}

void forget(const std::string& path) {
    const DeferredSignals deferred;
    makers.erase(path);
}

void remove_on_signals() {
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) {
        struct sigaction action {};
        if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != SIG_DFL)
            continue;
        action.sa_handler = remove_and_die;
        sigaction(signal, &action, nullptr);
    }
}

} // namespace lp55::unfinished_files
