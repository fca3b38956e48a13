// SPDX-License-Identifier: GPL-2.0-only
#include "tests/kernel/worker.hpp"

#include "base/error.hpp"
#include "base/process.hpp"
#include "harness/guest/channel.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runner.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

namespace lp55::test {
namespace {

bool is_worker = false;

/// Binds or connects a new socket. The name is abstract, so it goes away with its socket.
UniqueFd named_socket(decltype(&connect) action, const std::string& name) {
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    name.copy(&address.sun_path[1], sizeof address.sun_path - 1);
    UniqueFd fd(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    if (action(fd.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0)
        return fd;
    if (errno != EADDRINUSE && errno != ECONNREFUSED)
        throw errno_error("cannot use the socket " + name, errno);
    return {};
}

bool is_own_user(int connection) {
    ucred peer{};
    socklen_t size = sizeof peer;
    return getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
           peer.uid == geteuid();
}

std::optional<harness::Packet> receive(harness::Channel& channel) {
    while (is_own_user(channel.fd()) && channel.fill())
        if (auto packet = channel.next())
            return packet;
    return std::nullopt;
}

void print_to(const std::string& path) {
    const auto file = open_file(path, O_WRONLY | O_APPEND);
    dup2(file.get(), STDOUT_FILENO);
    dup2(file.get(), STDERR_FILENO);
}

/// A request is a filter and a file for the output. The answer is the exit status.
[[noreturn]] void serve(const UniqueFd& listener, const UniqueFd& parent) {
    is_worker = true;
    // ctest waits until the case's own output is closed.
    print_to("/dev/null");
    while (!wait_readable({listener.get(), parent.get()})[1]) {
        harness::Channel client(UniqueFd(accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC)));
        if (const auto request = receive(client)) {
            GTEST_FLAG_SET(filter, request->at(0));
            print_to(request->at(1));
            const int status = run_selected_tests();
            std::fflush(stdout);
            client.send({std::to_string(status)});
        }
    }
    release_after_suite([] {});
    std::exit(0);
}

/// The worker must not keep `claim`, or it would look busy for ever.
void start_worker(const std::string& name, UniqueFd& claim) {
    const UniqueFd listener = named_socket(bind, name);
    const UniqueFd parent(static_cast<int>(syscall(SYS_pidfd_open, getppid(), 0)));
    const pid_t child = parent && listen(listener.get(), 1) == 0 ? fork() : -1;
    if (child < 0)
        throw errno_error("cannot start a worker", errno);
    if (child == 0) {
        claim = {};
        serve(listener, parent);
    }
}

} // namespace

void release_after_suite(void (*release)()) {
    static void (*put_off)() = nullptr;
    if (!is_worker)
        release();
    else if (const auto earlier = std::exchange(put_off, release); earlier && earlier != release)
        earlier();
}

int run_in_worker() {
    const char* quick = std::getenv("LP55_QUICK_GUEST");
    std::string name;
    UniqueFd claim;
    for (int job = 0; !claim; ++job) {
        name = fmt::format("lp55kit-tests/{}/{}/{}", getppid(), quick != nullptr ? quick : "", job);
        claim = named_socket(bind, name + "/busy");
    }
    UniqueFd connection = named_socket(connect, name);
    if (!connection) {
        start_worker(name, claim);
        connection = named_socket(connect, name);
    }

    const ScratchDirectory directory;
    const auto output = directory.add("output", "");
    harness::Channel worker(std::move(connection));
    worker.send({GTEST_FLAG_GET(filter), output});
    const auto answer = receive(worker);
    fmt::print("{}{}", contents(output), answer ? "" : "error: the worker died in this case\n");
    return answer ? std::stoi(answer->at(0)) : 1;
}

} // namespace lp55::test
