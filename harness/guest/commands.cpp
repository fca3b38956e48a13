// SPDX-License-Identifier: GPL-2.0-only
#include "harness/guest/commands.hpp"

#include "base/process.hpp"

#include <cerrno>
#include <fcntl.h>
#include <unistd.h>

namespace lp55::harness {
namespace {

/// Feeds the command's standard input without ever blocking on it.
class StdinWriter {
public:
    StdinWriter(Channel& channel, UniqueFd pipe) : channel_(&channel), pipe_(std::move(pipe)) {
        fcntl(pipe_.get(), F_SETFL, O_NONBLOCK);
        channel_->send({"hungry"});
    }

    bool has_backlog() const { return !backlog_.empty(); }

    void receive() {
        channel_->fill();
        while (const auto packet = channel_->next()) {
            backlog_ += packet->at(1);
            if (packet->at(1).empty())
                pipe_ = {};
        }
    }

    void feed() {
        if (backlog_.empty())
            return;
        const auto count = write(pipe_.get(), backlog_.data(), backlog_.size());
        if (count < 0 && errno != EAGAIN)
            backlog_.clear();
        else if (count > 0 && backlog_.erase(0, static_cast<std::size_t>(count)).empty())
            channel_->send({"hungry"});
    }

private:
    Channel* channel_;
    UniqueFd pipe_;
    std::string backlog_;
};

void forward(const Channel& channel, const char* verb, UniqueFd& pipe) {
    if (auto data = read_some(pipe.get()); data.empty())
        pipe = {};
    else
        channel.send({verb, std::move(data)});
}

} // namespace

int run_command(Channel& channel, const std::vector<std::string>& command) {
    Pipe input;
    Pipe output;
    Pipe errors;
    ProcessOptions options;
    options.descriptors = {{STDIN_FILENO, input.reading.get()},
                           {STDOUT_FILENO, output.writing.get()},
                           {STDERR_FILENO, errors.writing.get()}};
    Process child(command, options);
    input.reading = {};
    output.writing = {};
    errors.writing = {};

    StdinWriter feeder(channel, std::move(input.writing));
    for (;;) {
        constexpr int retry_ms = 10;
        // The child comes first, so that all it wrote is seen by the time its end is.
        const auto ready =
            wait_readable({child.fd(), output.reading.get(), errors.reading.get(), channel.fd()},
                          feeder.has_backlog() ? retry_ms : -1);
        if (ready[1])
            forward(channel, "stdout", output.reading);
        if (ready[2])
            forward(channel, "stderr", errors.reading);
        if (ready[0] && !ready[1] && !ready[2])
            return child.wait();
        if (ready[3])
            feeder.receive();
        feeder.feed();
    }
}

} // namespace lp55::harness
