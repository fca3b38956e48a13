// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace json_diagnostics_test {

using namespace testing;

/// Standard output, without its layout.
std::string json_from(const std::vector<std::string>& command, std::string_view input = "") {
    std::string output = run(command, input).output;
    std::erase_if(output, [](char c) { return c == ' ' || c == '\n'; });
    return output;
}

auto only_diagnostic(const std::string& severity, const std::string& code) {
    return StartsWith(R"({"diagnostics":[{"severity":")" + severity + R"(","code":")" + code +
                      "\"");
}

TEST(JsonDiagnostics, CarryAFailureOfAnyKind) {
    EXPECT_THAT(json_from({"lp55cc", "--json", "-"}, "set D1 to 300"),
                only_diagnostic("error", "invalid-level"));
    EXPECT_THAT(json_from({"lp55sim", "--json", "/nowhere"}),
                only_diagnostic("error", "system-error"));
    EXPECT_THAT(json_from({"lp55pattern", "--json", "--nonsense"}),
                only_diagnostic("error", "usage"));
    EXPECT_THAT(json_from({"lp55fake", "--no-fuse", "--board", "echo", "--", "lp55ctl", "status",
                           "--json"}),
                AllOf(only_diagnostic("error", "several-chips"),
                      HasSubstr(R"("hint":"selectonewith--device:2-0032,)")));
}

TEST(JsonDiagnostics, KeepEveryRemedyOutOfTheMessage) {
    std::string seventeen_words = "9d01";
    for (int i = 1; i < 17; ++i)
        seventeen_words += "40ff";
    EXPECT_THAT(json_from({"lp55fake", "--no-fuse", "--driver", "stock", "--", "lp55load",
                           "engine1", "-", "--json"},
                          seventeen_words),
                AllOf(only_diagnostic("error", "exceeds-stock-slot"),
                      ContainsRegex(R"("hint":"[^"]*patcheddriver[^"]*--devicei2c:2:0x32)"),
                      Not(ContainsRegex(R"("message":"[^"]*patcheddriver)"))));
}

TEST(JsonDiagnostics, JoinTheReportOfACommandThatSucceeds) {
    EXPECT_THAT(json_from({"lp55fake", "--no-fuse", "--", "lp55load", "engine1", "-", "--json"},
                          "9d8040ffc000"),
                AllOf(StartsWith(R"({"device":)"), HasSubstr(R"("code":"no-leds-chosen")"),
                      EndsWith("}]}")));
    EXPECT_THAT(json_from({"lp55cc", "--json", "-"}, "set D1 to 3"),
                EndsWith(R"("diagnostics":[]})"));
}

TEST(JsonDiagnostics, GoWithTheStateAtOneTime) {
    EXPECT_THAT(
        json_from({"lp55sim", "-", "--at", "1s", "--json", "--board", "google-wifi", "--variable-d",
                   "50%"},
                  "mux_sel green\nld ra, 7\nset_pwm rd\nend"),
        AllOf(
            StartsWith(R"({"chip":"lp5523","time_ms":1000.0,"engines":[{"engine":1,"ended":true,)"),
            HasSubstr(R"("ra":7,"rb":0,"leds":"010000000"}],"rc":0,"rd":128,)"),
            HasSubstr(R"({"output":2,"name":"LED0_Green","level":128})")));
}

} // namespace json_diagnostics_test
} // namespace lp55::test
