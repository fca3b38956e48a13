// SPDX-License-Identifier: GPL-2.0-only
#include "editor/server.hpp"

#include "base/strings.hpp"
#include "editor/api.hpp"
#include "editor/assets.hpp"

#include <algorithm>
#include <cerrno>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <httplib.h>
#include <sys/random.h>

namespace lp55::editor {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t worker_threads = 16;
constexpr std::size_t max_path_length = 256;

enum Status {
    ok = 200,
    bad_request = 400,
    forbidden = 403,
    not_found = 404,
    conflict = 409,
    gone = 410,
    unprocessable = 422,
    internal_error = 500,
};

std::string random_token() {
    std::array<unsigned char, 16> bytes{};
    if (getentropy(bytes.data(), bytes.size()) != 0)
        throw errno_error("cannot get random bytes", errno);
    return fmt::format("{:02x}", fmt::join(bytes, ""));
}

/// Its duration does not tell how much of a guess was right.
bool has_secret_prefix(std::string_view text, std::string_view secret) {
    if (text.size() < secret.size())
        return false;
    int difference = 0;
    for (std::size_t i = 0; i < secret.size(); ++i)
        difference |= text[i] ^ secret[i];
    return difference == 0;
}

/// Any port will do, since `ssh -L` may forward from another. What matters is that no name from the
/// DNS is accepted, which a site could point at this machine.
bool is_loopback_host(std::string_view host) {
    if (const auto colon = host.rfind(':');
        colon != std::string_view::npos && parse_unsigned(host.substr(colon + 1)))
        host = host.substr(0, colon);
    return host == loopback || host == "localhost" || host == "[::1]";
}

/// A browser sends no Origin when it navigates, and always sends one with a POST.
bool is_from_our_page(const httplib::Request& request) {
    const std::string host = request.get_header_value("Host");
    return is_loopback_host(host) &&
           (request.has_header("Origin") ? request.get_header_value("Origin") == "http://" + host
                                         : request.method != "POST");
}

/// The library applies its size limit only to a body that is sent plainly, with its length.
bool has_plain_framing(const httplib::Request& request) {
    return request.path.size() <= max_path_length && !request.has_header("Transfer-Encoding") &&
           !request.has_header("Content-Encoding") && !request.has_header("Range") &&
           (request.method == "GET" ||
            (request.method == "POST" && request.has_header("Content-Length")));
}

void reply(httplib::Response& response, int status, std::string body, const char* type) {
    response.status = status;
    // Given the body itself, the library would compress it, which takes longer than sending it.
    const std::size_t size = body.size();
    response.set_content_provider(
        size, type,
        [body = std::move(body)](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
            return sink.write(body.data() + offset, length);
        });
}

void reply_json(httplib::Response& response, int status, const Json& json) {
    reply(response, status, json.text(-1), "application/json");
}

void reply_error(httplib::Response& response, int status, const Problem& problem) {
    reply_json(response, status,
               Json::object({{"code", to_string(problem.code)}, {"message", problem.text()}}));
}

void serve_asset(const std::string& name, httplib::Response& response) {
    auto bytes = read_asset(name.empty() ? "index.html" : name);
    if (!bytes)
        return reply(response, not_found, "Not found.\n", "text/plain");
    reply(response, ok, std::move(*bytes),
          name.ends_with(".js")    ? "text/javascript; charset=utf-8"
          : name.ends_with(".css") ? "text/css; charset=utf-8"
          : name.ends_with(".svg") ? "image/svg+xml"
                                   : "text/html; charset=utf-8");
}

void answer(Api& api, const std::string& token, const httplib::Request& request,
            httplib::Response& response) {
    const std::string root = "/" + token + "/";
    if (!has_secret_prefix(request.path + "/", root) || !is_from_our_page(request))
        return reply(response, forbidden, "Forbidden. Open the URL that lp55edit printed.\n",
                     "text/plain");
    if (request.path.size() < root.size())
        return response.set_redirect(root);

    const std::string name = request.path.substr(root.size());
    constexpr std::string_view api_prefix = "api/";
    try {
        if (request.method == "POST" && name.starts_with(api_prefix))
            reply_json(response, ok,
                       api.call(name.substr(api_prefix.size()), Request(request.body)));
        else
            serve_asset(name, response);
    } catch (const UsageError& error) {
        reply_error(response, bad_request, error.problem());
    } catch (const Error& error) {
        reply_error(response,
                    error.code() == ESTALE    ? conflict
                    : error.code() == ENOBUFS ? gone
                                              : unprocessable,
                    error.problem());
    } catch (const std::exception& error) {
        reply_error(response, internal_error, {Diag::failed, error.what()});
    }
}

void configure(httplib::Server& http) {
    http.new_task_queue = [] { return new httplib::ThreadPool(worker_threads); };
    // An idle connection would hold a thread.
    http.set_keep_alive_max_count(1);
    http.set_keep_alive_timeout(2);
    http.set_tcp_nodelay(true);
    http.set_payload_max_length(Server::max_request_bytes);
    // The default, SO_REUSEPORT, would let a second server share the port.
    http.set_socket_options([](socket_t socket) {
        const int yes = 1;
        setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    http.set_default_headers(
        {{"Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
          "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
         {"Cross-Origin-Resource-Policy", "same-origin"},
         {"Referrer-Policy", "same-origin"},
         {"X-Content-Type-Options", "nosniff"},
         {"Cache-Control", "no-store"}});
    http.set_pre_routing_handler([](const httplib::Request& request, httplib::Response& response) {
        if (has_plain_framing(request))
            return httplib::Server::HandlerResponse::Unhandled;
        response.status = bad_request;
        return httplib::Server::HandlerResponse::Handled;
    });
}

} // namespace

Server::Server(Api& api, std::uint16_t port)
    : token_(random_token()), http_(std::make_unique<httplib::Server>()) {
    check_assets();
    configure(*http_);
    const auto handler = [this, &api](const httplib::Request& request,
                                      httplib::Response& response) {
        answer(api, token_, request, response);
    };
    http_->Get(".*", handler).Post(".*", handler);

    const int bound = port == 0                             ? http_->bind_to_any_port(loopback)
                      : http_->bind_to_port(loopback, port) ? port
                                                            : -1;
    if (const int code = errno; bound < 0)
        throw errno_error(fmt::format("cannot listen on {}:{}", loopback, port), code);
    port_ = static_cast<std::uint16_t>(bound);
    listener_ = std::thread([this] { http_->listen_after_bind(); });
    // Until then, stop() would have no effect.
    while (!http_->is_running())
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

Server::~Server() {
    http_->stop();
    listener_.join();
}

std::string Server::url() const {
    return fmt::format("http://{}:{}/{}/", loopback, port_, token_);
}

} // namespace lp55::editor
