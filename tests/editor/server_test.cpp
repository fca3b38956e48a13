// SPDX-License-Identifier: GPL-2.0-only
#include "editor/server.hpp"
#include "mce/editor/locked_file.hpp"
#include "tests/editor/fixture.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/socket.h>

namespace lp55::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class EditorServer : public testing::Test, public EditorFixture {
protected:
    /// Writes the bytes as they are, which an HTTP library would not.
    UniqueFd send(const std::string& bytes) const {
        UniqueFd connection(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
        const sockaddr_in address{AF_INET, htons(server.port()), {htonl(INADDR_LOOPBACK)}, {}};
        EXPECT_EQ(
            connect(connection.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address),
            0);
        write_all(connection.get(), "the socket", bytes);
        return connection;
    }

    static std::string reply_on(const UniqueFd& connection) {
        std::string reply;
        for (std::string more; !(more = read_some(connection.get())).empty();)
            reply += more;
        return reply;
    }

    std::string get(const std::string& target) const {
        return reply_on(send(fmt::format("GET {} HTTP/1.1\r\n{}\r\n", target, own_headers)));
    }

    static std::string post(const std::string& target, const std::string& headers,
                            const std::string& body) {
        return fmt::format("POST {} HTTP/1.1\r\n{}Content-Length: {}\r\n\r\n{}", target, headers,
                           body.size(), body);
    }

    static std::string headers_for(const std::string& host, const std::string& origin) {
        return fmt::format("Host: {}\r\nOrigin: {}\r\n", host, origin);
    }

    editor::Server server{*api, 0};
    const std::string own_host = fmt::format("127.0.0.1:{}", server.port());
    const std::string own_headers = headers_for(own_host, "http://" + own_host);
    const std::string top = "/" + server.token() + "/";
    const std::string save = R"({"name": "a.lp", "text": "saved"})";
};

TEST_F(EditorServer, ListensOnLoopbackOnlyAndSharesItsPortWithNobody) {
    EXPECT_THAT(contents("/proc/self/net/tcp"),
                HasSubstr(fmt::format("{:08X}:{:04X} 00000000:0000 0A", htonl(INADDR_LOOPBACK),
                                      server.port())));
    EXPECT_EQ(errno_of([&] { editor::Server(*api, server.port()); }), EADDRINUSE);
    EXPECT_THAT(server.token(), testing::MatchesRegex("[0-9a-f]{32}"));
    EXPECT_NE(editor::Server(*api, 0).token(), server.token());
}

TEST_F(EditorServer, ServesThePageAndCodeMirrorAndNoOtherFile) {
    EXPECT_THAT(get(top), testing::AllOf(StartsWith("HTTP/1.1 200"), HasSubstr("<title>lp55edit"),
                                         HasSubstr("script-src 'self'")));
    EXPECT_THAT(get(top + "codemirror/lib/codemirror.js"), StartsWith("HTTP/1.1 200"));
    EXPECT_THAT(get("/" + server.token()), HasSubstr("Location: " + top));
    add("a.lp", "mine");
    for (const std::string name : {"a.lp", "codemirror/lib/../lib/codemirror.js", "api/start"})
        EXPECT_THAT(get(top + name), StartsWith("HTTP/1.1 404")) << name;
}

TEST_F(EditorServer, RefusesAnyRequestWithoutTheTokenOrOurHostAndOrigin) {
    std::string near_miss = top;
    near_miss[32] ^= 1;
    for (const std::string& prefix : {std::string("/"), near_miss, top.substr(0, 32) + "/"}) {
        EXPECT_THAT(get(prefix), StartsWith("HTTP/1.1 403"));
        EXPECT_THAT(reply_on(send(post(prefix + "api/save", own_headers, save))),
                    StartsWith("HTTP/1.1 403"));
    }
    for (const std::string& headers :
         {"Host: " + own_host + "\r\n", headers_for(own_host, "null"),
          headers_for(own_host, "http://127.0.0.1:1"), headers_for(own_host, "http://a.invalid"),
          headers_for("a.invalid", "http://a.invalid"),
          headers_for("localhost.invalid:80", "http://localhost.invalid:80")})
        EXPECT_THAT(reply_on(send(post(top + "api/save", headers, save))),
                    StartsWith("HTTP/1.1 403"))
            << headers;
    EXPECT_FALSE(std::filesystem::exists(path("a.lp")));
}

TEST_F(EditorServer, AnswersThroughATunnelFromAnotherPort) {
    const auto headers = headers_for("localhost:8055", "http://localhost:8055");
    EXPECT_THAT(reply_on(send(post(top + "api/save", headers, save))), StartsWith("HTTP/1.1 200"));
    EXPECT_EQ(contents(path("a.lp")), "saved");
    EXPECT_THAT(reply_on(send(post(top + "api/save", headers, save))), StartsWith("HTTP/1.1 409"));
}

TEST_F(EditorServer, RefusesBodiesThatAreTooLargeOrOfUnknownSizeOrMalformed) {
    const std::string padded = save + std::string(editor::Server::max_request_bytes, ' ');
    EXPECT_THAT(reply_on(send(post(top + "api/save", own_headers, padded))),
                StartsWith("HTTP/1.1 413"));
    for (const std::string header : {"Transfer-Encoding: chunked", "Content-Encoding: gzip"})
        EXPECT_THAT(reply_on(send(post(top + "api/save", own_headers + header + "\r\n", save))),
                    StartsWith("HTTP/1.1 400"));
    for (const std::string& body : {std::string("[]"), std::string(R"({"name": 1})"),
                                    std::string(10'000, '[') + std::string(10'000, ']')})
        EXPECT_THAT(reply_on(send(post(top + "api/save", own_headers, body))),
                    StartsWith("HTTP/1.1 400"));
    EXPECT_FALSE(std::filesystem::exists(path("a.lp")));
}

TEST_F(EditorServer, ASlowRequestDoesNotBlockTheNext) {
    std::optional<mce::LockedFile> lock(path("a.lp"));
    const UniqueFd slow = send(post(top + "api/save", own_headers, save));
    EXPECT_THAT(reply_on(send(post(top + "api/preview", own_headers, about("set D1 to 1").dump()))),
                HasSubstr("\"program\""));
    EXPECT_FALSE(std::filesystem::exists(path("a.lp")));
    lock.reset();
    EXPECT_THAT(reply_on(slow), StartsWith("HTTP/1.1 200"));
}

} // namespace
} // namespace lp55::test
