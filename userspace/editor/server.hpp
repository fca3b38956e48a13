// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <thread>

namespace httplib {
class Server;
}

namespace lp55::editor {

class Api;

/// Serves the page and its API on the loopback interface, for as long as it lives. Every path
/// begins with a random token, so the page's relative links carry it and no cookie is needed. (A
/// cookie would also be sent to every other server on this host.)
class Server {
public:
    static constexpr std::size_t max_request_bytes = 4 << 20;

    /// Port 0 is any free one. Throws Error if it cannot listen. `api` must outlive this.
    Server(Api& api, std::uint16_t port);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    /// Waits for the requests that are being answered.
    ~Server();

    std::uint16_t port() const { return port_; }
    const std::string& token() const { return token_; }
    std::string url() const;

private:
    std::string token_;
    std::uint16_t port_ = 0;
    std::unique_ptr<httplib::Server> http_;
    std::thread listener_;
};

} // namespace lp55::editor
